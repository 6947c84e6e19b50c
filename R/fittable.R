# Rows that have a log-likelihood, but from which no fit can follow.

#' Refuse rows that cannot be fitted
#'
#' @param rows A list from `read_rows()`.
#' @param table A list from `open_table()`.
#' @param setup A list from `prepare_model()`.
#' @noRd
check_fittable <- function(rows, table, setup) {
  if (rows$nobs == 0) {
    stop_kofn(
      "The table has no rows", if (table$n > 0L) " with a count above zero",
      ". A fit needs at least one observation."
    )
  }
  if (min(rows$t) == 0) check_time_zero(rows, table, setup)
  if (!is.null(rows$failed)) signal_small_sets(rows, table, setup, stop_kofn)
  contradictable <- !is.null(rows$lo) || (!is.null(rows$cause) && !is.null(rows$failed))
  if (contradictable && !isTRUE(setup[["composite"]])) check_evidence(rows, table, setup)
}

#' Which rows are of these kinds, and count?
#'
#' @param rows A list from `read_rows()`.
#' @param kinds An integer vector of codes.
#' @noRd
counted_rows <- function(rows, kinds) {
  chosen <- if (is.null(rows$kind)) rep_len(1L %in% kinds, length(rows$t)) else rows$kind %in% kinds
  if (is.null(rows$weight)) chosen else chosen & rows$weight > 0
}

#' Report `failed` sets with fewer than k members
#'
#' @param rows,table,setup Lists, as for `check_fittable()`.
#' @param signal A function, `stop_kofn` or `warn_kofn`.
#' @noRd
signal_small_sets <- function(rows, table, setup, signal) {
  size <- .rowSums(rows$failed, table$n, setup$m)
  if (min(size, setup$k) == setup$k) return()
  small <- size < setup$k & counted_rows(rows, 1:4)
  if (!any(small)) return()
  signal(
    "The `failed` set in `", setup$columns$failed, "` is too small in ",
    rows_in_words(table, small), ": candidate set size ", size[small][1L], " < k=", setup$k,
    ", which has likelihood 0. The set must contain every component that had failed."
  )
}

#' Refuse failures at time 0, unless their density is finite and positive
#'
#' @param rows,table,setup Lists, as for `check_fittable()`.
#' @noRd
check_time_zero <- function(rows, table, setup) {
  bad <- rows$t == 0 & counted_rows(rows, c(1L, 3L))
  exact <- bad & counted_rows(rows, 1L)
  if (setup$k == 1L && any(exact)) {
    hazard <- vapply(seq_len(setup$m), hazard_at_zero, 0, rows$spec)
    candidate <- matrix(TRUE, sum(exact), setup$m)
    for (sets in rows[c("cause", "failed")]) {
      if (!is.null(sets)) candidate <- candidate & sets[exact, , drop = FALSE]
    }
    density <- apply(candidate, 1L, function(set) sum(hazard[set]))
    bad[exact] <- density == 0 | density == Inf
  }
  refuse_rows(
    table, setup$columns$lifetime, bad, "failures at time 0",
    paste(
      "The model gives them a likelihood of 0 or infinity. Record them as left-censored",
      "(\"left\") at the first time by which they had certainly failed."
    )
  )
}

#' The largest hazard at time 0 over some values of a component's free parameters
#'
#' Values on both sides of 1 show where a free shape makes it infinite.
#'
#' @param j An integer, the component.
#' @param spec A list from `new_spec()`.
#' @return A number from 0 to `Inf`.
#' @noRd
hazard_at_zero <- function(j, spec) {
  start <- spec$start[seq_along(spec$names)]
  start[is.na(start)] <- 1
  own <- utils::head(spec$slots[[j]], length(spec$slots[[j]]) - length(spec$columns[[j]]))
  hazards <- vapply(c(0.5, 2), function(factor) {
    par <- c(start * factor, spec$fixed)[own]
    host <- spec$hazards[[j]]
    if (is.null(host)) families[[spec$family[j]]]$rate(0, par) else host(0, par, 0L)[, 2L]
  }, 0)
  if (anyNA(hazards)) Inf else max(hazards, 0)
}

#' Refuse evidence that contradicts itself, the row or k
#'
#' @param rows,table,setup Lists, as for `check_fittable()`.
#' @noRd
check_evidence <- function(rows, table, setup) {
  tally <- tally_evidence(rows, setup$m)
  ended <- counted_rows(rows, c(1L, 3L, 4L))
  fields <- evidence_fields[evidence_fields %in% setup$settings]
  refuse <- function(bad, ...) {
    if (!any(bad)) return()
    stop_kofn(
      "The evidence in ", in_words(ticked(unlist(setup$model[fields]))), " is impossible in ",
      rows_in_words(table, bad), ": ", ..., ". Correct the rows, or check `k`."
    )
  }
  k <- setup$k
  refuse(
    tally$early >= k & counted_rows(rows, 1:4),
    "the system fails at component failure ", k, ", which came before the row's time"
  )
  refuse(ended & tally$omitted, "a component that had failed is not in the `failed` set")
  refuse(
    ended & tally$reached < k,
    "the system fails at component failure ", k, ", but fewer can have failed by the row's time"
  )
  refuse(ended & !tally$causable, "no possible cause can have failed when the system did")
}

#' Count what the evidence allows around each system's failure
#'
#' @param rows A list from `read_rows()`.
#' @param m An integer, the number of components.
#' @return A list of vectors by row: `early` counts components that must have failed before the
#'   system's time and `reached` those that can have failed by it; `omitted` says that an early one
#'   is not in `failed`, and `causable` that some candidate can have failed with the system.
#' @noRd
tally_evidence <- function(rows, m) {
  kind <- if (is.null(rows$kind)) 1L else rows$kind
  from <- to <- rows$t
  from[kind == 3L] <- if (is.null(rows$entry)) 0 else rows$entry[kind == 3L]
  if (!is.null(rows$upper)) to[kind == 4L] <- rows$upper[kind == 4L]
  column <- function(x, j, default) if (is.null(x)) default else x[, j]
  early <- reached <- 0L
  omitted <- causable <- tied <- tied_cause <- FALSE
  for (j in seq_len(m)) {
    lo <- column(rows$lo, j, 0)
    hi <- column(rows$hi, j, Inf)
    may_fail <- column(rows$failed, j, TRUE)
    known <- lo == hi
    # A known time equal to the system's may fall on either side of it.
    tie <- known & lo == from & kind <= 2L
    before <- hi <= from & !tie
    by_end <- may_fail & (lo < to | (lo == to & (known | kind == 1L)))
    candidate <- by_end & !before & column(rows$cause, j, TRUE)
    early <- early + before
    reached <- reached + by_end
    omitted <- omitted | (before & !may_fail)
    causable <- causable | candidate
    tied <- tied | tie
    tied_cause <- tied_cause | (tie & candidate)
  }
  list(
    early = early, reached = reached, omitted = omitted, causable = tied_cause | (causable & !tied)
  )
}
