"""The designs that the circuit benchmarks compare, and the way into Yosys."""

import json
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from pathlib import Path
from typing import Any, TypeVar

from common import BFHDL, ROOT, output_of

T = TypeVar("T")
R = TypeVar("R")
Module = dict[str, Any]


@dataclass(frozen=True)
class Function:
    family: str
    n: int
    m: int

    def __str__(self) -> str:
        return f"{self.family} n={self.n} m={self.m}"

    def flags(self) -> str:
        return f"--family {self.family} --n {self.n} --m {self.m}"

    def generated(self, flags: str) -> str:
        """bfhdl's Verilog, as the module `filter`."""
        return output_of([BFHDL, "emit", "--name", "filter", *f"{self.flags()} {flags}".split()])

    def hand_written(self) -> str:
        """The hand-written Verilog, as the module `filter`."""
        text = (ROOT / "hdl_tests/baseline.v").read_text()
        for old, new in [
            ("module baseline", "module filter"),
            ("parameter N = 57", f"parameter N = {self.n}"),
            ("parameter M = 0", f"parameter M = {self.m}"),
            ("parameter ITER = 0", f"parameter ITER = {int(self.family == 'iter')}"),
        ]:
            if old not in text:
                raise SystemExit(f"hdl_tests/baseline.v has no {old!r}")
            text = text.replace(old, new)
        return text


def direct(n: int) -> Function:
    return Function("direct", n, 1 - n % 2)


HEADLINE = [Function("iter", 30, 3), direct(57), direct(102), direct(257)]
LONG_CHAIN = Function("iter", 256, 63)


def in_parallel(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    with ThreadPoolExecutor(cpu_count()) as pool:
        return list(pool.map(work, items))


def yosys(verilog: str, script: str, result: str) -> str:
    """Runs `script` on `verilog` in a scratch folder, and returns the file `result`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.v").write_text(verilog)
        command = ["yosys", "-q", "-p", f"read_verilog in.v; {script}"]
        subprocess.run(command, cwd=folder, check=True)
        return Path(folder, result).read_text()


def netlist(verilog: str, script: str) -> Module:
    """The module `filter` after `script`."""
    text = yosys(verilog, f"{script}; write_json out.json", "out.json")
    module: Module = json.loads(text)["modules"]["filter"]
    return module


def cell_counts(module: Module) -> Counter[str]:
    return Counter(cell["type"] for cell in module["cells"].values())
