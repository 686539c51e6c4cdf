#!/bin/sh
# FuseSoC can only run a file that lies beside the core.
if ! command -v bfhdl > /dev/null; then
  echo "error: bfhdl is not on the PATH; install it with cargo install" >&2
  exit 2
fi
exec bfhdl fusesoc "$@"
