# The kind of each row: exact, right-, left- or interval-censored, coded 1 to 4 in that order.

kind_names <- c("exact", "right", "left", "interval")

# The kinds that need no second time.
plain_kinds <- kind_names[1:3]

kind_words <- c(
  exact = 1L, failed = 1L, failure = 1L, fail = 1L, `1` = 1L, true = 1L,
  right = 2L, censored = 2L, suspended = 2L, suspension = 2L, `0` = 2L, false = 2L,
  left = 3L, interval = 4L
)

# Column names that suggest kinds; under the first set, a 1 would mark a survivor.
survivor_columns <- outer(c("", "is.", "right."), c("censored", "suspended", "alive"), paste0)
kind_columns <- c(
  survivor_columns, "delta", "fail", "failure", "dead", "died", "death", "kind", "state", "outcome",
  "fustat", "obs.type", "suspension"
)
# Words that suggest kinds as any part of a name.
kind_column_words <- c(
  "status", "event", "cens", "censor", "censored", "censoring", "failed", "omega"
)

#' Read the kind of each row
#'
#' @param table A list from `open_table()`.
#' @param columns A list from `model_columns()`.
#' @return An integer vector, or `NULL` where every row is exact.
#' @noRd
read_kinds <- function(table, columns) {
  name <- columns$omega
  if (is.null(name)) return(NULL)
  x <- get_column(table, name)
  if (is.null(x)) return(warn_unread_kinds(table, columns))
  kind <- if (is.character(x)) match(x, kind_names) else NA
  if (anyNA(kind)) kind <- parse_kinds(table, name, x)
  if (max(kind, 1L) > 1L) kind
}

#' Read kinds that are spelled in other ways
#'
#' @param table A list from `open_table()`.
#' @param name A string, the column's name.
#' @param x An atomic vector, the column.
#' @return An integer vector.
#' @noRd
parse_kinds <- function(table, name, x) {
  coded <- is.numeric(x) || is.logical(x)
  kind <- if (coded) {
    match(x, 1:0)
  } else {
    by_word(x, function(w) unname(kind_words[sub("(?<=t|l)[-_ ]?censored$", "", w, perl = TRUE)]))
  }
  if (anyNA(kind)) {
    remedy <- paste(
      "Write \"exact\", \"right\", \"left\" or \"interval\";",
      "or \"failed\" (1) and \"censored\" (0)."
    )
    refuse_rows(table, name, is_blank(x), "missing kinds", remedy)
    remedy <- paste("Unknown omega values are not guessed.", remedy)
    refuse_rows(table, name, is.na(kind), "unknown kinds", remedy, x)
  }
  if (name_key(name) %in% survivor_columns) {
    refuse_rows(
      table, name, !is.na(by_word(x, parse_flag)), "ambiguous flags",
      paste(
        "As a kind, 1 or TRUE marks a failure, but the column's name says the opposite.",
        "Write \"failed\" and \"censored\" instead."
      )
    )
  }
  kind
}

#' Warn where a table without its kind column seems to hold survivors
#'
#' @param table A list from `open_table()`.
#' @param columns A list from `model_columns()`.
#' @return `NULL`, since every row is exact.
#' @noRd
warn_unread_kinds <- function(table, columns) {
  present <- names(table$columns)
  read <- present %in% table$claimed & !present %in% columns$lifetime_upper
  for (at in which(!read)) {
    x <- table$columns[[at]]
    if (!is.atomic(x)) next
    name <- present[at]
    bounds <- name %in% columns$lifetime_upper
    if (if (bounds) all(is_blank(x)) else !suggests_kinds(name, x)) next
    remedy <- if (bounds) {
      "Add a column that marks the \"interval\" rows."
    } else {
      paste0("If it tells failures from survivors, name it: kofn(omega = ", quoted(name), ").")
    }
    warn_kofn(
      "The table has no column `", columns$omega, "`, so every row counts as an exact failure ",
      "and column `", as_text(name), "` is not read. ", remedy,
      " If all rows are exact, use omega = NULL."
    )
    break
  }
  NULL
}

#' Does a column look as if it told failures from survivors?
#'
#' @param name A string, the column's name.
#' @param x An atomic vector, the column.
#' @noRd
suggests_kinds <- function(name, x) {
  worded <- is.character(x) || is.factor(x)
  key <- name_key(name)
  parts <- strsplit(key, ".", fixed = TRUE)[[1L]]
  if (key %in% kind_columns || any(parts %in% kind_column_words)) {
    return(!worded || !all(x %in% "exact"))
  }
  worded && any(x %in% c("censored", "Censored", "CENSORED", "suspended", "Suspended", "SUSPENDED"))
}
