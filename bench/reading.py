"""Time and peak memory of reading large files: python -m bench.reading [--edges N]

Each file holds a seeded random graph with ten edges to a vertex, in random order, and is read by a
fresh process. The time is that of `read_graph`; the memory is the whole process's peak.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import ddsolve
from bench.memory import peak_mib
from bench.report import figure, print_header, print_row

SECONDS_ALLOWED = 3
MIB_ALLOWED = 500
ROWS_AT_ONCE = 1 << 16

# A file's header, and its line for one edge.
LAYOUTS = {
    "DIMACS": ("p edge {vertices} {edges}\n", "e %d %d\n"),
    "edge list": ("", "%d %d\n"),
    "CSV with names": ("source,target\n", "v%d,v%d\n"),
}


class Reading(NamedTuple):
    seconds: float
    mib: float
    edges: int


def random_edges(count: int) -> np.ndarray:
    """Pairs of distinct vertices, from 1. A few pairs repeat."""
    random = np.random.default_rng(1)
    vertices = count // 10
    first = random.integers(vertices, size=count)
    second = (first + random.integers(1, vertices, size=count)) % vertices
    return np.column_stack((first, second)) + 1


def distinct_count(edges: np.ndarray) -> int:
    keys = np.sort(np.minimum(*edges.T) << 32 | np.maximum(*edges.T))
    return 1 + int(np.count_nonzero(np.diff(keys)))


def write_file(path: Path, layout: str, edges: np.ndarray) -> None:
    header, line = LAYOUTS[layout]
    with path.open("w", encoding="ascii") as file:
        file.write(header.format(vertices=len(edges) // 10, edges=len(edges)))
        for start in range(0, len(edges), ROWS_AT_ONCE):
            block = edges[start : start + ROWS_AT_ONCE]
            file.write(line * len(block) % tuple(block.ravel().tolist()))


def read_here(path: Path) -> Reading:
    read_graph = ddsolve.read_graph
    start = time.perf_counter()
    graph = read_graph(path)
    seconds = time.perf_counter() - start
    return Reading(seconds, peak_mib(), graph.edge_count)


def read_in_new_process(path: Path) -> Reading:
    command = [sys.executable, "-m", "bench.reading", "--read", str(path)]
    return Reading(*json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))


def measure(edge_count: int, repeats: int) -> dict[str, Reading]:
    edges = random_edges(edge_count)
    expected = distinct_count(edges)
    readings = {}
    with tempfile.TemporaryDirectory() as folder:
        for layout in LAYOUTS:
            path = Path(folder, "graph")
            write_file(path, layout, edges)
            readings[layout] = min(read_in_new_process(path) for _ in range(repeats))
            if readings[layout].edges != expected:
                sys.exit(f"{layout}: read {readings[layout].edges} edges, expected {expected}")
    return readings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=3, help="the fastest reading counts")
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.read:
        print(json.dumps(read_here(arguments.read)))
        return
    tenth = measure(arguments.edges // 10, arguments.repeats)
    whole = measure(arguments.edges, arguments.repeats)
    print_header(
        ["File", f"{arguments.edges:,} edges, s", "MiB", "A tenth, s", "MiB", "Time ratio"]
    )
    for layout, large in whole.items():
        small = tenth[layout]
        figures = (
            large.seconds,
            large.mib,
            small.seconds,
            small.mib,
            large.seconds / small.seconds,
        )
        print_row([layout, *map(figure, figures)])
    within = sum(it.seconds <= SECONDS_ALLOWED and it.mib <= MIB_ALLOWED for it in whole.values())
    print(f"\n{within} of {len(whole)} files within {SECONDS_ALLOWED} s and {MIB_ALLOWED} MiB.")


if __name__ == "__main__":
    main()
