# The machine, the page of figures and its plot.

#' The section that says what the figures were measured on
#'
#' @noRd
describe_machine <- function() {
  cpu <- if (file.exists("/proc/cpuinfo")) read.dcf("/proc/cpuinfo", "model name\t")[[1L]]
  engine <- kofn_engine()
  facts <- c(
    Processor = toString(c(cpu, R.version[["arch"]], paste(parallel::detectCores(), "cores"))),
    "Vector level" = engine[["level"]],
    "Default threads" = engine[["threads"]],
    System = utils::osVersion,
    R = paste(getRversion()),
    Rust = system2("rustc", "--version", stdout = TRUE),
    Packages = toString(vapply(c("kofn", "TMB", "survival"), function(name) {
      paste(name, packageVersion(name))
    }, "")),
    Date = format(Sys.Date())
  )
  list(title = "The machine", text = paste0("- ", names(facts), ": ", facts))
}

#' Put each section's text between its markers on a page
#'
#' @param results A named list of sections' results.
#' @param page A string, the path of a file with the lines `<!-- name -->` and `<!-- /name -->`.
#' @noRd
record_figures <- function(results, page) {
  lines <- readLines(page, encoding = "UTF-8")
  for (name in names(results)) {
    marks <- match(paste0(c("<!-- ", "<!-- /"), name, " -->"), lines)
    if (anyNA(marks)) stop(page, " has no markers for the section ", name, ".")
    text <- c("", results[[name]][["text"]], "")
    lines <- c(lines[seq_len(marks[[1L]])], text, lines[marks[[2L]]:length(lines)])
  }
  writeLines(enc2utf8(lines), page, useBytes = TRUE)
}

#' Draw a section's ratios on a log scale
#'
#' @param result A list with a `title` and named `ratios`.
#' @noRd
plot_ratios <- function(result) {
  ratios <- rev(result[["ratios"]])
  rows <- seq_along(ratios)
  par(mar = c(4, 1 + max(strwidth(names(ratios), "inches")) / par("csi"), 2.5, 2))
  plot(
    ratios, rows, log = "x", xlim = c(min(1, ratios), 10 * max(ratios)), ylim = c(0.5, max(rows)),
    pch = 19, col = "#0072B2", axes = FALSE, xlab = "Times faster", ylab = "",
    main = result[["title"]], panel.first = segments(1, rows, ratios, rows, col = "grey70")
  )
  axis(1, 10^(0:6), show_count(10^(0:6)))
  axis(2, rows, names(ratios), las = 1, tick = FALSE, line = -0.5)
  text(ratios, rows, show_ratio(ratios), pos = 4, xpd = NA)
}

#' Draw a section's times against size, with a line of proportional growth
#'
#' @param result A list with a `title`, sizes `x` and a matrix of `seconds`.
#' @param label A string that names the size.
#' @noRd
plot_growth <- function(result, label) {
  x <- result[["x"]]
  seconds <- result[["seconds"]]
  colours <- c("#D55E00", "#0072B2")
  par(mar = c(4, 4.5, 4, 2))
  matplot(
    x, seconds, log = "xy", pch = 19, col = colours, axes = FALSE,
    xlab = label, ylab = "", main = result[["title"]]
  )
  axis(1, 10^(0:7), show_count(10^(0:7)))
  axis(2, 10^(-6:2), show_seconds(10^(-6:2)), las = 1)
  abline(log10(seconds[which.max(x), "value"] / max(x)), 1, col = "grey60", lty = 2)
  legend(
    "topleft", c(colnames(seconds), "proportional"), bty = "n", inset = 0.02,
    pch = c(19, 19, NA), lty = c(NA, NA, 2), col = c(colours, "grey60")
  )
}

#' Draw the ratios and the growth
#'
#' @param results A named list of sections' results.
#' @param path A string, the PNG file to write.
#' @noRd
plot_figures <- function(results, path) {
  png(path, width = 1800, height = 1100, res = 140)
  on.exit(dev.off())
  par(mfrow = c(2, 2))
  plot_ratios(results[["workloads"]])
  plot_ratios(results[["peers"]])
  plot_growth(results[["rows"]], "Rows")
  plot_growth(results[["components"]], "m \u00b7 min(k, m \u2212 k + 1)")
}
