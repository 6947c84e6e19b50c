# Runs the R tests on the installed package, and closes with a count in the form that cargo uses.
Sys.setenv(NOT_CRAN = "true")
tests <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "kofn", load_package = "installed", stop_on_failure = FALSE,
  reporter = testthat::SummaryReporter[["new"]](show_praise = FALSE, max_reports = 100L)
))

failed <- tests[["failed"]] > 0L | tests[["error"]]
skipped <- tests[["skipped"]] & !failed
cat(sprintf(
  "test result: %s. %d passed; %d failed; %d skipped\n",
  if (any(failed)) "FAILED" else "ok", sum(!failed & !skipped), sum(failed), sum(skipped)
))
quit(status = any(failed))
