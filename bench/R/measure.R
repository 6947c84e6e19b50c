# Timers and processes.

#' Is this a trial of the benchmark itself, whose figures mean nothing?
#'
#' @noRd
is_quick <- function() nzchar(Sys.getenv("KOFN_BENCH_QUICK"))

#' A size, made small in a quick run
#'
#' @param n A numeric vector.
#' @noRd
sized <- function(n) if (is_quick()) ceiling(n / 100) else n

#' Time a call
#'
#' A fast call is looped until a batch lasts 50 ms, so that the clock's resolution does not matter
#' and garbage collection is included. There are nine batches, fewer for a call that takes seconds,
#' and one for a call that takes over 15. Each starts from the same seed.
#'
#' @param call A function of no arguments.
#' @return A list: `seconds`, the median per call; `spread`, half the range of the repeats as a
#'   share of that, `NA` without repeats; and `value`, what the first call returned.
#' @noRd
time_call <- function(call) {
  value <- NULL
  batch <- function(loops) {
    set.seed(1)
    start <- Sys.time()
    for (i in seq_len(loops)) result <- call()
    seconds <- as.double(Sys.time() - start, units = "secs")
    if (is.null(value)) value <<- result
    seconds
  }

  invisible(gc())
  seconds <- batch(1)
  # The first call may load and compile code. It counts only where it is too long for that to show.
  if (seconds < 2 && !is_quick()) seconds <- batch(1)
  loops <- 1
  while (seconds < 0.05) {
    loops <- loops * 2
    seconds <- batch(loops)
  }
  more <- if (is_quick() || seconds > 15) 0 else min(max(floor(6 / seconds), 1), 8)
  times <- c(seconds, vapply(rep(loops, more), batch, 0)) / loops
  spread <- if (more > 0) diff(range(times)) / 2 / median(times) else NA_real_
  list(seconds = median(times), spread = spread, value = value)
}

#' Time a call on a given number of threads
#'
#' @param call A function of no arguments.
#' @param threads A count.
#' @param ... Other options of the package, by name.
#' @noRd
time_with <- function(call, threads = 1L, ...) {
  saved <- options(kofn.threads = threads, ...)
  on.exit(options(saved))
  time_call(call)
}

#' A path in the folder that an environment variable names
#'
#' @param variable A string, `"KOFN_SHARED"` or `"KOFN_CRAN"`.
#' @param ... Character vectors, the parts of the path.
#' @noRd
outside <- function(variable, ...) {
  folder <- Sys.getenv(variable)
  if (!nzchar(folder)) stop("This section needs ", variable, "; see bench/README.md.")
  normalizePath(file.path(folder, ...), mustWork = TRUE)
}

#' The libraries in which `library(kofn)` finds version 0.4.0
#'
#' @noRd
old_libraries <- function() c(outside("KOFN_CRAN", "old"), .libPaths())

#' Call one of the benchmark's functions in a new R process
#'
#' @param name A string, the function's name.
#' @param ... Its arguments.
#' @param libraries A character vector, the libraries in which that process looks for kofn.
#' @noRd
in_process <- function(name, ..., libraries = .libPaths()) {
  callr::r(
    function(name, arguments) {
      library(kofn)
      for (file in Sys.glob("bench/R/*.R")) source(file)
      do.call(name, arguments)
    },
    list(name, list(...)),
    libpath = libraries
  )
}
