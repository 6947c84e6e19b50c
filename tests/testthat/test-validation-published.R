# Published data sets, and the estimates that were published or recomputed for them.

published <- function(file) utils::read.csv(shared_path("data", file))

expect_estimates <- function(result, par, loglik, tolerance = 1e-5) {
  testthat::expect_lt(max(abs(coef(result) / par - 1)), tolerance)
  testthat::expect_equal(as.numeric(logLik(result)), loglik, tolerance = 5e-7)
  testthat::expect_identical(nrow(kofn_diagnose(result)), 0L)
}

test_that("shock absorbers: two Weibulls in series with known causes", {
  result <- kofnreg(
    Surv(km, mode != "Censored") ~ 1, published("shock_absorber.csv"),
    component = list(Mode1 = dfr_weibull(), Mode2 = dfr_weibull()), cause = "mode"
  )
  expect_estimates(result, c(3.383946, 31205.8, 2.822211, 40865.9), -131.13412)
  expect_named(coef(result), c("shape_Mode1", "scale_Mode1", "shape_Mode2", "scale_Mode2"))
})

test_that("bearing cages: one Weibull with counts", {
  model <- kofn(1, 1, dfr_weibull(), lifetime = "hours", omega = "event", weights = "count")
  result <- fit(model)(published("bearing_cage.csv"))
  expect_estimates(result, c(2.03532, 11792.2), -76.436896)
  expect_equal(nobs(result), 1703)
})

test_that("computers: three exponentials in series with masked causes and counts", {
  model <- kofn(1, 3, omega = "failed", cause = "x", weights = "count")
  result <- fit(model)(published("reiser1995_ibm_ps2.csv"))
  expect_estimates(result, c(9.5453e-6, 9.5453e-6, 6.7495e-6), -98.75679)
})

test_that("three masked Weibulls in series", {
  result <- fit(kofn(1, 3, dfr_weibull(), cause = "x"))(published("guo2013_series.csv"))
  expect_estimates(result, c(1.2576, 994.37, 1.1635, 908.95, 1.1308, 840.11), -228.6851, 1e-4)
})

test_that("three masked Weibulls in parallel", {
  result <- fit(kofn(3, 3, dfr_weibull(), cause = "x"))(published("guo2013_parallel.csv"))
  expect_estimates(result, c(0.88131, 87.898, 1.11848, 88.924, 0.61873, 45.285), -99.74299, 1e-4)
})
