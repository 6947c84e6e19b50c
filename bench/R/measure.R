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

#' Time one batch of a call, from a fixed seed
#'
#' @param call A function of no arguments.
#' @param loops A count, how often to call it.
#' @param settings A list of R options, in force for the batch.
#' @return A list: `seconds` per call, and the `value` of the last.
#' @noRd
time_batch <- function(call, loops, settings) {
  saved <- options(settings)
  on.exit(options(saved))
  set.seed(1)
  start <- Sys.time()
  for (i in seq_len(loops)) value <- call()
  list(seconds = as.double(Sys.time() - start, units = "secs") / loops, value = value)
}

#' Time a call's first batch, and plan its others
#'
#' A fast call is looped until a batch lasts 50 ms, so that the clock's resolution does not matter
#' and garbage collection is included. There are 21 batches, fewer for a slow call, and one for a
#' call that takes over 15 seconds.
#'
#' @inheritParams time_batch
#' @return A list: `loops` in a batch; how many `more` batches to run; `seconds` per call so far;
#'   and the `value` of the first call.
#' @noRd
plan_batches <- function(call, settings) {
  invisible(gc())
  first <- time_batch(call, 1, settings)
  seconds <- first[["seconds"]]
  # The first call may load and compile code. It counts only where it is too long for that to show.
  if (seconds < 2 && !is_quick()) seconds <- time_batch(call, 1, settings)[["seconds"]]
  loops <- 1
  while (seconds * loops < 0.05) {
    loops <- loops * 2
    seconds <- time_batch(call, loops, settings)[["seconds"]]
  }
  more <- if (is_quick() || seconds > 15) 0 else min(max(floor(15 / seconds / loops), 1), 20)
  list(loops = loops, more = more, seconds = seconds, value = first[["value"]])
}

#' Time calls that are to be compared
#'
#' Their batches take turns, so that a change in the machine's speed touches all alike.
#'
#' @param calls A list of functions of no arguments.
#' @param settings A list of lists of R options, one for each call or one for all.
#' @return A list of timings. Each holds `seconds`, the median per call; `spread`, half the range
#'   of the repeats as a share of that, `NA` without repeats; and the `value` of the first call.
#' @noRd
time_calls <- function(calls, settings = list(list(kofn.threads = 1L))) {
  settings <- rep_len(settings, length(calls))
  plans <- Map(plan_batches, calls, settings)
  more <- field(plans, "more")
  times <- lapply(plans, `[[`, "seconds")
  for (round in seq_len(max(more))) {
    for (i in which(more >= round)) {
      batch <- time_batch(calls[[i]], plans[[i]][["loops"]], settings[[i]])
      times[[i]] <- c(times[[i]], batch[["seconds"]])
    }
  }
  Map(function(seconds, plan) {
    spread <- if (length(seconds) > 1L) diff(range(seconds)) / 2 / median(seconds) else NA_real_
    list(seconds = median(seconds), spread = spread, value = plan[["value"]])
  }, times, plans)
}

#' Time one call, with the default options
#'
#' @param call A function of no arguments.
#' @noRd
time_call <- function(call) time_calls(list(call), list(list()))[[1L]]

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
