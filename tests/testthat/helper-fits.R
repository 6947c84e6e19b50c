# Small fits that the tests of a fit's methods share.

#' One Weibull fitted to the generator fans, of which 12 in 70 failed
#'
#' @param ... Passed to `kofnreg()`.
#' @noRd
fan_fit <- function(...) kofnreg(Surv(hours, status) ~ 1, survival::genfan, ...)

#' The same fit by `survreg()`
#'
#' @param ... Passed to `survreg()`.
#' @noRd
fan_reference <- function(...) {
  survival::survreg(survival::Surv(hours, status) ~ 1, survival::genfan, ...)
}

#' A fit to seeded, simulated systems
#'
#' @param model A model.
#' @param theta A numeric vector, the true parameters.
#' @param n An integer, the number of systems.
#' @param ... Passed to the function that `fit()` returns.
#' @noRd
simulated_fit <- function(model, theta, n, ...) {
  withr::local_seed(42)
  fit(model)(rdata(model)(theta, n), ...)
}

#' One exponential fitted to 100 seeded times, whose results all have closed forms
#'
#' @noRd
exponential_fit <- function() simulated_fit(kofn(1, 1), 2, 100)

#' Three exponentials in series without causes: only the sum of the rates is determined
#'
#' @noRd
flat_fit <- function() simulated_fit(kofn(1, 3), 1:3, 100)

#' One failure after all the survivors: the Weibull shape has no finite estimate
#'
#' @noRd
boundary_fit <- function() {
  records <- data.frame(t = c(9000, 9500, 9800, 10200), omega = rep(c("right", "exact"), c(3, 1)))
  fit(kofn(1, 1, dfr_weibull()))(records)
}

#' One exponential fitted to ten survivors at 500
#'
#' @noRd
survivors_fit <- function() {
  records <- data.frame(t = rep(500, 10), omega = "right")
  suppressWarnings(fit(kofn(1, 1))(records), classes = "kofn_warning")
}

#' A fit of scheme 1's composite likelihood
#'
#' @param n An integer, the number of systems.
#' @param ... Passed to `fit_scheme1()`.
#' @noRd
scheme1_fit <- function(n = 100, ...) {
  withr::local_seed(42)
  model <- kofn(2, 2)
  fit_scheme1(model, ...)(rdata_scheme1(model)(c(1, 0.4), n, delta = 0.5))
}

#' What an object prints, as one line with single spaces
#'
#' @param x Any R object.
#' @noRd
printed_words <- function(x) gsub(" +", " ", paste(capture.output(print(x)), collapse = " "))

#' Plot a fit on a device that writes no file, failing on any warning
#'
#' @param ... Passed to `plot()`.
#' @return What `plot()` returns.
#' @noRd
plotted <- function(...) {
  withr::local_pdf(NULL)
  withr::local_options(warn = 2)
  plot(...)
}
