# Fits real data with the kofn of one library. Usage: Rscript .ci/installed.R LIBRARY
library(kofn, lib.loc = commandArgs(trailingOnly = TRUE)[[1L]])

fans <- kofnreg(Surv(hours, status) ~ 1, survival::genfan)
print(fans)
peer <- survival::survreg(survival::Surv(hours, status) ~ 1, survival::genfan)
expected <- c(1 / peer[["scale"]], exp(coef(peer)))
stopifnot(length(coef(fans)) == 2L, abs(coef(fans) / expected - 1) < 1e-5)
