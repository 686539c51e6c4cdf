"""Keeps the results of synthesis and placement, which are slow and the same on every run."""

import hashlib
import json
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from common import ROOT

FOLDER = ROOT / "target/bench-cache"


def cached(key: list[str], compute: Callable[[], str]) -> str:
    """`key` must hold all that decides the result: tool versions, scripts and inputs."""
    entry = FOLDER / hashlib.sha256(json.dumps(key).encode()).hexdigest()
    if not entry.exists():
        result = compute()
        FOLDER.mkdir(parents=True, exist_ok=True)
        # Renaming a finished file means that an interrupted run leaves no partial entry.
        with tempfile.NamedTemporaryFile("w", dir=FOLDER, delete=False) as draft:
            draft.write(result)
        Path(draft.name).replace(entry)
    return entry.read_text()


def without_comments(verilog: str) -> str:
    """Lets a circuit keep its entries when only the wording of its header changes."""
    return re.sub(r"^ *//.*\n", "", verilog, flags=re.MULTILINE)
