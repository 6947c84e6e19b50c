# Models that must agree with each other, or with another package.

systems <- withr::with_seed(2, {
  t <- rweibull(40, 1.5, 2)
  data.frame(
    t, omega = rep(kind_names, 10), t_upper = t + 0.5, age = t * runif(40) / 2, v = rnorm(40),
    x = sample(c("1", "2", "1,2"), 40, TRUE), n = sample(0:3, 40, TRUE)
  )
})

expect_same_likelihood <- function(model, other, par, tolerance, df = systems, other_df = df) {
  for (verb in list(loglik, score, hess_loglik)) {
    testthat::expect_equal(verb(model)(df, par), verb(other)(other_df, par), tolerance = tolerance)
  }
}

with_evidence <- function(component, k = 2, ...) {
  kofn(k, 2, component, cause = "x", entry = "age", covariates = list(~v, NULL), ...)
}

test_that("counts equal repeated rows", {
  repeated <- systems[rep(seq_len(40), systems$n), ]
  counted <- with_evidence(dfr_weibull(), weights = "n")
  par <- c(1.2, 2, 0.3, 1.8, 1.5)
  expect_same_likelihood(counted, with_evidence(dfr_weibull()), par, 1e-12, other_df = repeated)
  one <- fit(counted)(systems, par, n_starts = 1)
  other <- fit(with_evidence(dfr_weibull()))(repeated, par, n_starts = 1)
  expect_equal(coef(one), coef(other), tolerance = 1e-6)
  expect_equal(vcov(one), vcov(other), tolerance = 1e-5)
  expect_equal(c(nobs(one), BIC(one)), c(nobs(other), BIC(other)))
})

test_that("formulas give the likelihood of the built-in families", {
  start <- c(a = 1, b = 1)
  custom <- list(
    weibull = dfr_custom(~ a / b * (t / b)^(a - 1), ~ (t / b)^a, start),
    gompertz = dfr_custom(~ a * exp(b * t), ~ a / b * expm1(b * t), start),
    loglogistic = dfr_custom(~ b / t / (1 + (a / t)^b), ~ log1p((t / a)^b), start)
  )
  for (name in names(custom)) {
    for (k in 1:2) {
      model <- with_evidence(custom[[name]], k)
      built_in <- with_evidence(new_family(name, NULL), k)
      expect_same_likelihood(model, built_in, c(1.2, 0.7, 0.3, 0.8, 1.1), 1e-8)
    }
  }
})

test_that("hazards written as functions give the likelihood of the built-in families", {
  for (name in c("weibull", "lognormal")) {
    built_in <- new_family(name, NULL)
    for (total in list(built_in$cum_haz_rate, NULL)) {
      written <- hazard_function(built_in$rate, c(1, 1), total)
      expect_same_likelihood(
        kofn(2, 2, list(written, dfr_gompertz()), entry = "age"),
        kofn(2, 2, list(built_in, dfr_gompertz()), entry = "age"), c(1.2, 0.7, 0.8, 1.1), 1e-6
      )
    }
  }
})

test_that("a flexhaz distribution and a formula are fitted like the built-in family", {
  skip_if_not_installed("flexhaz")
  weibull <- dfr_weibull()
  expected <- fit(kofn(1, 1, weibull))(systems)
  written <- list(
    flexhaz::dfr_dist(weibull$rate, c(2, 1)),
    flexhaz::dfr_dist(weibull$rate, c(2, 1), cum_haz_rate = weibull$cum_haz_rate),
    dfr_custom(~ a / b * (t / b)^(a - 1), ~ (t / b)^a, c(a = 2, b = 1))
  )
  for (component in written) {
    result <- fit(kofn(1, 1, component))(systems, n_starts = 1)
    expect_equal(unname(coef(result)), coef(expected), tolerance = 1e-6)
    expect_equal(unname(vcov(result)), unname(vcov(expected)), tolerance = 1e-5)
  }
})

test_that("masked series systems agree with maskedcauses", {
  skip_if_not_installed("maskedcauses")
  withr::local_seed(3)
  peers <- list(
    list(maskedcauses::exp_series_md_c1_c2_c3(), dfr_exponential(), c(0.5, 0.3, 0.2)),
    list(maskedcauses::wei_series_md_c1_c2_c3(), dfr_weibull(), c(1.2, 2, 1.6, 3, 2, 2.5))
  )
  observe <- maskedcauses::observe_mixture(
    maskedcauses::observe_right_censor(2), maskedcauses::observe_left_censor(1),
    maskedcauses::observe_periodic(0.5, 3)
  )
  for (peer in peers) {
    par <- peer[[3]]
    df <- rdata(peer[[1]])(par, n = 80, p = 0.3, observe = observe)
    model <- kofn(1, 3, peer[[2]], cause = "x")
    expect_equal(loglik(model)(df, par), loglik(peer[[1]])(df, par), tolerance = 1e-7)
    expect_equal(score(model)(df, par), score(peer[[1]])(df, par), tolerance = 1e-5)
    result <- fit(model)(df)
    expect_lt(max(abs(score(peer[[1]])(df, coef(result)))), 1e-3)
  }
})
