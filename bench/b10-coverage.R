# How often do 95% bounds for a system's B10 life hold the true one?
#
# Usage: Rscript bench/b10-coverage.R [samples]
#
# Each sample is 200 systems of two Weibull components in series. The component that did not end a
# system joins its candidate causes with chance 0.3. The script fails unless the profile bounds
# cover 93 to 97% of the samples.

library(kofn)

samples <- as.integer(c(commandArgs(trailingOnly = TRUE), 5000L)[1L])
shapes <- c(1.5, 2.5)
scales <- c(1000, 800)
model <- kofn(k = 1, m = 2, component = dfr_weibull(), cause = "x")
draw <- rdata(model)
fitter <- fit(model)

# In series the cumulative hazards add.
shortfall <- function(t) sum((t / scales)^shapes) + log(0.9)
b10 <- uniroot(shortfall, c(0, max(scales)), tol = 1e-10)[["root"]]

#' Simulate one sample, and say on which side of each interval the true life lies
#'
#' @return A named integer vector: -1 below, 0 inside, 1 above, and `NA` without bounds.
sides <- function() {
  fitted <- fitter(draw(c(rbind(shapes, scales)), n = 200L, p_mask = 0.3))
  vapply(c(profile = "profile", wald = "wald"), function(interval) {
    bounds <- predict(fitted, type = "quantile", p = 0.1, interval = interval)
    (b10 > bounds[["upper"]]) - (b10 < bounds[["lower"]])
  }, 0L)
}

set.seed(1)
seconds <- system.time(found <- replicate(samples, sides()))[["elapsed"]]
share <- function(side) rowSums(found == side, na.rm = TRUE) / samples
coverage <- share(0L)

cat(sprintf("True B10 life %.2f; %d samples in %.0f s\n", b10, samples, seconds))
print(data.frame(
  coverage, error = sqrt(coverage * (1 - coverage) / samples),
  truth_below = share(-1L), truth_above = share(1L), no_bounds = rowSums(is.na(found))
), digits = 3L)
if (abs(coverage[["profile"]] - 0.95) > 0.02) stop("Profile coverage is outside 93 to 97%.")
