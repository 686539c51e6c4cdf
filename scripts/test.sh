#!/usr/bin/env bash
# Installs the tools that the tests drive, then runs every test.
# Arguments go to `cargo test`: try `scripts/test.sh --test hdl cipher`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/install.sh

need_tools iverilog ghdl verilator yosys dot:graphviz make g++ \
  /usr/share/qflow/tech/osu018/osu018_stdcells.lib:qflow-tech-osu018
need_python_packages 'fusesoc>=2.4,<3'
cargo test --locked --no-fail-fast "$@"
[ "$#" -eq 0 ] || exit 0

# The README's way to install, then the tests at 32 variables, which need that optimised build.
prefix=$(mktemp -d)
trap 'rm -rf "$prefix"' EXIT
PATH="$prefix/bin:$PATH" cargo install --locked --path . --root "$prefix"
(cd "$prefix" && bin/bfhdl emit --family iter --n 30 > f.v && yosys -q -p 'read_verilog f.v; stat')
BFHDL_UNDER_TEST="$prefix/bin/bfhdl" cargo test --locked --test analyze -- --ignored
