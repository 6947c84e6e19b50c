# How often the default fit reaches the best maximum that a slow search with many starts finds.
#
#   Rscript bench/search.R [data sets] [first seed]
#
# Data sets have 30 to 300 rows, two to four components, any k, any unit and every kind of row.
# The slow search adds 600 widely spread starts to the default's own. It also climbs from the true
# values and from 40 of those starts one by one, to the last digit. Both set spikes aside by the
# same rule.

library(kofn)
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
count <- if (length(arguments) > 0L) arguments[1L] else 1000L
first <- if (length(arguments) > 1L) arguments[2L] else 1L
starts <- 600L

#' A random model with its data
#'
#' @param seed An integer.
random_problem <- function(seed) {
  set.seed(seed)
  m <- sample(2:4, 1L)
  unit <- 10^runif(1L, -6, 9)
  weibull <- runif(1L) < 0.6
  scales <- unit * exp(runif(m, -0.8, 0.8))
  theta <- if (weibull) c(rbind(exp(runif(m, -0.4, 1.4)), scales)) else 1 / scales
  model <- kofn(sample(m, 1L), m, if (weibull) dfr_weibull() else dfr_exponential())
  at <- quantile(rdata(model)(theta, 500L)$t, c(0.2, 0.5, 0.8, 0.95), names = FALSE)
  schemes <- list(
    exact = observe_exact(), right = observe_right_censor(at[3L]),
    periodic = observe_periodic(at[4L] / 10, at[4L]),
    mixed = observe_mixture(
      observe_exact(), observe_left_censor(at[1L]), observe_right_censor(at[3L]),
      observe_interval_censor(at[1L], at[2L])
    )
  )
  scheme <- sample(names(schemes), 1L, prob = c(2, 1, 1, 1))
  df <- rdata(model)(theta, sample(30:300, 1L), schemes[[scheme]])
  list(model = model, df = df, theta = theta, weibull = weibull, scheme = scheme)
}

#' The highest log-likelihood that the slow search finds, with its parameters
#'
#' Each component starts with a life near one of the rows' times, and a shape from 0.4 to 20.
#'
#' @param problem A list from `random_problem()`.
slow_search <- function(problem) {
  m <- problem$model$m
  times <- c(problem$df$t, problem$df$t_upper)
  times <- times[is.finite(times) & times > 0]
  draw <- function(spread) {
    lives <- sample(times, m, replace = TRUE) * exp(rnorm(m, sd = spread))
    if (!problem$weibull) return(1 / lives)
    shapes <- exp(runif(m, -1, 3))
    c(rbind(shapes, lives * exp(rnorm(m) / shapes)))
  }
  spreads <- rep_len(if (problem$weibull) c(0, 0.3, 1) else c(0.5, 1, 2), starts)
  points <- lapply(spreads, draw)
  fitter <- fit(problem$model)
  climb <- function(par0) suppressWarnings(fitter(problem$df, par0, n_starts = 1L))
  fits <- lapply(c(list(problem$theta), points[1:40]), climb)
  shifts <- log(unlist(points) / problem$theta)
  fits <- c(fits, list(kofn:::engine_fit(fits[[1L]]$rows, problem$theta, shifts)))
  spiked <- function(fit) "spike" %in% vapply(fit$problems, `[[`, "", "detail")
  if (!all(vapply(fits, spiked, NA))) fits <- Filter(Negate(spiked), fits)
  fits[[which.max(vapply(fits, `[[`, 0, "loglik"))]]
}

#' How far the default fit of one problem falls short of the slow search
#'
#' @param seed An integer.
shortfall <- function(seed) {
  problem <- random_problem(seed)
  m <- problem$model$m
  default <- fit(problem$model)(problem$df)
  slow <- slow_search(problem)
  data.frame(
    seed = seed, family = if (problem$weibull) "weibull" else "exponential", m = m,
    k = problem$model$k, scheme = problem$scheme, short = slow$loglik - default$loglik,
    converged = default$converged, starts = default$solver_info$starts,
    steepest = if (problem$weibull) max(slow$par[c(TRUE, FALSE)]) else 1
  )
}

results <- do.call(rbind, lapply(first + seq_len(count) - 1L, shortfall))
results$reached <- results$short < 0.001
print(aggregate(cbind(reached, converged, starts) ~ family + m, results, mean), digits = 4L)
print(results[!results$reached | !results$converged, ], digits = 3L, row.names = FALSE)
cat(sprintf("Within 0.001 of the best in %d of %d data sets\n", sum(results$reached), count))
if (mean(results$reached) < 0.99) quit(status = 1L)
