"""Area and delay in standard cells, beside the hand-written design."""

import gzip
import re
from dataclasses import dataclass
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
class Mapping:
    area: float
    nanoseconds: float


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

    def cell_area(self, cell: str) -> float:
        pattern = rf'\bcell\s*\(\s*"?{cell}"?\s*\).*?\barea\s*:\s*([\d.]+)'
        return float(re.findall(pattern, self.text, re.DOTALL)[0])

    def nand_area(self) -> float:
        """One gate equivalent."""
        return self.map(NAND, ["amap"])[0].area

    def map(
        self, verilog: str, flows: list[str], yosys: Yosys = SYSTEM_YOSYS, full_adders: bool = False
    ) -> list[Mapping]:
        """The result of each of ABC's `flows`. Full-adder cells count for area, not for delay."""
        runs = "restore\n".join(f"backup; {flow}; topo; stime -p\n" for flow in flows)
        script = "synth -noabc -top filter; "
        script += "extract_fa -fa; opt_clean; " if full_adders else ""
        script += "tee -q -o out abc -liberty cells.lib -script flows.abc; "
        script += "tee -q -a out select -count t:$fa"
        report = yosys.run(
            verilog, script, {"cells.lib": self.text, "flows.abc": f"strash\n{runs}"}
        )
        found = re.findall(r"Area = *([\d.]+).*Delay = *([\d.]+) ps", report)
        if len(found) != len(flows):
            raise SystemExit(f"ABC could not map to {self.name}:\n{report}")
        adders = int(re.findall(r"(\d+) objects", report)[-1])
        extra = adders * self.cell_area(OSU018_FULL_ADDER) if adders else 0
        return [Mapping(float(area) + extra, float(delay) / 1000) for area, delay in found]


def least_area(library: Library, full_adders: bool = False) -> str:
    unit = library.nand_area()

    def row(function: Function) -> list[str]:
        hand, ours = function.hand_written(), function.generated("--optimize area")
        rivals = [library.map(hand, AREA_FLOWS, yosys, full_adders) for yosys in BOTH_YOSYS]
        mapped = library.map(ours, AREA_FLOWS, SYSTEM_YOSYS, full_adders)
        best_rival = min(mapping.area for flows in rivals for mapping in flows)
        cells = [str(function), f"{best_rival / unit:.0f}"]
        for area in [mapped[AREA_FLOWS.index(USUAL_FLOW)].area, min(it.area for it in mapped)]:
            cells += [f"{area / unit:.0f}", saving(area, best_rival)]
        return cells

    header = ["Function", "Hand-written, best flow", "`area`, first flow", "Saved"]
    return table([*header, "`area`, best flow", "Saved"], in_parallel(row, FUNCTIONS))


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
        rivals = [library.map(function.hand_written(), flows, yosys) for yosys in BOTH_YOSYS]
        hand = [
            min((it[0] for it in rivals), key=lambda it: it.area),
            min((it[1] for it in rivals), key=lambda it: it.nanoseconds),
        ]
        ours = [library.map(function.generated(f"--optimize {goal}"), flows) for goal in names]
        return [
            [str(function), *(f"{it.area / unit:.0f} / {it.nanoseconds:.1f}" for it in designs)]
            for designs in zip(hand, *ours, strict=True)
        ]

    header = ["Function", "Hand-written", *(f"`{goal}`" for goal in names)]
    by_flow = zip(*in_parallel(rows, FUNCTIONS), strict=True)
    return "\n\n".join(table(header, list(flow_rows)) for flow_rows in by_flow)
