#!/usr/bin/env bash
# Places and routes both ciphers on an iCE40 HX8K, with bfhdl's filter and with the hand-written one.
# Arguments go to `bfhdl emit`: try `--optimize size`.
set -euo pipefail
cd "$(dirname "$0")/../.."
source examples/cipher/common.sh
need_tools yosys nextpnr-ice40

row() {
  printf '%-10s %-13s %6s %6s %10s %12s %7s\n' "$@"
}

# The number of cells in the synthesised chip whose type matches a pattern.
cells() {
  awk -v type="$1" '$1 ~ type { sum += $2 } END { print sum + 0 }' "$build/stat.txt"
}

# place KEY_BITS LABEL FILTER_FILE...
place() {
  local seed logic_cells median_mhz
  yosys -q -p "chparam -set KEY_BITS $1 chip; synth_ice40 -top chip -json $build/chip.json" \
    -p "tee -q -o $build/stat.txt stat" "${@:3}" "${verilog_cipher[@]}" "$here/chip.v"
  for seed in 1 2 3; do
    nextpnr-ice40 --hx8k --package ct256 --json "$build/chip.json" --seed "$seed" \
      2> "$build/seed$seed.log" || { cat "$build/seed$seed.log" >&2 && return 1; }
  done
  logic_cells=$(awk '/ICESTORM_LC: *[0-9]+\// { print $3 + 0 }' "$build/seed1.log")
  # A log gives an estimate after placing, and the final rate after routing.
  median_mhz=$(for seed in 1 2 3; do
    awk '/Max frequency/ { rate = $7 } END { print rate }' "$build/seed$seed.log"
  done | sort -n | sed -n 2p)
  row "cipher$1" "$2" "$(cells SB_LUT4)" "$(cells SB_CARRY)" "$(cells SB_DFF)" \
    "$logic_cells" "$median_mhz"
}

emit_filters v --target ice40 "$@"
row cipher filter LUT4 carry flip-flops 'logic cells' MHz
for bits in 80 128; do
  place "$bits" bfhdl "$build"/filter*.v
  place "$bits" hand-written "${handwritten_filters[@]}"
done
