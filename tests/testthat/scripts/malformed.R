# Damages the calls of calls.R at random. Its value is the function that makes them.

odd_numbers <- list(NA_real_, NaN, Inf, -Inf, 0, -1, 0.5, 3, 1e-320, 1e-300, 1e300, 2^31)
odd_words <- list(NA_character_, "", " ", "%s%n%s", "{x}", "1,5", "\xff\xfe", "\u00e9", "t", "left")
odd_objects <- list(
  NULL, NA, NA_integer_, TRUE, 1i, as.raw(1), double(), character(), list(), list(1, "a"),
  c(1, NA), c(a = 1, a = 2), c("%s" = 1), 7:1, diag(2), array(1, c(1, 1, 1)), factor("a"),
  as.Date("2020-01-01"), as.difftime(1, units = "days"), data.frame(), data.frame(t = double()),
  data.frame("%s" = 1, check.names = FALSE), identity, function(...) stop("100%s"), ~x, y ~ x,
  quote(x), quote(f(x)), emptyenv()
)
odd_values <- c(odd_numbers, odd_words, odd_objects)

#' One element of a list or a vector, at random
#'
#' @param x A list or a vector.
#' @noRd
pick <- function(x) x[[sample.int(length(x), 1L)]]

#' Damage a vector: one of its values, all of them, its length or its names
#'
#' @param x An atomic vector.
#' @noRd
damage_vector <- function(x) {
  odd <- pick(if (is.character(x)) odd_words else odd_numbers)
  switch(sample.int(6L, 1L),
    x[-1L], c(x, x), replace(x, TRUE, odd),
    stats::setNames(x, rep(pick(odd_words), length(x))),
    replace(x, sample.int(length(x), 1L), odd), replace(x, 1L, odd)
  )
}

#' Damage a value: replace it, or a part of it at any depth
#'
#' @param x Any R object.
#' @noRd
damage <- function(x) {
  has_parts <- length(x) > 0L & (is.atomic(x) | is.list(x))
  if (!has_parts || stats::runif(1L) < 0.35) return(pick(odd_values))
  if (is.atomic(x)) return(damage_vector(as.vector(x)))
  if (is.data.frame(x) && stats::runif(1L) < 0.2) return(x[pick(list(0L, 1L, c(1L, NA))), ])
  parts <- unclass(x)
  at <- sample.int(length(parts), 1L)
  if (stats::runif(1L) < 0.1) {
    names(parts)[at] <- pick(odd_words)
  } else {
    parts[at] <- list(damage(parts[[at]]))
  }
  `oldClass<-`(parts, oldClass(x))
}

#' Where an error came from
#'
#' extendr raises a panic as a plain error of the binding, as it does an argument of the wrong type.
#'
#' @param error A condition.
#' @return `"kofn"`, `"panic"`, `"dispatch"` where a generic has no method, or `"R"`.
#' @noRd
error_source <- function(error) {
  if (inherits(error, "kofn_error")) return("kofn")
  caller <- as.character(conditionCall(error)[1L])[1L]
  if (isTRUE(startsWith(caller, "rust_")) && !grepl("^Expected ", conditionMessage(error))) {
    return("panic")
  }
  if (identical(caller, "UseMethod")) "dispatch" else "R"
}

#' Make malformed calls
#'
#' @param calls A list, the value of calls.R.
#' @param seeds An integer vector, one for each call, so that any one can be made again alone.
#' @return A data frame: each call's `seed` and `name`; the `source` and `message` of its error, or
#'   `""`; and whether the damage lay `inside` a fit or a study, which no user builds by hand.
#' @noRd
function(calls, seeds) {
  calls <- Filter(function(call) length(call$arguments) > 0L, calls)
  grDevices::pdf(NULL)
  sink(nullfile())
  on.exit(sink())
  outcomes <- vapply(seeds, FUN.VALUE = character(4L), function(seed) {
    set.seed(seed)
    call <- calls[[seed %% length(calls) + 1L]]
    arguments <- call$arguments
    chosen <- unique(sample.int(length(arguments), pick(c(1L, 1L, 2L)), replace = TRUE))
    made <- vapply(arguments[chosen], inherits, NA, c("kofn_fit", "kofn_study", "kofn_summary"))
    arguments[chosen] <- lapply(arguments[chosen], damage)
    error <- tryCatch(error = function(e) c(error_source(e), conditionMessage(e)), {
      suppressMessages(suppressWarnings(do.call(call$f, arguments, quote = TRUE)))
      c("", "")
    })
    c(call$name, error, any(made))
  })
  data.frame(
    seed = seeds, name = outcomes[1L, ], source = outcomes[2L, ], message = outcomes[3L, ],
    inside = as.logical(outcomes[4L, ])
  )
}
