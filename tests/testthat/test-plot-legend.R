test_that("a legend takes a free corner, and leaves the plot where none is free", {
  withr::local_pdf(NULL)
  keys <- legend_key(c("one", "two", "three"), "black")
  box_among <- function(x, y) {
    plot(0:1, 0:1, type = "n")
    draw_legend(keys, x, y, c("topleft", "topright"))
  }
  expect_lt(box_among(0.95, 0.95)$left, 0.1)
  expect_gt(box_among(0.05, 0.95)$left, 0.5)
  above <- box_among(c(0.05, 0.95), c(0.95, 0.95))
  expect_gte(above$top - above$h, par("usr")[4] - 1e-9)

  par(mar = c(4, 4, 1, 1))
  expect_lt(box_among(c(0.05, 0.95), c(0.95, 0.95))$top, par("usr")[4])
})
