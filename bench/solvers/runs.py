"""One timed run of one solver."""

import os
import shlex
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import ddsolve

REPEAT_BELOW_SECONDS = 0.5
TWO_THREADS = "two-threads"
VARIANTS = ["portable", "avx2", "avx512", TWO_THREADS]


@dataclass(frozen=True)
class Run:
    value: float | None
    seconds: float
    proved: bool
    bound: float | None = None
    nodes: int = 0


def run_ddsolve(graph: ddsolve.Graph, repeats: int, **options: Any) -> Run:
    """The median time of `repeats` solves, or of one if it is long."""
    solutions = [ddsolve.solve(graph, **options)]
    if solutions[0].seconds < REPEAT_BELOW_SECONDS:
        solutions += [ddsolve.solve(graph, **options) for _ in range(repeats - 1)]
    seconds = statistics.median(solution.seconds for solution in solutions)
    last = solutions[-1]
    return Run(last.value, seconds, last.status == "optimal", last.bound, last.stats.nodes)


def run_variant(variant: str, graph: ddsolve.Graph, repeats: int, **options: Any) -> Run:
    """The same solve on two threads, or with the kernel of that name."""
    if variant == TWO_THREADS:
        return run_ddsolve(graph, repeats, **options | {"threads": 2})
    with patch.dict(os.environ, DDSOLVE_KERNEL=variant):
        return run_ddsolve(graph, repeats, **options)


def run_command(command: str, file: Path, limit: float, repeats: int) -> Run:
    """Calls `COMMAND FILE SECONDS`, which prints `value seconds nodes optimal|timeout`."""
    runs = [_run_once(command, file, limit)]
    if runs[0].proved and runs[0].seconds < REPEAT_BELOW_SECONDS:
        runs += [_run_once(command, file, limit) for _ in range(repeats - 1)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _run_once(command: str, file: Path, limit: float) -> Run:
    arguments = [*shlex.split(command), str(file), f"{limit:.3f}"]
    output = subprocess.run(arguments, check=True, stdout=subprocess.PIPE, text=True).stdout
    value, seconds, _, ending = output.splitlines()[-1].split()
    return Run(int(value), float(seconds), ending == "optimal")
