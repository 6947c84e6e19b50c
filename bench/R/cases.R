# The models and data that several sections time.

#' A call that fits from one start and returns the log-likelihood; every fit has standard errors
#'
#' @param model A kofn model.
#' @param data A data frame.
#' @param start A numeric vector.
#' @noRd
our_fit <- function(model, data, start) {
  fitter <- fit(model)
  function() fitter(data, par0 = start, n_starts = 1L)[["loglik"]]
}

#' A seeded sample of exact lifetimes, and the calls to time on it
#'
#' @param model A kofn model.
#' @param theta A numeric vector, the true parameters.
#' @param n A count of rows.
#' @return A list: `data`; `start`, a point 20% away from `theta`; and the calls `value`,
#'   `gradient` and `hessian` at `theta`, and `fit` from `start` alone.
#' @noRd
make_case <- function(model, theta, n) {
  set.seed(1)
  data <- rdata(model)(theta, n)
  start <- theta * ifelse(seq_along(theta) <= length(theta) / 2, 0.8, 1.2)
  at_theta <- function(verb) {
    closure <- verb(model)
    function() closure(data, theta)
  }
  list(
    model = model, theta = theta, data = data, start = start,
    value = at_theta(loglik), gradient = at_theta(score), hessian = at_theta(hess_loglik),
    fit = our_fit(model, data, start)
  )
}

#' Two Weibull components in parallel
#'
#' @param n A count of rows.
#' @noRd
weibull_pair <- function(n) make_case(kofn(2, 2, dfr_weibull()), c(1.5, 2, 2, 3), n)

#' Three exponential components in parallel
#'
#' @param n A count of rows.
#' @noRd
exponential_trio <- function(n) make_case(kofn(3, 3), c(0.5, 0.3, 0.2), n)
