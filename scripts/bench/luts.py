"""LUTs and two-output LUT sites, beside the hand-written design."""

import re
import tempfile
from itertools import combinations
from pathlib import Path

import networkx  # type: ignore[import-untyped]
from common import BFHDL, output_of, table
from designs import (
    BOTH_YOSYS,
    HEADLINE,
    SYSTEM_YOSYS,
    Function,
    Module,
    Yosys,
    bfhdl_luts,
    cell_counts,
    direct,
    in_parallel,
    netlist,
    saving,
)

# At n = 64 the count of 31 bits fills its five bits exactly, and Yosys does unusually well.
FUNCTIONS = [*HEADLINE, direct(64)]
LUT6_FLOWS = ["synth -lut 6", "synth_xilinx", "synth_xilinx -nowidelut"]
# Two functions fit one LUT6_2 if they read at most this many nets between them.
PAIRED_INPUTS = 5
# LUTs of the PoC library's bit counter, by the number of bits. Quoted, not measured.
POC_COUNTERS = {50: 38, 128: 102}


def ice40_cells(verilog: str, yosys: Yosys = SYSTEM_YOSYS) -> tuple[int, int]:
    """LUTs and carry cells."""
    cells = cell_counts(netlist(verilog, "synth_ice40 -top filter", yosys))
    return cells["SB_LUT4"], cells["SB_CARRY"]


def lut_inputs(module: Module) -> list[set[int]]:
    """The nets that each LUT reads. Yosys numbers nets, and writes constants as strings."""
    return [
        {
            net
            for pin, nets in cell["connections"].items()
            for net in nets
            if cell["port_directions"][pin] == "input" and isinstance(net, int)
        }
        for cell in module["cells"].values()
        if re.fullmatch(r"LUT\d|LUT6_2|\$lut", cell["type"])
    ]


def ideal_sites(luts: list[set[int]]) -> int:
    """The sites left by a maximum matching of the LUTs that could share one."""
    fitting = networkx.Graph(
        (first, second)
        for first, second in combinations(range(len(luts)), 2)
        if len(luts[first] | luts[second]) <= PAIRED_INPUTS
    )
    return len(luts) - len(networkx.max_weight_matching(fitting, maxcardinality=True))


def xilinx_sites(verilog: str) -> int:
    return len(lut_inputs(netlist(verilog, "synth_xilinx -flatten -top filter")))


def four_inputs() -> str:
    def row(function: Function) -> list[str]:
        hand, carries = min(ice40_cells(function.hand_written(), yosys) for yosys in BOTH_YOSYS)
        ours, _ = ice40_cells(function.generated("--target ice40 --optimize size"))
        return [str(function), f"{hand} (+{carries})", str(ours), saving(ours, hand)]

    header = ["Function", "Hand-written LUT4 (+ carry cells)", "`ice40`", "Saved"]
    return table(header, in_parallel(row, FUNCTIONS))


def six_inputs() -> str:
    def row(function: Function) -> list[str]:
        rivals = [
            lut_inputs(netlist(function.hand_written(), f"{flow} -flatten -top filter", yosys))
            for yosys in BOTH_YOSYS
            for flow in LUT6_FLOWS
        ]
        hand_luts, hand_sites = min(map(len, rivals)), min(map(ideal_sites, rivals))
        luts = bfhdl_luts(f"{function.flags()} --target lut6 --optimize size")
        sites = xilinx_sites(function.generated("--target xilinx --optimize size"))
        return [
            *[str(function), str(hand_luts), str(luts), saving(luts, hand_luts)],
            *[str(hand_sites), str(sites), saving(sites, hand_sites)],
        ]

    header = ["Function", "Hand-written LUT6", "`lut6`", "Saved"]
    header += ["Hand-written sites, paired ideally", "`xilinx`", "Saved"]
    return table(header, in_parallel(row, FUNCTIONS))


def counters() -> str:
    rows = []
    for bits, quoted in POC_COUNTERS.items():
        flags = f"--family maj --n {bits} --target xilinx --optimize size --name filter"
        sites = xilinx_sites(output_of([BFHDL, "emit", *flags.split()]))
        rows.append([str(bits), str(quoted), str(sites)])
    return table(["Bits", "PoC counter, quoted", "`xilinx` majority"], rows)


def voter() -> str:
    rows = []
    for goal in ["size", "depth"]:
        with tempfile.TemporaryDirectory() as folder:
            blif = Path(folder, "voter.blif")
            flags = f"--family maj --n 1001 --target lut6 --optimize {goal}"
            output_of([BFHDL, "emit", *flags.split(), "-o", blif])
            report = output_of(["yosys-abc", "-c", f"read_blif {blif}; print_stats"])
        rows.append([f"`{goal}`", *re.findall(r"nd = *(\d+).*lev = *(\d+)", report)[0]])
    return table(["`--optimize`", "LUTs", "Levels"], rows)
