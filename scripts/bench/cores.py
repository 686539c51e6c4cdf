"""Keystream cores: throughput for a logic cell, shared adders, and the speed of bfhdl itself."""

import hashlib
import json
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

from common import BFHDL, ROOT, output_of, table, write_page
from designs import BOTH_YOSYS, SYSTEM_YOSYS, Yosys, bfhdl_luts, in_parallel, saving
from fpga import Placement, nextpnr_version, place_on_hx8k
from matplotlib import rc_context
from matplotlib.figure import Figure
from timing import duration, fastest, hardware, timed

WIDTHS = [1, 4, 8, 16]
HEADLINE_WIDTH = 16
FILTERS = {80: "--family direct --n 75", 128: "--family direct --n 119"}


def description(key_bits: int) -> Path:
    return ROOT / f"examples/cipher/cipher{key_bits}.toml"


def hand_written(width: int) -> str:
    """The 80-bit cipher from hdl_tests/baseline_core.v, as the module `core`."""
    cipher = tomllib.loads(description(80).read_text())
    length, taps = cipher["register"]["length"], cipher["filter"]["taps"]
    # baseline.v multiplies U[i] by V[i], so the reversed permutation goes into V's taps.
    first_v = len(taps) // 2 + 1
    taps = taps[:first_v] + taps[first_v:][::-1]
    values = {
        "PAD": (length, int(cipher["load"]["state"][0][::-1], 2)),
        "FEEDBACK": (length, sum(1 << at for at in cipher["register"]["feedback"])),
        "MIX": (length, sum(1 << at for at in cipher["init"]["mix"])),
        "TAPS": (16 * len(taps), sum(tap << 16 * at for at, tap in enumerate(taps))),
    }
    text = (ROOT / "hdl_tests/baseline_core.v").read_text()
    text = text.replace("module baseline_core", "module core").replace("W = 16", f"W = {width}")
    for name, (bits, value) in values.items():
        text = text.replace(f"{name} = 0", f"{name} = {bits}'h{value:x}")
    return (ROOT / "hdl_tests/baseline.v").read_text() + text


def check_the_rival() -> None:
    """Stops unless the hand-written core passes the bench, and so is the same cipher."""
    flags = ["--cipher", str(description(80)), "--width", "2", "--name", "core"]
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, "all.v"), Path(folder, "bench")
        source.write_text(hand_written(2) + output_of([BFHDL, "testbench", *flags]))
        output_of(["iverilog", "-o", program, source])
        if "PASS" not in output_of(["vvp", program]):
            raise SystemExit("the hand-written core does not give the cipher's keystream")


@dataclass(frozen=True)
class Core:
    # None for the hand-written core.
    stages: int | None
    yosys: Yosys = SYSTEM_YOSYS

    def __str__(self) -> str:
        return f"hand-written, {self.yosys}" if self.stages is None else f"--pipeline {self.stages}"


RIVALS = [Core(None, yosys) for yosys in BOTH_YOSYS]


@dataclass(frozen=True)
class Point:
    width: int
    core: Core
    placement: Placement

    def gigabits(self) -> float:
        return self.width * self.placement.megahertz / 1000

    def megabits_per_cell(self) -> float:
        return 1000 * self.gigabits() / self.placement.cells


def measure(case: tuple[int, Core]) -> Point:
    width, core = case
    chip = (ROOT / "scripts/bench/core_chip.v").read_text().replace("= 16", f"= {width}")
    if core.stages is None:
        verilog = hand_written(width)
    else:
        flags = f"--width {width} --target ice40 --pipeline {core.stages} --name core".split()
        verilog = output_of([BFHDL, "emit", "--cipher", description(80), *flags])
    return Point(width, core, place_on_hx8k(verilog + chip, "core_chip", core.yosys))


def throughput(points: list[Point]) -> str:
    rates = {(it.width, it.core): it.megabits_per_cell() for it in points}
    rows = []
    for it in points:
        rate, rivals = it.megabits_per_cell(), [rates[it.width, rival] for rival in RIVALS]
        row = [str(it.width), str(it.core), str(it.placement.cells)]
        row += [f"{it.placement.megahertz:.0f}", f"{it.gigabits():.2f}", f"{rate:.2f}"]
        ratios = [f"{rate / rival:.2f}×" for rival in [rivals[0], max(rivals)]]
        rows.append(row + (["", ""] if it.core in RIVALS else ratios))
    header = ["Width", "Core", "Logic cells", "MHz", "Gbit/s", "Mbit/s for a cell"]
    return table([*header, "Ratio, same Yosys", "Ratio, the better"], rows)


def plot(points: list[Point], picture: Path) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="logic cells", ylabel="Gbit/s")
    for core in dict.fromkeys(it.core for it in reversed(points)):
        line = [it for it in points if it.core == core]
        places = [(it.placement.cells, it.gigabits()) for it in line]
        axes.plot(*zip(*places, strict=True), marker="o", label=str(core))
        for point, place in zip(line, places, strict=True):
            axes.annotate(str(point.width), place, (5, -9), textcoords="offset points", size=8)
    axes.set(xlim=0, ylim=0, title="The 80-bit cipher on an HX8K; each point shows its width")
    axes.grid(alpha=0.3)
    axes.legend()
    with rc_context({"svg.hashsalt": "bfhdl", "svg.fonttype": "none"}):
        figure.savefig(picture, metadata={"Date": None})


def placed_cores() -> list[Point]:
    cases = [
        (width, core)
        for width in WIDTHS
        for core in [*RIVALS, *map(Core, [0, 2, 4, 6] if width == HEADLINE_WIDTH else [0, 4])]
    ]
    return in_parallel(measure, cases)


def sharing() -> str:
    rows = []
    for key_bits, function in FILTERS.items():
        for target in ["ice40", "xilinx"]:
            flags = f"--target {target} --optimize size"
            one = bfhdl_luts(f"{function} {flags}")
            cipher = ["--cipher", str(description(key_bits))]
            stats = [str(BFHDL), "stats", "--json", *cipher, *flags.split()]
            narrow, wide = (
                json.loads(output_of([*stats, "--width", width]))["circuit"]
                for width in ["16", "32"]
            )
            shared = narrow["filters"]["luts"]
            further = (wide["luts"] - narrow["luts"]) / 16
            row = [f"{key_bits}-bit", f"`{target}`", str(one), str(shared)]
            rows.append([*row, saving(shared, 16 * one), f"{further:.1f}", f"{further / one:.2f}"])
    header = ["Cipher", "Target", "One filter", "16 copies", "Saved", "A further bit"]
    return table([*header, "In filters"], rows)


def emit_speed() -> str:
    rows = []
    for width in [16, 32, 64, 128, 256]:
        row = [str(width)]
        with tempfile.TemporaryDirectory() as folder:
            file = f"{folder}/core.v"
            core = ["--cipher", str(description(128)), "--width", str(width)]
            for flags in ["", "--target ice40", "--target ice40 --pipeline 4"]:
                command = [str(BFHDL), "emit", *core, *flags.split(), "-o", file]
                run = fastest([timed(command), timed(command)])
                row.append(duration(run.seconds))
            peer = timed(["yosys", "-q", "-p", f"read_verilog {file}"])
        rows.append([*row, f"{run.seconds / peer.seconds:.2f}×"])
    header = ["Width", "Gates", "`ice40`", "`ice40`, 4 stages"]
    return table([*header, "Its time over Yosys's to read the file"], rows)


def keystream_speed() -> str:
    bits = 1 << 31
    start = time.perf_counter()
    hashlib.shake_128().digest(bits // 8)
    peer = bits / (time.perf_counter() - start)
    rows = []
    for key_bits in FILTERS:
        flags = f"--key 0x1 --iv 0x1 --bits {bits} --as raw -o /dev/null".split()
        command: list[str | Path] = [BFHDL, "keystream", "--cipher", description(key_bits), *flags]
        run = fastest(timed(command) for _ in range(2))
        rate = bits / run.seconds
        rows.append([f"{key_bits}-bit", f"{rate / 1e6:.0f}", f"{rate / peer:.2f}×"])
    return table(["Cipher", "Mbit/s", "Over SHAKE128"], rows)


def main() -> None:
    check_the_rival()
    points = placed_cores()
    plot(points, ROOT / "docs/cores.svg")
    write_page(
        "cores",
        f"""# Core benchmarks

`scripts/bench.sh cores` measures everything here in one run, and rewrites this page. The ciphers are
those of `examples/cipher/`. [Keystream cores](cores.md) explains the design.

## Keystream for a logic cell

The 80-bit cipher with `--target ice40`, on an iCE40 HX8K. The cells are those of the whole of
`scripts/bench/core_chip.v`, which shifts the key and the IV in and registers every port. The clock rate
is the estimate of nextpnr-ice40 {nextpnr_version()}, as the median of three seeds. The hand-written core is
`hdl_tests/baseline_core.v`, and passes the same bench. bfhdl's cores go through {SYSTEM_YOSYS}.
The ratios are of keystream for a cell at the same width: over the hand-written core through that Yosys,
and over the better of its two results.

{throughput(points)}

![Gbit/s against logic cells, for widths and stages](cores.svg)

## Shared adders

LUTs with `--optimize size`, as `stats` counts them. A further bit is what each adds from width 16 to
32, in the filters and the look-ahead.

{sharing()}

## The speed of bfhdl

On {hardware()}.

`emit` for the 128-bit cipher, as a whole process with its proofs and its simulation:

{emit_speed()}

`keystream --as raw` for 2^31 bits, on one core, beside the SHAKE128 of Python's `hashlib`:

{keystream_speed()}
""",
    )


if __name__ == "__main__":
    main()
