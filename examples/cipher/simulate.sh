#!/usr/bin/env bash
# Checks both ciphers against their known keystreams, in Icarus and in GHDL.
# Arguments go to `bfhdl emit`: try `--optimize size` or `--target lut4`.
set -euo pipefail
cd "$(dirname "$0")/../.."
source examples/cipher/common.sh
need_tools iverilog ghdl

# icarus KEY_BITS FILTER_FILE...
icarus() {
  iverilog -s cipher_tb -o "$build/bench" \
    -Pcipher_tb.KEY_BITS="$1" -Pcipher_tb.FILE="\"keystreams$1.txt\"" \
    "${@:2}" "${verilog_cipher[@]}" "$here/cipher_tb.v"
  (cd "$build" && vvp bench)
}

cp "$here"/keystreams*.txt "$build"
emit_filters v "$@"
emit_filters vhd "$@"
ghdl -a --workdir="$build" "$build"/filter*.vhd "$here"/cipher{_state,80,128,_tb}.vhd

for bits in 80 128; do
  printf '%-40s' "cipher$bits, Verilog"
  icarus "$bits" "$build"/filter*.v
  printf '%-40s' "cipher$bits, VHDL"
  (cd "$build" && ghdl --elab-run cipher_tb -gKEY_BITS="$bits" -gFILE_NAME="keystreams$bits.txt")
  printf '%-40s' "cipher$bits, Verilog, hand-written filter"
  icarus "$bits" "${handwritten_filters[@]}"
done
