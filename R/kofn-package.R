#' @aliases kofn-package NULL
#' @keywords internal
"_PACKAGE"
