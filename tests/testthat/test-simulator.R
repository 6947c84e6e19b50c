test_that("bad parameters and sizes are refused before anything is drawn", {
  refused <- function(call, words) expect_error(call, words, class = "kofn_error")
  simulate <- rdata(kofn(2, 3))
  refused(simulate(1:2, 5), "theta has length 2 but model has 3 components")
  refused(simulate(c(1, 0, 1), 5), "rate_2 as 0. All rates must be positive")
  refused(simulate(c(1, 1, NA), 5), "rate_3")
  refused(simulate(1:3, 2.5), "`n`")
  refused(simulate(1:3, 1e12), "beyond the limit")
  refused(simulate(1:3, 5, observe = 3), "`observe`")
  refused(simulate(1:3, 5, p_mask = 0.5), "`cause` or `failed`")
  refused(rdata(kofn(1, 2, cause = "x"))(1:2, 5, p_mask = 2), "`p_mask`")
  refused(rdata(kofn(1, 2, weights = "t"))(1:2, 5), "two columns")
  with_load <- rdata(kofn(1, 1, covariates = ~load))
  refused(with_load(1:2, 5), "newdata")
  refused(with_load(1:2, 5, newdata = data.frame(load = 1:2)), "multiple of the 2 rows")
})

test_that("fixed and shared parameters reach their components", {
  drawn <- function(model, theta) withr::with_seed(1, attr(rdata(model)(theta, 5), "comp_times"))
  constrained <- kofn(1, 2, dfr_weibull(), shared = "shape", fixed = c(scale_1 = 7))
  expect_identical(drawn(constrained, c(2, 3)), drawn(kofn(1, 2, dfr_weibull()), c(2, 7, 2, 3)))
})

test_that("without newdata each system counts once and is observed from new", {
  systems <- rdata(kofn(1, 2, weights = "count", entry = "since"))(1:2, 3)
  expect_identical(systems$count, rep(1L, 3))
  expect_identical(systems$since, rep(0, 3))
})
