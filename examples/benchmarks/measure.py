"""Whole-process measurements of the `fsos` command and of its rivals."""

from __future__ import annotations

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    answer: dict[str, Any]


def measure(*command: object) -> Run:
    """Run a command that prints one JSON object. A crash gives the status "failed"."""
    began = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, _, usage = os.wait4(process.pid, 0)
        process.returncode = 0
    answer = json.loads(output.splitlines()[-1]) if output.strip() else {"status": "failed"}
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(time.perf_counter() - began, megabytes, answer)


def certify(
    goal: str,
    path: Path,
    *options: object,
    reading: Sequence[object] = (),
    keep: Path | None = None,
) -> dict[str, Any]:
    """Search, time a check of the gzipped certificate, and check it against the input."""
    fsos = (sys.executable, "-m", "fsos_exact")
    with tempfile.TemporaryDirectory() as folder:
        file = keep or Path(folder) / "result.cert.json.gz"
        file.unlink(missing_ok=True)
        run = measure(*fsos, goal, path, "--json", "-o", file, *options, *reading)
        record = run.answer | {"seconds": run.seconds, "megabytes": run.megabytes}
        record |= {"kilobytes": 0.0, "check": 0.0, "valid": False}
        if file.exists():
            check = measure(*fsos, "check", file, "--json")
            match = measure(*fsos, "check", file, "--json", "--problem", path, *reading)
            record |= {"kilobytes": file.stat().st_size / 1000, "check": check.seconds}
            record["valid"] = all(run.answer.get("valid") for run in (check, match))
    return record


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    processor = next(names, platform.processor())
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, printed as its rows are measured."""
    print("\n| " + " | ".join(header) + " |\n|" + " --- |" * len(header), flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
