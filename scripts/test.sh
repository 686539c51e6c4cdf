#!/usr/bin/env bash
# Installs the tools that the tests drive, then runs every test.
# Arguments go to `cargo test`: try `scripts/test.sh --test hdl cipher`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/install.sh

need_tools iverilog ghdl verilator yosys dot:graphviz make g++
need_python_packages 'fusesoc>=2.4,<3'
cargo test --locked --no-fail-fast "$@"
