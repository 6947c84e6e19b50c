test_that("a profile is drawn beyond both ends of its interval", {
  fitted <- exponential_fit()
  drawn <- plotted(fitted, "profile")
  ratio <- drawn$value / coef(fitted)
  expect_equal(log(drawn$relative_likelihood), 100 * (log(ratio) - ratio + 1))
  bounds <- confint(fitted, method = "profile")
  expect_true(min(drawn$value) < bounds[1] && max(drawn$value) > bounds[2])
})

test_that("`parm` chooses the panels, and an open side stays finite", {
  expect_identical(unique(plotted(fan_fit(), "profile")$parameter), c("shape", "scale"))
  expect_identical(unique(plotted(fan_fit(), "profile", parm = "scale")$parameter), "scale")
  expect_true(all(is.finite(plotted(flat_fit(), "profile", parm = 1)$loglik)))
})

test_that("a profile that leaves the top of its panel is pointed out", {
  withr::local_seed(1)
  model <- kofn(2, 2, dfr_weibull())
  theta <- c(1.5, 2, 2, 3)
  systems <- rdata(model)(theta, 300, observe_right_censor(5))
  local <- fit(model)(systems, theta, n_starts = 1)
  expect_message(plotted(local, "profile", parm = 1), "shape_1 rises above the fit")
  expect_silent(plotted(fan_fit(), "profile"))
})
