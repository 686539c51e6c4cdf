"""Measures gates, area, LUTs and clock rate beside the hand-written design."""

import fpga
import gates
from common import ROOT, write_page, yosys_version
from designs import HEADLINE


def main() -> None:
    page = PAGE.format(
        yosys=yosys_version(),
        nextpnr=fpga.nextpnr_version(),
        to_gates=gates.TO_GATES.replace(" -top filter", ""),
        headline=gates.headline(),
        majority=gates.majority_alone(),
        spread=gates.spread(ROOT / "docs/gates.svg"),
        areas=gates.areas(),
        luts=fpga.luts(HEADLINE),
        other_luts=fpga.luts(fpga.OTHER_SIZES),
        clock=fpga.clock(),
        voter=fpga.voter(),
    )
    write_page("circuits", page)


PAGE = """\
# Circuit benchmarks

`scripts/bench.sh circuits` measures everything here in one run, with {yosys} and nextpnr-ice40
{nextpnr}, and rewrites this page. No figure depends on the computer's speed. The hand-written design
is `hdl_tests/baseline.v`. [Gate circuits](circuits.md) and [FPGAs](fpga.md) say what to pick.

## Gates and levels

Two-input gates / levels, inverters aside. bfhdl's are counted on the emitted Verilog after `techmap;
opt_clean`, which turns an XNOR into an XOR and an inverter. The hand-written design goes through
`{to_gates}`.

{headline}

`--family maj --optimize size`:

{majority}

![Gates and levels against n, for the direct family](gates.svg)

{spread}

## Standard cells

Area in µm² / delay in ns, after `synth -noabc` and ABC's mapping to the OSU 0.18 µm library, with no
wires, buffers or sizing. The first table maps for area (`strash; dch; amap -m`), the second for delay
(`strash; dch; map`). ABC restructures the logic, and uses no full-adder cell.

{areas}

## LUTs

What is left after `synth_ice40` or `synth_xilinx`, with `--optimize size`. The hand-written LUT6
count is the better of `synth -lut 6` and `synth_xilinx`, and leaves out carry cells and wide
multiplexers, of which bfhdl uses none.

{luts}

Other sizes. From k = 25 up, the least saving found in LUT6 is at k = 31, where the count fills its
bits exactly and Yosys does unusually well:

{other_luts}

## Clock rate

On an iCE40 HX8K, between a shift register and an output register, as nextpnr estimates it: the median
of three seeds. bfhdl's circuit is `--target ice40` with the default goal, and `en` comes from a
register.

{clock}

## The EPFL voter

`--family maj --n 1001 --target lut6` is the `voter` of the EPFL benchmark suite. ABC's `print_stats`
counts the BLIF:

{voter}

The suite's listed records are 1145 LUTs for size, and 1325 LUTs in 11 levels for depth. Submissions
not yet accepted there claim 992 LUTs, and 1000 LUTs in 10 levels. Those figures are quoted, not
measured here. bfhdl builds its network from the function and not from the suite's
netlist, and has not been submitted.
"""

if __name__ == "__main__":
    main()
