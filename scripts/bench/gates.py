"""Two-input gates, levels and standard-cell area, beside the hand-written design."""

import re
from dataclasses import dataclass
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path

from common import BFHDL, output_of, table
from designs import HEADLINE, LONG_CHAIN, Function, direct, in_parallel, netlist, yosys
from matplotlib import rc_context
from matplotlib.figure import Figure

AS_WRITTEN = "techmap; opt_clean"
TO_GATES = "synth -noabc -top filter; abc -g AND,NAND,OR,NOR,XOR,XNOR,ANDNOT,ORNOT; opt_clean"
LIBERTY = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib"
MAPPERS = ["amap,-m", "map"]
GOALS = ["none", "size", "depth"]
COLUMNS = ["Hand-written", *(f"`{goal}`" for goal in GOALS)]

PLOTTED = [direct(n) for n in [*range(3, 40, 2), *range(42, 301, 13)]]
CHAINS = [
    Function("iter", n, m)
    for n, m in [
        *[(7, 2), (8, 3), (14, 7), (21, 2), (26, 8), (44, 3), (45, 9), (64, 12), (80, 3)],
        *[(101, 41), (128, 20), (156, 100), (200, 3), (201, 30), (300, 195), (300, 87)],
    ]
]


@dataclass(frozen=True)
class Size:
    gates: int
    levels: int
    inverters: int

    def __str__(self) -> str:
        return f"{self.gates} / {self.levels}"


def size_of(verilog: str, script: str) -> Size:
    cells = netlist(verilog, script)["cells"].values()
    drivers = {cell["connections"]["Y"][0]: cell for cell in cells}
    reads = {
        net: [bits[0] for pin, bits in cell["connections"].items() if pin != "Y"]
        for net, cell in drivers.items()
    }
    levels: dict[int, int] = {}
    for net in TopologicalSorter(reads).static_order():
        fanins = reads.get(net, [])
        levels[net] = max((levels[it] for it in fanins), default=0) + (len(fanins) > 1)
    gates = sum(len(fanins) > 1 for fanins in reads.values())
    return Size(gates, max(levels.values()), len(reads) - gates)


def sizes(function: Function) -> list[Size]:
    """In the order of `COLUMNS`."""
    ours = [size_of(function.generated(f"--optimize {goal}"), AS_WRITTEN) for goal in GOALS]
    return [size_of(function.hand_written(), TO_GATES), *ours]


def headline() -> str:
    functions = [*HEADLINE, LONG_CHAIN]
    rows = [
        [str(function), *map(str, found), f"{found[2].inverters}, {found[3].inverters}"]
        for function, found in zip(functions, in_parallel(sizes, functions), strict=True)
    ]
    return table(["Function", *COLUMNS, "Inverters in `size`, `depth`"], rows)


def majority_alone() -> str:
    inputs = [3, 5, 7, 9, 11, 13, 15, 127, 1001]
    command = ["emit", "--family=maj", "--optimize=size", "--name=filter", "--n"]
    found = [size_of(output_of([BFHDL, *command, str(n)]), AS_WRITTEN) for n in inputs]
    return table(["n", *map(str, inputs)], [["Gates", *(str(it.gates) for it in found)]])


def area_and_delay(verilog: str, mapper: str) -> str:
    abc = f"abc -liberty {LIBERTY} -script +strash;dch;{mapper};topo;stime,-p"
    report = yosys(verilog, f"synth -noabc -top filter; tee -q -o out {abc}", "out")
    area, picoseconds = re.findall(r"Area = *([\d.]+).*Delay = *([\d.]+) ps", report)[0]
    return f"{float(area):.0f} / {float(picoseconds) / 1000:.1f}"


def areas() -> str:
    def row(mapper: str, function: Function) -> list[str]:
        ours = [function.generated(f"--optimize {goal}") for goal in GOALS]
        designs = [function.hand_written(), *ours]
        return [str(function), *(area_and_delay(it, mapper) for it in designs)]

    functions = [*HEADLINE, LONG_CHAIN]
    tables = [in_parallel(partial(row, mapper), functions) for mapper in MAPPERS]
    return "\n\n".join(table(["Function", *COLUMNS], rows) for rows in tables)


def spread(picture: Path) -> str:
    """Draws the plot, and lists where `depth` does not beat the hand-written design."""
    functions = [*PLOTTED, *CHAINS]
    measured = in_parallel(sizes, functions)
    plot(measured[: len(PLOTTED)], picture)
    exceptions = [
        [str(function), str(hand), str(depth)]
        for function, (hand, _, _, depth) in zip(functions, measured, strict=True)
        if depth.levels >= hand.levels or depth.gates > hand.gates
    ]
    text = (
        f"Of the {len(PLOTTED)} functions plotted and {len(CHAINS)} of the `iter` family with 1 to "
        f"{max(it.m // 2 for it in CHAINS)} Steps, `depth` has fewer levels than the hand-written "
        f"design, and no more gates, in {len(functions) - len(exceptions)}."
    )
    if exceptions:
        text += " The exceptions:\n\n" + table(["Function", "Hand-written", "`depth`"], exceptions)
    return text


def plot(measured: list[list[Size]], picture: Path) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for position, quantity in enumerate(["gates", "levels"], start=1):
        axes = figure.add_subplot(1, 2, position, xlabel="n", ylabel=quantity)
        for column, name in enumerate(COLUMNS):
            values = [getattr(found[column], quantity) for found in measured]
            axes.plot([it.n for it in PLOTTED], values, label=name.strip("`").lower())
        axes.set_ylim(bottom=0)
        axes.grid(alpha=0.3)
        axes.legend()
    with rc_context({"svg.hashsalt": "bfhdl", "svg.fonttype": "none"}):
        figure.savefig(picture, metadata={"Date": None})
