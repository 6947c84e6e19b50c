library(testthat)
library(kofn)

test_check("kofn")
