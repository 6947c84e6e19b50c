# New data from a fit.

#' Simulate data from a fit
#'
#' Draws new lifetimes at the estimates, one for each system that was fitted, with its covariates
#' and its age of entry. A fit does not know how its data came to be censored or masked, so every
#' failure is seen exactly unless `observe` and `p_mask` say otherwise.
#'
#' @param object A fit, of class [kofn_fit].
#' @param nsim An integer, the number of data sets.
#' @param seed An integer for [set.seed()], or `NULL`. With a seed, the state of R's random numbers
#'   is put back afterwards.
#' @param ... Passed to the function that [rdata()] returns: `observe`, `p_mask` and `delta`, and
#'   `n` or `newdata` for other systems than those fitted.
#' @return A list of `nsim` data frames that the fit's model reads, with the attribute `seed` that
#'   [stats::simulate()] describes.
#' @examples
#' fans <- kofnreg(Surv(hours, status) ~ 1, survival::genfan)
#' trials <- simulate(fans, nsim = 3, seed = 1, observe = observe_right_censor(10000))
#' sapply(trials, function(trial) sum(trial$omega == "exact"))
#' @importFrom stats simulate
#' @export
simulate.kofn_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_fit(object, "simulate()")
  nsim <- check_count(nsim, "nsim")
  arguments <- list(theta = object$par, ...)
  if (is.null(arguments[["newdata"]])) {
    if (is.null(arguments[["n"]])) arguments$n <- round(object$nobs)
    arguments$newdata <- fitted_conditions(object, arguments[["n"]])
  }
  n <- if (is_number(arguments[["n"]])) arguments[["n"]] else NROW(arguments[["newdata"]])
  check_draws(nsim * as.double(n), object$model$m)
  draw <- rdata(object$model)

  if (is.null(random_state())) stats::runif(1L)
  state <- before <- random_state()
  if (!is.null(seed)) {
    set.seed(check_count(seed, "seed", min = -.Machine$integer.max))
    on.exit(restore_random_state(before))
    state <- structure(seed, kind = as.list(RNGkind()))
  }
  tables <- lapply(seq_len(nsim), function(i) do.call(draw, arguments, quote = TRUE))
  structure(tables, names = paste0("sim_", seq_len(nsim)), seed = state)
}

#' The covariates and ages of entry of `n` systems like those that were fitted
#'
#' Each row stands for its share of the systems, which is its count where `n` is their number.
#'
#' @param fit A `kofn_fit`.
#' @param n An integer.
#' @return A data frame of `n` rows, or `NULL` if the model has neither.
#' @noRd
fitted_conditions <- function(fit, n) {
  conditions <- fitted_covariates(fit)
  if (!is.null(fit$rows$entry)) conditions[[fit$model$entry]] <- fit$rows$entry
  if (ncol(conditions) == 0L) return(NULL)
  check_draws(check_count(n, "n"), fit$model$m)
  total <- cumsum(row_weights(fit$rows))
  chosen <- findInterval((seq_len(n) - 0.5) / n * total[length(total)], total) + 1L
  conditions[chosen, , drop = FALSE]
}
