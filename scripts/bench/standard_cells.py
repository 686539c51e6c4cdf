"""Area and delay in standard cells, beside the hand-written design."""

import gzip
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from common import table
from designs import (
    BOTH_YOSYS,
    HEADLINE,
    LONG_CHAIN,
    SYSTEM_YOSYS,
    Function,
    Yosys,
    in_parallel,
    saving,
)

FUNCTIONS = [*HEADLINE, LONG_CHAIN]
OSU018 = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
OSU018_FULL_ADDER = "FAX1"

TO_GATES = "synth -noabc -top filter"
USUAL_FLOW = "dch; amap -m"
AREA_FLOWS = [
    USUAL_FLOW,
    "amap -m",
    "amap -m -x",
    "dch; amap -m -x",
    "dch; amap -m -x -F 20",
    "dc2; dc2; dch; amap -m -F 20",
]
DELAY_FLOW = "dch; map"
NAND = "module filter(input a, input b, output y); assign y = ~(a & b); endmodule"


@dataclass(frozen=True)
class Library:
    name: str
    text: str

    @staticmethod
    def read(path: Path) -> "Library":
        data = path.read_bytes()
        text = (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode("latin-1")
        name = re.search(r'\blibrary\s*\(\s*"?([^\s")]+)', text)
        if name is None:
            raise SystemExit(f"{path} is not a Liberty file: it has no `library` group")
        return Library(name[1], text)

    @cached_property
    def cell_areas(self) -> dict[str, float]:
        pattern = r'\bcell\s*\(\s*"?([^\s")]+).*?\barea\s*:\s*"?([\d.]+)'
        return {cell: float(area) for cell, area in re.findall(pattern, self.text, re.DOTALL)}

    def nand_area(self) -> float:
        """One gate equivalent."""
        return self.areas(NAND, ["amap"])[0]

    def abc(
        self, verilog: str, yosys: Yosys, before: str, flows: list[str], after: str = ""
    ) -> str:
        """ABC's log of every flow, each on the same input, and what `after` adds to `out`."""
        runs = "restore\n".join(f"backup; {flow}\n" for flow in flows)
        script = f"{before}; tee -q -o out abc -liberty cells.lib -script flows.abc; {after}"
        return yosys.run(verilog, script, {"cells.lib": self.text, "flows.abc": f"strash\n{runs}"})

    def areas(
        self, verilog: str, flows: list[str], yosys: Yosys = SYSTEM_YOSYS, full_adders: bool = False
    ) -> list[float]:
        # The newer Yosys does not log what ABC prints, so the cells are counted in ABC's netlists.
        written = [f"{flow}; write_blif {index}.blif" for index, flow in enumerate(flows)]
        collect = "; ".join(f"write_file -a out {index}.blif" for index in range(len(flows)))
        before = TO_GATES + ("; extract_fa -fa; opt_clean" if full_adders else "")
        after = f"tee -q -o out select -count t:$fa; {collect}"
        count, *netlists = self.abc(verilog, yosys, before, written, after).split("\n.model")
        adders = [OSU018_FULL_ADDER] * int(count.split()[0])
        cells = [adders + re.findall(r"^\.gate +(\S+)", it, re.MULTILINE) for it in netlists]
        if len(cells) != len(flows) or not all(cells):
            raise SystemExit(f"ABC could not map to the library {self.name}")
        return [sum(self.cell_areas[cell] for cell in netlist) for netlist in cells]

    def areas_and_delays(self, verilog: str, flows: list[str]) -> list[tuple[float, float]]:
        """Delays are in nanoseconds."""
        log = self.abc(verilog, SYSTEM_YOSYS, TO_GATES, [f"{it}; topo; stime -p" for it in flows])
        found = re.findall(r"Area = *([\d.]+).*Delay = *([\d.]+) ps", log)
        return [(float(area), float(delay) / 1000) for area, delay in found]


def least_area(library: Library, full_adders: bool = False) -> str:
    unit = library.nand_area()

    def row(function: Function) -> list[str]:
        hand, ours = function.hand_written(), function.generated("--optimize area")
        rivals = [library.areas(hand, AREA_FLOWS, yosys, full_adders) for yosys in BOTH_YOSYS]
        mapped = library.areas(ours, AREA_FLOWS, SYSTEM_YOSYS, full_adders)
        cells = [str(function)]
        for tried in [1, len(AREA_FLOWS)]:
            area, rival = min(mapped[:tried]), min(min(it[:tried]) for it in rivals)
            cells += [f"{rival / unit:.0f}", f"{area / unit:.0f}", saving(area, rival)]
        return cells

    header = ["Function", "First flow: hand-written", "`area`", "Saved"]
    header += ["Best flow: hand-written", "`area`", "Saved"]
    return table(header, in_parallel(row, FUNCTIONS))


def least_areas(libraries: list[Library]) -> str:
    return "\n\n".join(
        f"`{it.name}`, whose NAND has the area {it.nand_area():g}:\n\n{least_area(it)}"
        for it in libraries
    )


def goals(library: Library) -> str:
    """Area and delay of every goal: a table for the usual area flow, and one for the delay flow."""
    names, flows, unit = (
        ["area", "none", "size", "depth"],
        [USUAL_FLOW, DELAY_FLOW],
        library.nand_area(),
    )

    def rows(function: Function) -> list[list[str]]:
        ours = [function.generated(f"--optimize {goal}") for goal in names]
        mapped = [library.areas_and_delays(it, flows) for it in [function.hand_written(), *ours]]
        return [
            [str(function), *(f"{area / unit:.0f} / {delay:.1f}" for area, delay in designs)]
            for designs in zip(*mapped, strict=True)
        ]

    header = ["Function", "Hand-written", *(f"`{goal}`" for goal in names)]
    by_flow = zip(*in_parallel(rows, FUNCTIONS), strict=True)
    return "\n\n".join(table(header, list(flow_rows)) for flow_rows in by_flow)
