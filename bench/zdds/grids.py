"""Edge families on grids, against Graphillion at its best traversal and with all its threads."""

import re
import subprocess
import sys
from statistics import geometric_mean
from typing import NamedTuple

from bench.report import figure, print_header, print_row

TRAVERSALS = ("as-is", "bfs", "greedy", "dfs")
SECONDS = 60
START_UP = 1

# Family, rows, columns, and the traversal to try first. Its time is the limit of the others.
CASES = (
    ("paths", 12, 12, "as-is"),
    ("forests", 10, 10, "bfs"),
    ("spanning_trees", 11, 11, "bfs"),
    ("matchings", 16, 16, "bfs"),
    ("hamiltonian_cycles", 14, 13, "as-is"),
)


class Run(NamedTuple):
    seconds: float
    mebibytes: float
    count: int
    way: str


def compare(match: re.Pattern[str]) -> None:
    print_header(
        [
            *("family", "grid", "traversal", "Graphillion s", "ddsolve s", "times faster"),
            *("Graphillion MiB", "ddsolve MiB", "share of memory"),
        ]
    )
    speeds, shares = [], []
    for family, rows, columns, likely in CASES:
        if not match.search(family):
            continue
        case = [family, str(rows), str(columns)]
        ours, theirs = _run(case, "ddsolve", SECONDS), _run(case, likely, SECONDS)
        if ours is None or theirs is None or ours.count != theirs.count:
            raise SystemExit(f"{family}: {ours} does not agree with {theirs}")
        for traversal in TRAVERSALS:
            if traversal != likely:
                theirs = min(theirs, _run(case, traversal, theirs.seconds + START_UP) or theirs)
        speeds.append(theirs.seconds / ours.seconds)
        shares.append(ours.mebibytes / theirs.mebibytes)
        times = (theirs.seconds, ours.seconds, speeds[-1])
        memory = (theirs.mebibytes, ours.mebibytes, shares[-1])
        print_row([family, f"{rows} x {columns}", theirs.way, *map(figure, times + memory)])
    if not speeds:
        return
    print(
        f"\nGeometric mean: {figure(geometric_mean(speeds))} times faster than Graphillion, in "
        f"{figure(geometric_mean(shares))} of its peak memory. All counts agree."
    )


def _run(case: list[str], way: str, seconds: float) -> Run | None:
    """None if it takes longer than `seconds`, or fails, as it does when memory runs out."""
    command = [sys.executable, "-m", "bench.zdds.one_grid", *case, way]
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, timeout=seconds, check=True)
    except subprocess.SubprocessError:
        return None
    count, taken, mebibytes = done.stdout.split()
    return Run(float(taken), float(mebibytes), int(count), way)
