# Are intervals from inspection data honest, and does closer inspection tell more?
# Run with the package installed: Rscript bench/inspection.R
# It fails unless every coverage is from 93 to 97% and the exact information rises toward 1.

library(kofn)

samples <- 5000L
systems <- 200L
cases <- list(
  exponential = list(component = dfr_exponential(), theta = c(rate_1 = 1, rate_2 = 0.4)),
  weibull = list(
    component = dfr_weibull(), theta = c(shape_1 = 1.5, scale_1 = 2, shape_2 = 2, scale_2 = 3)
  )
)

#' The percentage of 95% Wald intervals that hold each parameter
#'
#' `curvature` is what the composite likelihood would give without its sandwich.
#'
#' @param case A list of `component` and `theta`.
#' @param delta A number, the time between inspections.
coverage <- function(case, delta = 0.5) {
  model <- kofn(2, 2, case$component)
  simulate <- rdata_scheme1(model)
  fit_composite <- fit_scheme1(model)
  fit_exact <- fit_scheme1(model, exact = TRUE)
  covers <- function(fitted, covariance = vcov(fitted)) {
    abs(coef(fitted) - case$theta) <= qnorm(0.975) * sqrt(diag(covariance))
  }
  hits <- replicate(samples, {
    df <- simulate(case$theta, systems, delta)
    composite <- fit_composite(df, n_starts = 1)
    cbind(
      exact = covers(fit_exact(df, n_starts = 1)), sandwich = covers(composite),
      curvature = covers(composite, solve(composite$info))
    )
  })
  100 * rowMeans(hits, dims = 2L)
}

#' The determinant of the information under inspection, over that of complete data
#'
#' In 200,000 systems the observed information is the expected one to a fraction of a percent.
#' Every `delta` sees the same lifetimes.
#'
#' @param case A list of `component` and `theta`.
#' @param delta A number, the time between inspections.
#' @param exact A flag: use the joint likelihood?
efficiency <- function(case, delta, exact) {
  set.seed(2)
  theta <- unname(case$theta)
  compare_fisher_info(
    shapes = theta[c(TRUE, FALSE)], scales = theta[c(FALSE, TRUE)], rates = theta,
    n = 2e5, delta = delta, n_rep = 3, component = case$component, exact = exact
  )$efficiency_12
}

set.seed(1)
covered <- do.call(rbind, lapply(cases, coverage))
cat(sprintf(
  "Coverage (%%) in %d samples of %d parallel pairs, Monte Carlo error %.1f\n",
  samples, systems, 100 * sqrt(0.95 * 0.05 / samples)
))
print(round(covered, 1))

deltas <- c(8, 4, 2, 1, 0.5, 0.1, 0.01)
ratios <- lapply(c(exact = TRUE, composite = FALSE), function(exact) {
  t(vapply(cases, function(case) {
    vapply(setNames(deltas, deltas), efficiency, 0, case = case, exact = exact)
  }, deltas))
})
cat("\nInformation over that of complete data, by the time between inspections\n")
print(lapply(ratios, round, 3))

stopifnot(
  abs(covered[, c("exact", "sandwich")] - 95) <= 2,
  apply(ratios$exact, 1L, diff) > 0,
  abs(ratios$exact[, length(deltas)] - 1) < 0.02
)
