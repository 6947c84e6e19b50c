# Living beside the likelihood.model family of packages, which is optional.
#
# Two packages that export the same object do not mask each other. So kofn exports the family's
# generics and constructors where it finds them, and its own elsewhere.

# The exports that kofn shares with each package of the family.
shared_exports <- list(
  algebraic.mle = c("se", "score_val"),
  likelihood.model = c(
    "loglik", "score", "hess_loglik", "rdata", "fim", "assumptions",
    "support", "relative_likelihood", "likelihood_interval", "profile_loglik"
  ),
  dist.structure = "ncomponents",
  flexhaz = c("dfr_exponential", "dfr_weibull", "dfr_loglogistic", "dfr_gompertz")
)

#' Adopt the exports of each installed package of the family
#'
#' @param libname,pkgname Strings, the library and the name of this package.
#' @noRd
.onLoad <- function(libname, pkgname) {
  own <- asNamespace(pkgname)
  for (package in names(shared_exports)) {
    if (!requireNamespace(package, quietly = TRUE)) next
    for (name in intersect(shared_exports[[package]], getNamespaceExports(package))) {
      assign(name, getExportedValue(package, name), envir = own)
    }
  }
}

#' The NAMESPACE lines that register kofn's methods on the family's generics too
#'
#' roxygen2 calls this, so a new method needs only its plain `@export`. maskedcauses has an
#' `ncomponents()` of its own, which masks the shared one when it is attached later.
#'
#' @evalNamespace family_registrations()
#' @noRd
family_registrations <- function() {
  owners <- c(shared_exports, maskedcauses = "ncomponents")
  package <- rep(rep(names(owners), lengths(owners)), each = 2L)
  generic <- rep(unlist(owners, use.names = FALSE), each = 2L)
  class <- c("kofn", "kofn_fit")
  defined <- paste0(generic, ".", class) %in% ls(topenv())
  paste0("S3method(", package, "::", generic, ",", class, ")")[defined]
}
