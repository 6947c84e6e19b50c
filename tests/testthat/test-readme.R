# The README's examples, run as a reader would type them.

#' The lines of the README's R blocks, from a checkout or from the sources that R CMD check keeps
#'
#' @noRd
readme_examples <- function() {
  places <- testthat::test_path("..", "..", c(".", "00_pkg_src/kofn"), "README.md")
  testthat::skip_if_not(any(file.exists(places)), "the package's sources are not at hand")
  lines <- readLines(places[file.exists(places)][1L], encoding = "UTF-8")
  fence <- startsWith(lines, "```")
  last_fence <- c("", lines[fence])[cumsum(fence) + 1L]
  lines[last_fence == "```r" & !fence]
}

test_that("the README's code prints what the README shows, without a warning", {
  lines <- readme_examples()
  is_output <- startsWith(lines, "#>")
  expect_gt(sum(is_output), 0L)
  printed <- run_r(bquote({
    options(warn = 2L, width = 80L)
    capture.output(source(exprs = parse(text = .(lines[!is_output])), print.eval = TRUE))
  }))
  expect_identical(printed, sub("^#> ?", "", lines[is_output]))
})
