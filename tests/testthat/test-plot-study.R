test_that("plots return what they drew, and restore the graphical settings", {
  withr::local_pdf(NULL)
  withr::local_seed(1)
  model <- kofn(1, 1, dfr_lognormal())
  for (n in list(20, c(40, 10))) {
    study <- kofn_study(model, c(0, 1), n, 20)
    before <- graphics::par(c("mfrow", "mar", "cex"))
    expect_identical(plot(study), summary(study))
    expect_identical(graphics::par(names(before)), before)
    drawn <- plot(study, "rmse", parm = "sdlog", main = "Error")
    expect_identical(unique(drawn$parameter), "sdlog")
    expect_identical(graphics::par("xlog"), length(n) > 1L)
  }
  expect_error(plot(study, "mean"), "`type`", class = "kofn_error")
  expect_error(plot(study, parm = "rate"), "`parm`", class = "kofn_error")
})
