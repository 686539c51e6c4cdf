# shellcheck shell=bash
# What both scripts need. They source this from the repository's root, and work in $build.
source scripts/install.sh

here=$PWD/examples/cipher
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT

# shellcheck disable=SC2034 # read by the scripts that source this file
{
  verilog_cipher=("$here"/cipher_state.v "$here"/cipher{80,128}.v)
  handwritten_filters=("$here"/handwritten_filters.v hdl_tests/baseline.v)
}

# The binary that $BFHDL names, or else this checkout's.
bfhdl() {
  if [ -n "${BFHDL:-}" ]; then
    command "$BFHDL" "$@"
  else
    cargo run --release --quiet -- "$@"
  fi
}

# emit_filters EXTENSION [FLAG...] writes $build/filter80.EXTENSION and $build/filter128.EXTENSION.
emit_filters() {
  local filter=(emit --family direct --m 0 --perm reverse "${@:2}")
  bfhdl "${filter[@]}" --n 75 --name filter80 -o "$build/filter80.$1"
  bfhdl "${filter[@]}" --n 119 --name filter128 -o "$build/filter128.$1"
}
