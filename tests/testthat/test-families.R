test_that("each family's hazards are those of its distribution", {
  t <- c(0.01, 0.7, 3)
  survival <- list(
    exponential = function(t) pexp(t, 1.5, lower.tail = FALSE),
    weibull = function(t) pweibull(t, 1.5, 0.8, lower.tail = FALSE),
    lognormal = function(t) pnorm((1.5 - log(t)) / 0.8),
    loglogistic = function(t) plogis(log(t), log(1.5), 1 / 0.8, lower.tail = FALSE),
    gompertz = function(t) exp(1.5 / 0.8 * (1 - exp(0.8 * t)))
  )
  for (name in names(survival)) {
    distribution <- new_family(name, NULL)
    total <- function(t) -log(survival[[name]](t))
    expect_equal(distribution$cum_haz_rate(t, c(1.5, 0.8)), total(t), tolerance = 1e-7)
    expect_equal(distribution$rate(t, c(1.5, 0.8)), numDeriv::grad(total, t), tolerance = 1e-6)
  }
})

test_that("constructors keep complete values only", {
  expect_identical(dfr_lognormal(-1, 2)$par, c(-1, 2))
  expect_null(dfr_lognormal(sdlog = 2)$par)
  expect_s3_class(dfr_lognormal(), "dfr_dist")
})

test_that("without flexhaz, constructors have its arguments, fields and classes", {
  shapes <- function(package, libs) {
    run_r(bquote(lapply(c("exponential", "weibull", "loglogistic", "gompertz"), function(name) {
      make <- getExportedValue(.(package), paste0("dfr_", name))
      made <- do.call(make, as.list(seq_along(formals(make)) + 0.5))
      list(formals(make), attributes(made), made$par, made$rate(2, made$par))
    })), libs)
  }
  expect_equal(shapes("kofn", kofn_library()), shapes("flexhaz", cran_library("stack")))
})
