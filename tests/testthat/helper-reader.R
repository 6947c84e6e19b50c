# Read a table as a model would: `...` goes to kofn().
read_as <- function(df, ..., fitting = FALSE) read_rows(df, prepare_model(kofn(...)), fitting)

to_fit <- function(df, ...) read_as(df, ..., fitting = TRUE)

intervals <- function(t, t_upper, ...) data.frame(t, t_upper, omega = "interval", ...)

# The code must raise a kofn_error whose message holds each of these pieces of text.
expect_refused <- function(code, ...) {
  error <- testthat::expect_error(code, class = "kofn_error")
  for (piece in c(...)) testthat::expect_match(conditionMessage(error), piece, fixed = TRUE)
}

linear_hazard <- function(start = c(a = 1, b = 1), ...) {
  dfr_custom(~ a + b * t, ~ a * t + b * t^2 / 2, start, ...)
}

# What flexhaz::dfr_dist() makes, for tests that run without that package.
hazard_function <- function(rate, par, cum_haz_rate = NULL) {
  structure(list(rate = rate, par = par, cum_haz_rate = cum_haz_rate), class = "dfr_dist")
}

# A Weibull's H and h with their derivatives by shape a and scale b, derived by hand.
weibull_by_hand <- function(t, a, b) {
  l <- log(t / b)
  total <- cbind(1, l, -a / b, l^2, -(1 + a * l) / b, a * (a + 1) / b^2)
  rate <- cbind(1, 1 / a + l, -a / b, l^2 + 2 * l / a, -(2 + a * l) / b, a * (a + 1) / b^2)
  unname(cbind(total * (t / b)^a, rate * a / t * (t / b)^a))
}

# A file of these lines, as Windows saves it.
saved <- function(lines, env = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = env)
  writeBin(charToRaw(paste0(lines, "\r\n", collapse = "")), file)
  file
}
