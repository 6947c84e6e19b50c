# The R side of tools/memcheck. It wraps each binding, so that it can tell that all were reached.

mode <- commandArgs(trailingOnly = TRUE)
calls <- source("tests/testthat/scripts/calls.R")$value
package <- asNamespace("kofn")
bindings <- ls(package, pattern = "^rust_")
reached <- character()

#' Call a binding with a garbage collection at every allocation, and check that nothing changes
#'
#' Torture for the whole of each call would spend hours in R's own code.
#'
#' @param binding A function.
#' @param ... Its arguments.
#' @noRd
tortured <- function(binding, ...) {
  expected <- binding(...)
  gctorture(TRUE)
  value <- binding(...)
  gctorture(FALSE)
  if (!identical(value, expected)) stop("A binding gave another result under gctorture().")
  value
}

#' Replace a binding by a function that notes its use
#'
#' @param name A string, the binding's name.
#' @noRd
watch <- function(name) {
  binding <- package[[name]]
  utils::assignInNamespace(name, ns = "kofn", function(...) {
    reached <<- c(reached, name)
    if (mode == "gctorture") tortured(binding, ...) else binding(...)
  })
}

for (name in bindings) watch(name)
assign("levels", NULL, package$engine_state)

if (mode == "gctorture") {
  # The ways back into R are spared too. Building their calls and reading their values are not.
  guard <- package$engine_guard
  utils::assignInNamespace("engine_guard", ns = "kofn", function(...) {
    before <- gctorture(FALSE)
    on.exit(gctorture(before))
    guard(...)
  })
}

grDevices::pdf(NULL)
invisible(capture.output(for (call in calls) suppressWarnings(do.call(call$f, call$arguments))))
if (mode == "valgrind") {
  make_malformed <- source("tests/testthat/scripts/malformed.R")$value
  stopifnot(make_malformed(calls, seeds = 1:2000)$source != "panic")
}

missed <- setdiff(bindings, reached)
if (length(missed) > 0L) stop("No call reaches ", toString(missed), ". Add one to calls.R.")
cat(mode, ": ", length(reached), " calls of ", length(bindings), " bindings\n", sep = "")
