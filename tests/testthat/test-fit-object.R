test_that("each route has its classes, and the fields of both kinds", {
  direct <- simulated_fit(kofn(2, 2, dfr_weibull()), c(1, 2, 4, 2), 80)
  em <- simulated_fit(kofn(2, 2, dfr_weibull(), "em"), c(1, 2, 4, 2), 80)
  expect_identical(class(direct), c("kofn_fit", "solver_result", "mle_fit_numerical", "mle_fit"))
  expect_identical(class(em), c("kofn_fit", "fisher_mle", "mle_fit"))
  for (fitted in list(direct, em)) {
    expect_identical(fitted[["theta.hat"]], fitted[["par"]])
    expect_identical(fitted[["loglike"]], fitted[["loglik"]])
    expect_identical(fitted[["sigma"]], fitted[["vcov"]])
    expect_identical(fitted[["info"]], -fitted[["hessian"]])
    expect_identical(fitted[["shapes"]], fitted$par[c(1, 3)])
    expect_identical(fitted[["scales"]], fitted$par[c(2, 4)])
    expect_identical(fitted$solver_info$iterations, fitted[["iterations"]])
    expect_identical(fitted$sol[c("value", "convergence")], list(
      value = fitted$loglik, convergence = 0L
    ))
    expect_identical(fitted[["format_version"]], 1L)
    expect_equal(fitted$loglik, loglik(fitted$model)(fitted$data, fitted$par))
  }
})

test_that("estimates have names where 0.4.0 gave them, and in every new kind of model", {
  start <- c(a = 1, b = 2, c = 4, d = 2)
  names_of <- function(model, ...) names(coef(simulated_fit(model, start, 60, ...)))
  expect_null(names_of(kofn(2, 2, dfr_weibull())))
  expect_identical(names_of(kofn(2, 2, dfr_weibull()), par0 = start), names(start))
  expect_null(names_of(kofn(2, 2, dfr_weibull(), "em"), par0 = start))
  expect_identical(
    names_of(kofn(2, 2, dfr_weibull(), cause = "x"), par0 = start),
    c("shape_1", "scale_1", "shape_2", "scale_2")
  )
})

test_that("shapes and scales include those that are fixed or shared", {
  model <- kofn(1, 2, dfr_weibull(), cause = "x", shared = "shape", fixed = c(scale_2 = 3))
  fitted <- simulated_fit(model, c(2, 1.5), 60)
  expect_equal(unname(fitted$shapes), rep(coef(fitted)[["shape"]], 2))
  expect_equal(unname(fitted$scales), c(coef(fitted)[["scale_1"]], 3))
  expect_null(exponential_fit()[["shapes"]])
})

test_that("every method refuses a later format, and reads a fit with no version", {
  fitted <- exponential_fit()
  later <- replace(fitted, "format_version", 2L)
  methods <- list(
    print, summary, coef, vcov, confint, logLik, nobs, anova, update, simulate, residuals, tidy,
    glance, se, score_val, support, likelihood_interval, profile_loglik, kofn_diagnose, plot
  )
  for (method in methods) expect_error(method(later), "format 2.*Update kofn", class = "kofn_error")
  unversioned <- fitted
  unversioned$format_version <- NULL
  expect_identical(printed_words(unversioned), printed_words(fitted))
  expect_identical(confint(unversioned, method = "profile"), confint(fitted, method = "profile"))
})

test_that("parameters are chosen by position, flag or any of their names", {
  fitted <- simulated_fit(kofn(2, 2), c(1, 0.2), 100, par0 = c(fast = 1, slow = 0.2))
  for (chosen in list(2, -1, c(FALSE, TRUE), "slow", "rate_2", "param2")) {
    expect_identical(parameter_index(fitted, chosen, "parm"), 2L)
  }
  for (chosen in list(3, 0, 1.5, NA, c(1, -2), "rate", list(1))) {
    expect_error(parameter_index(fitted, chosen, "parm"), "rate_1", class = "kofn_error")
  }
  expect_error(parameter_index(fitted, "%s{x}", "parm"), "%s{x}", fixed = TRUE)
})
