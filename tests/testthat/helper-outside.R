# Material outside the package. A test that needs it is skipped, with a reason, where it is absent.

#' Find a file in a folder that an environment variable names, or skip the test
#'
#' @param variable A string, the variable's name.
#' @param holds A string, what the folder holds.
#' @param ... Strings, the parts of a path inside the folder.
#' @return A string. A file that is missing from a named folder is an error, not a skip.
#' @noRd
outside_path <- function(variable, holds, ...) {
  folder <- Sys.getenv(variable)
  testthat::skip_if(!nzchar(folder), paste("set", variable, "to the folder of", holds))
  normalizePath(file.path(folder, ...), mustWork = TRUE)
}

#' The path of a file among the published data sets and workloads
#'
#' @param ... Strings, the parts of a path, as in `shared_path("data", "bearing_cage.csv")`.
#' @noRd
shared_path <- function(...) outside_path("KOFN_SHARED", "published data sets", ...)

#' The paths of libraries of CRAN packages
#'
#' @param name A character vector: `"old"` holds kofn 0.4.0, and `"stack"` the likelihood.model
#'   family, which 0.4.0 needs.
#' @noRd
cran_library <- function(name) outside_path("KOFN_CRAN", "libraries of CRAN packages", name)

#' The path of the library that holds the package under test
#'
#' @noRd
kofn_library <- function() {
  path <- find.package("kofn")
  testthat::skip_if_not(dir.exists(file.path(path, "Meta")), "kofn is loaded from its sources")
  dirname(path)
}

#' The paths of the libraries in which the package under test meets the likelihood.model family
#'
#' @noRd
with_family <- function() c(kofn_library(), cran_library("stack"))

#' Run code in an R process of its own, in an empty working directory
#'
#' @param code A quoted expression, or a character vector of lines. No package is attached for it.
#' @param libs A character vector, the libraries that the process searches before the system's.
#' @return The value of `code`. An error there is an error here, with all that the process printed;
#'   so is a crash, and a hang of five minutes.
#' @noRd
run_r <- function(code, libs = kofn_library()) {
  libs <- c(libs, dirname(find.package(c("generics", "numDeriv"))))
  if (is.character(code)) code <- parse(text = code, keep.source = FALSE)
  folder <- withr::local_tempdir()
  withr::local_dir(folder)
  # R CMD check sets R_TESTS to a start-up file that the child would not find.
  withr::local_envvar(R_LIBS = paste(libs, collapse = .Platform[["path.sep"]]), R_TESTS = "")
  saveRDS(code, "code.rds")
  writeLines(
    c(
      "local({",
      "  result <- file.path(getwd(), 'value.rds')",
      "  value <- eval(readRDS('code.rds'), globalenv())",
      "  saveRDS(value, result)",
      "})"
    ),
    "run.R"
  )
  rscript <- file.path(R.home("bin"), "Rscript")
  status <- system2(rscript, "run.R", stdout = "log", stderr = "log", timeout = 300)
  if (status != 0L) stop(paste(c("The R process failed:", readLines("log")), collapse = "\n"))
  readRDS("value.rds")
}
