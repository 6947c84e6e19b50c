# Credits the vendored crates in an unpacked release.
# Usage: cargo metadata --format-version 1 | Rscript tools/credits.R PACKAGE_FOLDER
setwd(commandArgs(trailingOnly = TRUE)[[1L]])

crates <- jsonlite::parse_json(file("stdin"), simplifyVector = TRUE)[["packages"]]
crates <- crates[!is.na(crates[["source"]]), ]
stopifnot("A crate states no licence." = !anyNA(crates[["license"]]))

titles <- paste(crates[["name"]], crates[["version"]])
authors <- vapply(crates[["authors"]], function(names) toString(sub(" *<.*>", "", names)), "")
authors <- ifelse(nzchar(authors), authors, paste("the", crates[["name"]], "developers"))

dir.create("inst", showWarnings = FALSE)
writeLines(
  c("Authors of the Rust crates in src/rust/vendor.tar.xz", "", paste0(titles, ": ", authors)),
  "inst/AUTHORS"
)
writeLines(
  c(
    "kofn is under the MIT licence. The Rust crates in src/rust/vendor.tar.xz are under the",
    "licences below. Their authors are in inst/AUTHORS.",
    "",
    paste0(titles, ": ", crates[["license"]])
  ),
  "LICENSE.note"
)
write("Copyright: See inst/AUTHORS for the bundled Rust crates.", "DESCRIPTION", append = TRUE)
