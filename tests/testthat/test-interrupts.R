test_that("Ctrl-C stops each kind of long call, and R goes on working", {
  skip_on_os("windows")
  skip_on_cran()
  # Left alone, each call would take from minutes to days. The signal goes to the child itself.
  seen <- run_r(quote({
    library(kofn)
    set.seed(1)
    large <- kofn(100, 200, dfr_weibull())
    theta <- runif(400, 1, 2)
    times <- data.frame(t = runif(1e6, 0.5, 2))
    few <- times[1:20000, , drop = FALSE]
    fitted <- fit(kofn(1, 1, dfr_weibull()))(few)
    linear <- dfr_custom(~ a + b * t, ~ a * t + b * t^2 / 2, c(a = 1, b = 1))
    calls <- alist(
      hessian = hess_loglik(large)(times, theta),
      fit = fit(large)(few),
      em = fit(kofn(20, 20, dfr_weibull(), "em"))(few, n_starts = 1000),
      hazard_in_r = fit(kofn(5, 10, linear))(few),
      profile = profile_loglik(fitted, param = 1, n_grid = 1e6),
      predict = predict(fitted, t = 1:1e5 / 1e5, interval = "profile"),
      bootstrap = confint(fitted, method = "boot", reps = 1e6),
      study = kofn_study(kofn(2, 3, dfr_weibull()), 1:6, 5000, 1e6),
      compare = compare_fisher_info(rates = 1:2, n = 5, n_rep = 1e7),
      rdata = rdata(kofn(1, 1000, linear))(rep(1, 2000), 5000),
      solve_mle = solve_mle(function(par) sum((par - 1)^2), rep(2, 100), 100, n_starts = 10000)
    )
    lapply(calls, function(call) {
      ended <- tryCatch(interrupt = function(condition) "interrupted", {
        system(paste("(sleep 0.2; kill -INT", Sys.getpid(), ")"), wait = FALSE)
        eval(call)
      })
      list(ended, coef(fit(kofn(1, 1))(data.frame(t = c(1, 3)))))
    })
  }))
  expect_length(seen, 11L)
  for (name in names(seen)) expect_equal(seen[[name]], list("interrupted", 0.5), label = name)
})
