# What the methods of a fit need of the rows that it was fitted to.

#' The kind of each row: 1 exact, 2 right-, 3 left- and 4 interval-censored
#'
#' @param rows A list, as `read_rows()` returns it.
#' @noRd
row_kinds <- function(rows) if (is.null(rows$kind)) rep(1L, length(rows$t)) else rows$kind

#' The number of systems that each row stands for
#'
#' @param rows A list, as `read_rows()` returns it.
#' @noRd
row_weights <- function(rows) if (is.null(rows$weight)) rep(1, length(rows$t)) else rows$weight

#' Each row as the interval that holds the system's failure
#'
#' @param rows A list, as `read_rows()` returns it.
#' @return A list of double vectors: `entry`, `lower`, `upper` (`Inf` for a survivor) and `weight`.
#' @noRd
time_spans <- function(rows) {
  kind <- row_kinds(rows)
  entry <- if (is.null(rows$entry)) numeric(length(kind)) else rows$entry
  lower <- upper <- rows$t
  lower[kind == 3L] <- 0
  upper[kind == 2L] <- Inf
  upper[kind == 4L] <- rows$upper[kind == 4L]
  list(entry = entry, lower = pmax(lower, entry), upper = upper, weight = row_weights(rows))
}

#' The intervals of `time_spans()`, on the scale of each system's fitted cumulative hazard
#'
#' @param fit A `kofn_fit`.
#' @noRd
hazard_spans <- function(fit) {
  span <- time_spans(fit$rows)
  for (end in c("entry", "lower", "upper")) {
    bounded <- is.finite(span[[end]])
    span[[end]][bounded] <- row_cum_hazard(fit, ifelse(bounded, span[[end]], 0))[bounded]
  }
  span
}

#' The covariates of the rows that were fitted, as the user gave them
#'
#' @param fit A `kofn_fit`.
#' @return A data frame with a row for each element of `fit$rows$t`, and perhaps no columns.
#' @noRd
fitted_covariates <- function(fit) {
  covariates <- covariate_table(fit$data, fit$model, "data")
  if (nrow(covariates) == length(fit$rows$t)) return(covariates)
  # The reader leaves out wholly empty rows.
  covariates[fit$rows$numbers, , drop = FALSE]
}

#' The columns of a table that a model's covariates are made from
#'
#' @param data Any R object, which must be a table.
#' @param model A `kofn` model.
#' @param name A string, the argument's name.
#' @return A data frame.
#' @noRd
covariate_table <- function(data, model, name) {
  setup <- prepare_model(model)
  table <- open_table(data, setup$claimed, name)
  as_frame(covariate_columns(table, setup$formulas, seq_len(table$n)), table$n)
}
