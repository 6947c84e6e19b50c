# How time and memory grow with the rows and with the components.

#' Read one of Linux's figures for this process's memory
#'
#' @param name A string: `"VmRSS"` for the resident memory now, `"VmHWM"` for its peak.
#' @return A number of bytes.
#' @noRd
resident_bytes <- function(name) {
  1024 * as.double(sub("kB", "", read.dcf("/proc/self/status", name)))
}

#' Measure the peak memory of a fit beyond its table, in a process that has done nothing larger
#'
#' @param path A string, an .rds file that holds a list of `model`, `data` and `start`.
#' @return A number of bytes.
#' @noRd
fit_memory <- function(path) {
  weibull_pair(100)[["fit"]]()
  case <- readRDS(path)
  call <- our_fit(case[["model"]], case[["data"]], case[["start"]])
  before <- resident_bytes("VmRSS")
  call()
  resident_bytes("VmHWM") - before
}

#' Measure the peak memory of a fit beyond its table, where the system reports it
#'
#' @param case A list from `make_case()`.
#' @return A number of bytes, or `NA`.
#' @noRd
peak_memory <- function(case) {
  if (!file.exists("/proc/self/status")) return(NA_real_)
  path <- tempfile()
  on.exit(unlink(path))
  saveRDS(case[c("model", "data", "start")], path, compress = FALSE)
  in_process("fit_memory", path)
}

#' The section on growth with the rows
#'
#' @noRd
bench_rows <- function() {
  rows <- sized(10^(4:7))
  cases <- lapply(rows, weibull_pair)
  value <- time_calls(lapply(cases, `[[`, "value"))
  fits <- time_calls(lapply(cases, `[[`, "fit"))
  peak <- vapply(cases, peak_memory, 0)
  tables <- vapply(cases, function(case) as.double(object.size(case[["data"]])), 0)
  growth <- function(x) c("", show_ratio(x[-1L] / x[-length(x)]))
  table <- markdown_table(
    Rows = show_count(rows),
    Value = show_times(value), Growth = growth(field(value, "seconds")),
    Fit = show_times(fits), Growth = growth(field(fits, "seconds")),
    "Peak memory" = sprintf("%.1f MB", peak / 1e6), Growth = growth(peak),
    "Against the table" = show_ratio(peak / tables)
  )
  seconds <- cbind(fit = field(fits, "seconds"), value = field(value, "seconds"))
  list(title = "Growth with the rows", text = table, x = rows, seconds = seconds)
}

#' The section on growth with the components
#'
#' @noRd
bench_components <- function() {
  n <- sized(5000)
  sizes <- c(2, 5, 10, 20, 50, 100, 200)
  ranks <- lapply(sizes, function(m) unique(c(1, ceiling(m / 2), m)))
  m <- rep(sizes, lengths(ranks))
  k <- unlist(ranks)
  cases <- Map(function(k, m) make_case(kofn(k, m), seq(0.5, 1.5, length.out = m), n), k, m)
  value <- time_calls(lapply(cases, `[[`, "value"))
  gradient <- time_calls(lapply(cases, `[[`, "gradient"))
  terms <- m * pmin(k, m - k + 1)
  per_term <- function(timings) show_seconds(field(timings, "seconds") / n / terms)
  table <- markdown_table(
    m = m, k = k, Terms = show_count(terms),
    Value = show_times(value), "Per row and term" = per_term(value),
    Gradient = show_times(gradient), "Per row and term" = per_term(gradient)
  )
  seconds <- cbind(gradient = field(gradient, "seconds"), value = field(value, "seconds"))
  list(title = "Growth with the components", text = table, x = terms, seconds = seconds)
}
