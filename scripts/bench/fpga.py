"""LUTs and clock rate, beside the hand-written design."""

import re
import statistics
import subprocess
import tempfile
from pathlib import Path

from common import BFHDL, output_of, table
from designs import HEADLINE, Function, cell_counts, direct, in_parallel, netlist, yosys

SEEDS = [1, 2, 3]
OTHER_SIZES = [
    *map(direct, [51, 64, 75, 90, 119, 150, 181, 222, 301]),
    *(Function("iter", n, m) for n, m in [(80, 3), (131, 6)]),
]

HARNESS = """
module harness(input clk, input serial, input go, output reg out);
  reg [{n}-1:0] x;
  reg en;
  wire y;
  filter f({clocked}.x(x), .y(y));
  always @(posedge clk) {{x, en, out}} <= {{x[{n}-2:0], serial, go, y}};
endmodule
"""


def nextpnr_version() -> str:
    banner = subprocess.run(["nextpnr-ice40", "-V"], capture_output=True, text=True, check=True)
    return str(re.findall(r"Version ([\w.]+)", banner.stdout + banner.stderr)[0])


def ice40_cells(verilog: str) -> tuple[int, int]:
    cells = cell_counts(netlist(verilog, "synth_ice40 -top filter"))
    return cells["SB_LUT4"], cells["SB_CARRY"]


def six_input_luts(verilog: str, script: str) -> int:
    cells = cell_counts(netlist(verilog, f"{script} -flatten -top filter"))
    return sum(count for kind, count in cells.items() if re.fullmatch(r"LUT\d|\$lut", kind))


def lut_row(function: Function) -> list[str]:
    hand = function.hand_written()
    hand4, carries = ice40_cells(hand)
    hand6 = min(six_input_luts(hand, script) for script in ["synth -lut 6", "synth_xilinx"])
    ours4, _ = ice40_cells(function.generated("--target ice40 --optimize size"))
    ours6 = six_input_luts(function.generated("--target xilinx --optimize size"), "synth_xilinx")
    return [
        *[str(function), f"{hand4} (+{carries})", str(ours4), f"{1 - ours4 / hand4:.0%}"],
        *[str(hand6), str(ours6), f"{1 - ours6 / hand6:.0%}"],
    ]


def luts(functions: list[Function]) -> str:
    header = ["Function", "Hand-written LUT4 (+ carry cells)", "`ice40`", "Saved"]
    header += ["Hand-written LUT6", "`xilinx`", "Saved"]
    return table(header, in_parallel(lut_row, functions))


def megahertz(verilog: str, n: int) -> float:
    clocked = ".clk(clk), .en(en), " if "input  wire clk" in verilog else ""
    harness = HARNESS.format(n=n, clocked=clocked)
    design = yosys(verilog + harness, "synth_ice40 -top harness -json out.json", "out.json")
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        file.write(design)
        file.flush()
        place = ["nextpnr-ice40", "--hx8k", "--package", "ct256", "--json", file.name, "--seed"]
        logs = [
            subprocess.run([*place, str(seed)], capture_output=True, text=True, check=True).stderr
            for seed in SEEDS
        ]
    return statistics.median(
        float(re.findall(r"Max frequency.*?: ([\d.]+)", it)[-1]) for it in logs
    )


def clock() -> str:
    def by_hand(function: Function) -> tuple[float, int]:
        verilog = function.hand_written()
        return megahertz(verilog, function.n), ice40_cells(verilog)[0]

    hand = dict(zip(HEADLINE, in_parallel(by_hand, HEADLINE), strict=True))

    def row(case: tuple[Function, int]) -> list[str]:
        function, stages = case
        verilog = function.generated(f"--target ice40 --pipeline {stages}")
        rate, (hand_rate, hand_luts) = megahertz(verilog, function.n), hand[function]
        cells = cell_counts(netlist(verilog, "synth_ice40 -top filter"))
        return [
            *[str(function), str(stages), f"{hand_rate:.0f}", str(hand_luts), f"{rate:.0f}"],
            *[str(cells["SB_LUT4"]), str(cells["SB_DFFE"]), f"{rate / hand_rate:.2f}×"],
        ]

    cases = [(it, 0) for it in HEADLINE] + [(HEADLINE[-1], stages) for stages in [2, 4, 6, 10]]
    header = ["Function", "`--pipeline`", "Hand-written MHz", "LUTs", "`ice40` MHz", "LUTs"]
    return table([*header, "Registers", "Ratio"], in_parallel(row, cases))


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
