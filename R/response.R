# From a formula with a Surv() response to a table that a model reads.

# The columns that a response adds to the table, and the model's field that names each.
response_fields <- c(
  t = "lifetime", omega = "omega", t_upper = "lifetime_upper", entry = "entry", weights = "weights"
)

#' Build the table and the model's fields for a formula
#'
#' @param formula A two-sided formula.
#' @param data A data frame, or `NULL`.
#' @param options A named list for `model.frame()`: the expressions of `weights` and `subset`, and
#'   `na.action`, where they were given.
#' @return A list of the `table`, the `fields` for `kofn()`, and the rows `omitted` as missing.
#' @noRd
regression_table <- function(formula, data, options) {
  covariates <- check_formula(stats::formula(stats::terms(formula, data = data))[-2L])
  home <- environment(formula)
  surv <- eval(formula[[2L]], data, list2env(list(Surv = survival::Surv), parent = home))
  if (!inherits(surv, "Surv")) {
    stop_kofn("The response must be a Surv(), such as Surv(hours, status), or Surv(hours) alone.")
  }
  formula <- stats::as.formula(
    call("~", quote(.response), if (is.null(covariates)) 1 else covariates[[2L]]),
    env = list2env(list(.response = surv), parent = home)
  )
  arguments <- c(list(formula, data = quote(data), position = seq_len(nrow(surv))), options)
  frame <- do.call(stats::model.frame, arguments)
  table <- add_outside_variables(data, all.vars(covariates), home, nrow(surv))
  table <- table[frame[["(position)"]], , drop = FALSE]
  thinned <- vapply(table, function(x) is.factor(x) && !all(levels(x) %in% x), NA)
  table <- droplevels(table, except = which(!thinned))
  response <- c(surv_columns(frame[[1L]]), weights = list(frame[["(weights)"]]))
  response <- response[!vapply(response, is.null, NA)]
  columns <- utils::tail(make.unique(c(names(table), names(response))), length(response))
  table[columns] <- response
  attr(table, "row_numbers") <- frame[["(position)"]]
  fields <- as.list(stats::setNames(columns, response_fields[names(response)]))
  fields$covariates <- covariates
  list(table = table, fields = fields, omitted = attr(frame, "na.action"))
}

#' Add the covariates that a formula finds outside the table
#'
#' @param data A data frame, or `NULL`.
#' @param names A character vector, the formula's variables.
#' @param home An environment, the formula's.
#' @param n An integer, the number of rows.
#' @noRd
add_outside_variables <- function(data, names, home, n) {
  if (!is.null(data) && nrow(data) != n) {
    stop_kofn("The response has ", n, " rows, but `data` has ", nrow(data), ".")
  }
  outside <- lapply(stats::setNames(nm = setdiff(names, names(data))), get0, home)
  as_frame(c(data, Filter(function(x) is.atomic(x) && NROW(x) == n, outside)), n)
}

#' Write a Surv object as columns
#'
#' @param surv A `Surv` object.
#' @return A list of `t` and `omega`, and of `t_upper` or `entry` where the response has them.
#' @noRd
surv_columns <- function(surv) {
  type <- attr(surv, "type")
  values <- unname(unclass(surv))
  status <- values[, ncol(values)] + 1
  switch(type,
    right = list(t = values[, 1L], omega = c("right", "exact")[status]),
    left = list(t = values[, 1L], omega = c("left", "exact")[status]),
    counting = list(t = values[, 2L], omega = c("right", "exact")[status], entry = values[, 1L]),
    interval = list(
      t = values[, 1L], omega = c("right", "exact", "left", "interval")[status],
      t_upper = ifelse(status == 4, values[, 2L], NA_real_)
    ),
    stop_kofn(
      "The response's status has several kinds of event. Make it TRUE for any failure, and name ",
      "the column of failure modes in `cause`."
    )
  )
}
