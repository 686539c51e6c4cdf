#!/usr/bin/env python3
"""Times bfhdl's proofs and `emit` beside ABC and Yosys, and rewrites docs/benchmarks-verify.md.

It builds bfhdl, needs Linux and Yosys with its ABC, and takes about three minutes.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bench_analysis import BFHDL, ROOT, duration, hardware, table

REPEATS = 5
TIMED_OUT = 124
TO_AIGER = "synth -flatten -auto-top; aigmap; write_aiger -symbols"


@dataclass(frozen=True)
class Timing:
    """One whole process. Its output is `None` if it was stopped at its time limit."""

    seconds: float
    mebibytes: int
    output: str | None


def timed(command: Sequence[str | Path]) -> Timing:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=output).pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        text = {0: output.read(), TIMED_OUT: None}
    if (code := os.waitstatus_to_exitcode(status)) not in text:
        sys.exit(f"{command} exited with status {code}")
    return Timing(seconds, usage.ru_maxrss // 1024, text[code])


def bfhdl(args: str, repeats: int = REPEATS) -> Timing:
    runs = [timed([BFHDL, *args.split()]) for _ in range(repeats)]
    return min(runs, key=lambda one: one.seconds)


def prove(args: str) -> float:
    return bfhdl(f"verify --require-proof {args}").seconds


def yosys(script: str) -> Timing:
    return timed(["yosys", "-q", "-p", script])


def hand_written(n: int, m: int, iterated: bool = False) -> str:
    parameters = f"-set N {n} -set M {m} -set ITER {int(iterated)}"
    return f'read_verilog "{ROOT}/hdl_tests/baseline.v"; chparam {parameters} baseline'


def beside_abc(abc_limit: int) -> str:
    rows = []
    for n, m in [(57, 0), (102, 1), (257, 0)]:
        function = f"--family direct --n {n} --m {m}"
        bfhdl(f"emit {function} --optimize size -o ours.v", repeats=1)
        yosys(f"read_verilog ours.v; {TO_AIGER} ours.aig")
        yosys(f"{hand_written(n, m)}; {TO_AIGER} hand.aig")
        each = [prove(f"{function} --netlist {name}.aig") for name in ["hand", "ours"]]
        row = [str(n), *map(duration, [*each, sum(each)]), "not run", ""]
        if n <= 102:
            abc = timed(["timeout", str(abc_limit), "yosys-abc", "-c", "cec hand.aig ours.aig"])
            ratio = f"{abc.seconds / sum(each):.0f}×"
            if "NOT EQUIVALENT" in (abc.output or ""):
                sys.exit(f"ABC refutes what bfhdl proved at n = {n}")
            elif "Networks are equivalent" in (abc.output or ""):
                row[-2:] = [duration(abc.seconds), ratio]
            else:
                row[-2:] = [f"no answer after {abc.seconds:.0f} s", f"over {ratio}"]
        rows.append(row)
    return table(["n", "Hand-written", "bfhdl's", "Both", "ABC `cec`", "Speed-up"], rows)


def own_circuits() -> str:
    cases = [
        "--family direct --n 1025",
        "--family direct --n 1025 --optimize size",
        "--family direct --n 1025 --target lut6 --pipeline 4",
        "--family iter --n 1025 --m 201",
        "--family iter --n 30 --exhaustive",
        "--family iter --n 30 --exhaustive --target lut6",
    ]
    return table(["`verify`", "Time"], [[f"`{case}`", duration(prove(case))] for case in cases])


def emit(flags: str, repeats: int) -> Timing:
    timing = bfhdl(f"emit {flags} -o out.v", repeats)
    with open("out.v") as file:
        if "proved" not in file.read(4096):
            sys.exit(f"emit {flags} wrote a circuit that is not proved")
    return timing


def beside_yosys() -> str:
    rows = []
    for family, n, m in [("iter", 30, 3), ("direct", 1025, 0)]:
        ours = emit(f"--family {family} --n {n} --m {m}", REPEATS).seconds
        design = hand_written(n, m, family == "iter")
        peer = yosys(f"{design}; synth -top baseline; write_verilog peer.v").seconds
        rows.append([f"{family}, n = {n}", duration(ours), duration(peer), f"{peer / ours:.0f}×"])
    return table(["Function", "`emit`", "Yosys", "Speed-up"], rows)


def growth() -> str:
    rows = []
    for flags in ["--optimize depth", "--optimize size", "--target lut6"]:
        small, large = (emit(f"--family direct --n {n} {flags}", 3) for n in [20_001, 200_001])
        rows.append(
            [
                f"`{flags}`",
                *(f"{duration(one.seconds)}, {one.mebibytes} MiB" for one in [small, large]),
                f"{large.seconds / small.seconds:.1f}×",
                f"{large.mebibytes / small.mebibytes:.1f}×",
            ]
        )
    return table(["`direct`", "n = 20,001", "n = 200,001", "Time grows", "Memory grows"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--abc-limit", type=int, default=60, help="seconds for each run of ABC")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/benchmarks-verify.md")
    args = parser.parse_args()
    output = args.output.resolve()
    subprocess.run(["cargo", "build", "--release", "--target-dir", "target"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        page = PAGE.format(
            hardware=hardware(),
            yosys=subprocess.check_output(["yosys", "-V"], text=True).strip(),
            repeats=REPEATS,
            own=own_circuits(),
            emit=beside_yosys(),
            growth=growth(),
            abc=beside_abc(args.abc_limit),
        )
    output.write_text(page)


PAGE = """\
# Speed of `verify` and `emit`

`python3 scripts/bench_verify.py` measures everything here and rewrites this page.
[Verification](verification.md) explains the checks.

- Hardware: {hardware}.
- Peers: {yosys} and its ABC, run once each.
- A bfhdl time is the whole process, the best of {repeats} runs. The script stops unless every
  verdict is `proved`.

## Netlists from Yosys, beside ABC

Yosys synthesises two circuits for `--family direct` to AIGER: `hdl_tests/baseline.v`, and bfhdl's
with `--optimize size`. ABC's `cec` compares one with the other. `verify --netlist` proves each
equal to the definition, and the speed-up counts both of its runs.

{abc}

## bfhdl's own circuits

Each time includes building the circuit.

{own}

## `emit`, with its proof

Yosys runs `synth` on the hand-written design and writes Verilog, and proves nothing.

{emit}

At large n, the best of three runs. Peak memory is never shown below the 15 MiB or so of the script.

{growth}
"""

if __name__ == "__main__":
    main()
