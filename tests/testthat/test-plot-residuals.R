test_that("residuals are plotted against their own cumulative hazard, allowing for censoring", {
  fitted <- fan_fit()
  reference <- summary(survival::survfit(
    survival::Surv(residuals(fitted), survival::genfan$status) ~ 1
  ))
  drawn <- plotted(fitted, "residuals")
  expect_equal(drawn$residual, reference$time)
  expect_equal(exp(-drawn$estimate), (reference$surv + c(1, head(reference$surv, -1))) / 2)
  expect_error(plotted(survivors_fit(), "residuals"), "no failures", class = "kofn_error")
})
