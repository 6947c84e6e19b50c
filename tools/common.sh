# What the project's commands share. Each sources this file, and then runs from the checkout's top.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

root=$PWD
build=$root/.build
library=$build/library
mkdir -p "$library"

export PATH=$PATH:$HOME/.cargo/bin
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$build/target}
export R_LIBS=$library${R_LIBS:+:$R_LIBS}

# Optional: published data sets, the benchmark's workloads, and CRAN packages that Debian lacks.
if [ -z "${KOFN_SHARED:-}" ] && [ -f ../shared/workloads.R ]; then
  KOFN_SHARED=$(cd ../shared && pwd)
  export KOFN_SHARED
fi
[ -z "${KOFN_CRAN:-}" ] || R_LIBS=$R_LIBS:$KOFN_CRAN/stack

# prepare COMMAND: installs what that command needs.
prepare() {
  tools/setup "$1"
  # R sets these during an installation. Cargo rebuilds extendr whenever they change.
  R_HOME=$(R RHOME)
  R_INCLUDE_DIR=$(Rscript -e 'cat(R.home("include"))')
  export R_HOME R_INCLUDE_DIR
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" >&2; return 1; }
}

# Installs the checkout into .build/library.
install_kofn() {
  echo "Building kofn. The first build takes a few minutes." >&2
  quietly R CMD INSTALL --clean --library="$library" .
}

# Installs kofn 0.4.0 and the likelihood.model family, unless KOFN_CRAN names their folder already.
install_cran() {
  [ -z "${KOFN_CRAN:-}" ] || return 0
  if [ -z "${KOFN_SHARED:-}" ]; then
    echo "This needs kofn 0.4.0: set KOFN_SHARED to the folder that holds cran/install." >&2
    return 1
  fi
  export KOFN_CRAN=${XDG_CACHE_HOME:-$HOME/.cache}/kofn/cran
  mkdir -p "$KOFN_CRAN"
  bash "$KOFN_SHARED/cran/install" "$KOFN_CRAN"
  R_LIBS=$R_LIBS:$KOFN_CRAN/stack
}

# copy_sources FOLDER: makes FOLDER a copy of the checkout, without its history and builds.
copy_sources() {
  rm -rf "$1"
  mkdir -p "$1"
  tar -cf - --exclude=./.git --exclude=./.build --exclude=./src/rust/target . | tar -xf - -C "$1"
}
