# Calls that must mean the same in kofn 0.4.0 and here. test-drop-in.R runs this script under each
# package and compares the lists of records. Inputs are small because 0.4.0 is slow.

library(kofn)
records <- list()

#' Keep what a call gives, and the state in which it leaves the random numbers
#'
#' @param name A string. Its first word says how the two records are compared.
#' @param code An expression.
#' @param words A regular expression that scripts match in the error that `code` must raise.
#' @noRd
record <- function(name, code, words = NULL) {
  set.seed(sum(utf8ToInt(name)))
  value <- tryCatch(suppressMessages(suppressWarnings(code)), error = identity)
  error <- if (inherits(value, "error")) conditionMessage(value)
  records[[name]] <<- list(
    value = if (is.null(error)) value, error = error, words = words,
    seed = get(".Random.seed", globalenv())
  )
}

#' The arguments of a function, with their defaults as text
#'
#' @param f A function.
#' @noRd
signature_of <- function(f) vapply(formals(f), deparse1, "")

#' What scripts read of a fit
#'
#' @param fitted A fit.
#' @noRd
describe_fit <- function(fitted) {
  outline <- function(x) list(typeof(x), length(x), attributes(x))
  em <- inherits(fitted, "fisher_mle")
  fields <- if (em) c("par", "vcov", "hessian", "score") else c("theta.hat", "sigma", "info")
  list(
    loglik = as.numeric(logLik(fitted)), estimates = sort(unname(coef(fitted))),
    errors = sort(unname(algebraic.mle::se(fitted))),
    form = list(
      class = setdiff(class(fitted), "kofn_fit"), converged = fitted$converged, nobs = nobs(fitted),
      fields = lapply(unclass(fitted)[fields], outline), loglik = attributes(logLik(fitted)),
      coef = outline(coef(fitted)), confint = outline(confint(fitted, level = 0.9)),
      iterations = outline(if (em) fitted$iterations else fitted$solver_info$iterations)
    )
  )
}

#' A simulated table, without the functions that a distribution holds
#'
#' @param table A data frame.
#' @noRd
describe_table <- function(table) {
  attr(table, "component") <- attr(attr(table, "component"), "class")
  table
}

exports <- c(
  "kofn", "is_kofn", "ncomponents", "assumptions", "loglik", "score", "hess_loglik", "fit", "rdata",
  "dfr_exponential", "dfr_weibull", "observe_exact", "observe_right_censor", "observe_left_censor",
  "observe_interval_censor", "observe_periodic", "observe_mixture", "loglik_masked", "rdata_masked",
  "loglik_scheme1", "fit_scheme1", "rdata_scheme1", "compare_fisher_info", "solve_mle", "ie_expand",
  "w_j_exact", "w_j_integral", "F_sys_exp", "S_sys_exp", "trunc_pow_moment", "trunc_pow_moment_vec",
  "trunc_log_moment_vec"
)
hidden <- mget(envir = asNamespace("kofn"), c(
  "parse_params", "n_par_kofn", "default_init_exp", "safe_hessian_det", "weibull_w_j",
  "weibull_f_sys", "weibull_S_sys", "weibull_fim_unit"
))
verbs <- c(
  "loglik", "score", "hess_loglik", "fit", "rdata", "loglik_masked", "rdata_masked",
  "loglik_scheme1", "fit_scheme1", "rdata_scheme1"
)
families <- list(exponential = dfr_exponential(), weibull = dfr_weibull())
truth <- list(exponential = c(1, 0.3, 0.6, 2), weibull = c(1.5, 1, 2.5, 2, 0.8, 1.5, 2, 3))
parameters <- function(family, m) truth[[family]][seq_len(m * if (family == "weibull") 2L else 1L)]
em <- kofn(2, 2, dfr_weibull(), method = "em")

schemes <- list(
  none = NULL, exact = observe_exact(), right = observe_right_censor(1.2),
  left = observe_left_censor(2), interval = observe_interval_censor(0.5, 1.5),
  periodic = observe_periodic(0.5, 3),
  mixture = observe_mixture(observe_right_censor(1), observe_periodic(0.4), weights = c(1, 2)),
  own = function(t) {
    if (runif(1) < 0.3) return(list(t = t / 2, omega = "right", t_upper = NA))
    list(t = t, omega = "exact", t_upper = NA)
  }
)

# Arguments
for (name in exports) record(paste("arguments", name), signature_of(getExportedValue("kofn", name)))
for (name in names(hidden)) record(paste("arguments", name), signature_of(hidden[[name]]))
for (family in names(families)) {
  model <- kofn(2, 2, families[[family]])
  for (verb in verbs) record(paste("arguments", verb, family), signature_of(get(verb)(model)))
}
record("arguments fit em", signature_of(fit(em)))

# Every family and structure
for (family in names(families)) {
  for (size in list(c(1, 1), c(1, 2), c(2, 2), c(1, 3), c(2, 3), c(3, 3), c(2, 4))) {
    model <- kofn(size[1L], size[2L], families[[family]])
    theta <- parameters(family, size[2L])
    case <- paste(family, size[1L], "of", size[2L])
    fields <- c("k", "m", "method", "lifetime", "omega", "lifetime_upper")
    record(paste("value model", case), {
      list(class(model), unclass(model)[fields], class(model$component), ncomponents(model))
    })
    record(paste("value assumptions", case), {
      words <- c("independent", family, paste0(size[1L], "-out-of-", size[2L]))
      vapply(words, grepl, NA, tolower(toString(assumptions(model))))
    })
    record(paste("value rdata", case), systems <- rdata(model)(theta, 6, schemes$right))
    record(paste("value loglik", case), loglik(model)(systems, theta))
    record(paste("derivative score", case), score(model)(systems, theta))
    record(paste("derivative hessian", case), hess_loglik(model)(systems, theta))
    record(paste("value negative", case), loglik(model)(systems, -theta))
    record(paste("value rdata_masked", case), {
      masked <- rdata_masked(model)(theta, 6, p_mask = 0.4, observe = schemes$right)
    })
    record(paste("value loglik_masked", case), loglik_masked(model)(masked, theta))
    record(paste("value rdata_scheme1", case), {
      describe_table(inspected <- rdata_scheme1(model)(theta, 6, delta = 0.5))
    })
    record(paste("value loglik_scheme1", case), loglik_scheme1(model)(inspected, theta))
  }
}

# Every scheme, under renamed columns
for (scheme in names(schemes)) {
  observe <- schemes[[scheme]]
  if (scheme != "none") record(paste("value observe", scheme), lapply(c(0.2, 1, 1.5, 7), observe))
  for (family in names(families)) {
    for (k in 2:3) {
      model <- kofn(k, 3, families[[family]], "mle", "age", "kind", "until")
      theta <- parameters(family, 3L)
      case <- paste(family, k, "of 3", scheme)
      record(paste("value rdata", case), systems <- rdata(model)(theta, 12, observe))
      record(paste("value loglik", case), loglik(model)(systems, theta))
    }
  }
}

# Edited fields, and tables at the edges
parallel <- kofn(2, 2)
weibull <- kofn(2, 2, dfr_weibull())
three <- data.frame(t = c(0.5, 1, 2), omega = "exact")
record("value edited k", loglik(replace(kofn(1, 3), "k", 2L))(three, 1:3))
record("value edited column", loglik(replace(parallel, "lifetime", "x"))(cbind(three, x = 4), 1:2))
record("value no kind column", loglik(replace(weibull, "omega", "kind"))(three["t"], 1:4))
record("value one row", loglik(weibull)(three[1L, ], c(1, 2, 3, 4)))
record("value all censored", loglik(parallel)(transform(three, omega = "right"), 1:2))
record("value named parameters", loglik(parallel)(three, c(b = 1, a = 2)))
record("value zero parameter", loglik(weibull)(three, c(0, 1, 1, 1)))
record("value is_kofn", c(is_kofn(parallel), is_kofn(42), is_kofn(NULL)))
record("value other prefix", {
  loglik_masked(parallel, "f")(rdata_masked(parallel, "f")(1:2, 4), 1:2)
})
record("value small set", loglik_masked(parallel)(cbind(three, c1 = TRUE, c2 = FALSE), 1:2))
record("value printed", {
  models <- list(kofn(1, 3), weibull, kofn(2, 4))
  words <- c("series", "parallel", "2-out-of-4", "exponential", "weibull")
  lapply(models, function(model) vapply(words, grepl, NA, toString(capture.output(model))))
})
record("value no rows", c(loglik(parallel)(three[0L, ], 1:2), loglik(weibull)(three[0L, ], 1:4)))
record("value time zero", {
  at_zero <- function(omega) loglik(parallel)(data.frame(t = 0, omega), 1:2)
  vapply(c("exact", "right", "left"), at_zero, 0)
})
record("value extreme rates", loglik(parallel)(three, c(1e-3, 1e3)))
record("value extreme shapes", loglik(weibull)(three, c(0.01, 1, 5, 1)))
record("value open interval", {
  loglik(parallel)(data.frame(t = 0:1, omega = "interval", t_upper = c(1, Inf)), 1:2)
})
record("value factor kinds", loglik(parallel)(transform(three, omega = factor("right")), 1:2))
record("value edited m", loglik(replace(parallel, "m", 3L))(three, 1:3))
record("value text sizes", kofn("2", "3")$k)
record("value em for exponentials", kofn(2, 2, method = "em")$method)
record("value no systems", rdata(parallel)(1:2, 0))
record("value one system", rdata(kofn(1, 1, dfr_weibull()))(1:2, 1))
record("value full masks", rdata_masked(kofn(2, 3))(1:3, 2, p_mask = 1))
record("value record without a bound", {
  rdata_masked(parallel)(1:2, 2, observe = function(t) list(t = t, omega = "exact"))
})
record("value empty inspection", {
  bounds <- data.frame(comp_lower_1 = 0, comp_upper_1 = 0, comp_lower_2 = 0, comp_upper_2 = 3)
  loglik_scheme1(parallel)(cbind(three, bounds), 1:2)
})
record("value ends of schemes", list(
  observe_right_censor(5)(5), observe_left_censor(5)(5), observe_periodic(1)(0),
  observe_interval_censor(1, 2)(1), observe_interval_censor(1, 2)(2)
))

# Inclusion-exclusion, moments and the unexported helpers
record("value ie_expand", list(ie_expand(c(1, 2, 4)), ie_expand(numeric())))
record("value w_j", c(w_j_exact(0.5, 1:3, 2), w_j_integral(0.2, 1, 1:3, 3)))
record("value system", c(F_sys_exp(0.7, 1:3), S_sys_exp(0.7, 1:3), F_sys_exp(0, 1:2)))
record("value one component", c(w_j_exact(1, 2, 1), w_j_integral(0, 1, 2, 1), S_sys_exp(1, 2)))
record("value ends of integrals", c(w_j_integral(0, Inf, 1:3, 1), w_j_integral(1, 1, 1:2, 1)))
record("value ends of moments", trunc_pow_moment_vec(1, c(0, 1e-15, 1e3, Inf), 2, 1))
record("value power moment", trunc_pow_moment(1, 2, 1.5, 1))
record("value power moments", trunc_pow_moment_vec(2, c(0.25, 1, 4), 2, 1.5))
record("derivative log moments", trunc_log_moment_vec(c(0.25, 1, 4), 2, 1.5))
record("value parse_params", lapply(names(families), function(family) {
  hidden$parse_params(parameters(family, 2L), 2L, families[[family]])
}))
record("value n_par_kofn", lapply(families, hidden$n_par_kofn, m = 3L))
record("value default_init_exp", hidden$default_init_exp(three, 3L, "t", "omega", "t_upper"))
record("value default_init_exp of intervals", {
  spans <- data.frame(t = 0:1, omega = "interval", t_upper = 1:2)
  lapply(list(spans, spans[1:2]), hidden$default_init_exp, 2L, "t", "omega", "t_upper")
})
record("derivative safe_hessian_det", hidden$safe_hessian_det(function(p) sum(p^4), c(1, 2)))
record("value weibull helpers", list(
  hidden$weibull_w_j(1, c(1.5, 2), c(2, 3), 1), hidden$weibull_f_sys(1, c(1.5, 2), c(2, 3)),
  hidden$weibull_S_sys(1, c(1.5, 2), c(2, 3)), hidden$weibull_fim_unit(1.5, 2)
))
record("derivative compare exponential", compare_fisher_info(rates = c(1, 0.3), n = 25, n_rep = 2))
record("derivative compare weibull", {
  compare_fisher_info(c(1.5, 2.5), c(1, 2), n = 25, n_rep = 1, component = dfr_weibull())
})

# Fits
fitted <- function(model, theta, n, ..., observe = NULL) {
  describe_fit(fit(model)(rdata(model)(theta, n, observe), ...))
}
record("fit one exponential", fitted(kofn(1, 1), 2, 20))
record("fit one weibull", {
  fitted(kofn(1, 1, dfr_weibull()), c(2, 1), 25, n_starts = 2, observe = schemes$right)
})
record("fit parallel", fitted(parallel, c(1, 0.2), 80, c(a = 1, b = 0.2), n_starts = 3))
record("fit periodic", {
  fitted(parallel, c(1, 0.2), 80, n_starts = 2, observe = observe_periodic(0.5, 20))
})
record("fit 2 of 3", {
  # In most samples this small the maximum lies on a ridge, and 0.4.0 stops short of it.
  set.seed(24)
  model <- kofn(2, 3)
  systems <- rdata(model)(c(4, 1, 0.2), 25)
  general <- describe_fit(fit(model)(systems, c(4, 1, 0.2), n_starts = 1))
  # The errors that 0.4.0 reports here are 12% below those of its own hess_loglik().
  errors <- sqrt(diag(solve(-hess_loglik(model)(systems, general$estimates))))
  replace(general, "errors", list(errors))
})
record("derivative 2 of 3 errors", general$errors)
record("fit weibull", fitted(weibull, c(1, 2, 4, 2), 50, c(1, 2, 4, 2), n_starts = 1))
record("fit em", fitted(em, c(1, 2, 4, 2), 50, c(a = 1, b = 2, c = 4, d = 2), n_starts = 2))
record("fit scheme 1", {
  inspected <- rdata_scheme1(parallel)(c(1, 0.4), 15, delta = 0.5)
  composite <- describe_fit(fit_scheme1(parallel)(inspected, n_starts = 2))
  replace(composite, "errors", list(NULL))
})
record("derivative scheme 1 errors", composite$errors)
record("fit solve_mle", {
  waits <- rgamma(30, 2, 3)
  neg_ll <- function(par) -sum(dgamma(waits, par[1L], par[2L], log = TRUE))
  describe_fit(solve_mle(neg_ll, c(shape = 1, rate = 1), 2, n_starts = 3, nobs = 30L))
})
record("value solve_mle fails", solve_mle(function(par) stop("no"), c(1, 1), 2))
record("value solve_mle penalty", solve_mle(function(par) .Machine$double.xmax / 2, 1, 1)$loglike)

# Errors, with the words that scripts match
record("error too few", loglik(kofn(2, 3))(three, 1:2), "Expected 3 parameters but got 2")
record("error theta", rdata(parallel)(1:3, 5), "theta has length 3 but model has 2 components")
record("error negative rate", rdata(parallel)(c(1, -1), 5), "All rates must be positive")
record("error no upper", {
  loglik(kofn(2, 3))(transform(three, omega = "interval"), 1:3)
}, "interval-censored observations require an upper-bound column")
record("error em", fit(kofn(1, 2, dfr_weibull(), "em")), "parallel")
record("error k above m", kofn(3, 2), "k <= m")
record("error k of zero", kofn(0, 2), "k >= 1")
record("error m of zero", kofn(1, 0), "k <= m")
record("error kind", loglik(kofn(2, 3))(transform(three, omega = "?"), 1:3), "Unknown omega value")
record("error start", fit(parallel)(three, 1:3), "Initial parameter vector has length 3 but model")
record("error rates", {
  loglik_scheme1(parallel)(rdata_scheme1(parallel)(1:2, 2), 1)
}, "Expected 2 rates but got 1")
record("error weibulls", {
  loglik(kofn(2, 3, dfr_weibull()))(three, 1:4)
}, "Expected 6 Weibull parameters but got 4")
record("error em for exponentials", {
  tryCatch(kofn(2, 2, method = "em"), warning = function(w) stop(conditionMessage(w)))
}, "EM method is designed for Weibull; using MLE for exponential")
record("error bare hazard", {
  kofn(component = structure(list(), class = "dfr_dist"))
}, "unsupported component type")
record("error method", kofn(method = "bayes"), "should be one of")
record("error component", kofn(component = "weibull"), "component")
record("error delta", rdata_scheme1(parallel)(1:2, 3, delta = 0), "delta > 0")
record("error reversed", observe_interval_censor(2, 1), "b")

# The faults of 0.4.0 that the calls above do not meet
hours <- data.frame(
  t = survival::genfan$hours, omega = ifelse(survival::genfan$status == 1, "exact", "right")
)
record("fit hours", describe_fit(fit(kofn(1, 1, dfr_weibull()))(hours, n_starts = 1)))
record("value small time", loglik(kofn(8, 8))(data.frame(t = 0.01, omega = "exact"), 1:8 / 10))
record("value far tail", loglik(parallel)(data.frame(t = 100, omega = "right"), c(0.5, 0.4)))
record("fit em censored", {
  fitted(em, c(1, 2, 4, 2), 50, c(1, 2, 4, 2), n_starts = 1, observe = observe_right_censor(2.5))
})
record("value missing column", loglik(parallel)(data.frame(x = 1), 1:2))
record("value capital", loglik(parallel)(transform(three, omega = "Exact"), 1:2))
record("value extra parameter", loglik(weibull)(three, 1:5))
record("value fractional k", kofn(2.7, 3)$k)
flagged <- data.frame(t = 1, omega = "left", c1 = TRUE, c2 = TRUE)
record("value masked left", loglik_masked(parallel)(flagged, 1:2))
record("value masked numbers", loglik_masked(parallel)(cbind(three, c1 = 1, c2 = 1), 1:2))
record("value masked upper", names(rdata_masked(parallel)(1:2, 3, observe = schemes$periodic)))
record("value vector of times", F_sys_exp(c(1, 2), 1:3))
record("value last inspection", observe_periodic(3, 10)(9.5))
record("value no failures", fit(parallel)(transform(three, omega = "right"), NULL, 1)$converged)

records
