#!/usr/bin/env bash
# Runs benchmarks, and rewrites their pages in docs/. It installs what they need.
# Usage: scripts/bench.sh [circuits] [verify] [analysis]; with no argument, all three.
# Each takes a few minutes. `verify` and `analysis` time things, so run them on a quiet machine.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/install.sh

[ "$#" -gt 0 ] || set -- circuits verify analysis
for topic in "$@"; do
  case "$topic" in
    circuits | verify | analysis) ;;
    *)
      echo "error: there is no benchmark '$topic'; choose circuits, verify or analysis" >&2
      exit 2
      ;;
  esac
done

need_tools yosys nextpnr-ice40 /usr/share/qflow/tech/osu018/osu018_stdcells.lib:qflow-tech-osu018
need_python_packages matplotlib
cargo build --release --locked --target-dir target
for topic in "$@"; do
  python3 "scripts/bench/$topic.py"
done
