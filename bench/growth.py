"""Time and peak memory of solving large sparse graphs: python -m bench.growth [--vertices N]

Each graph is seeded, has its vertices in random order, and is solved by a fresh process with one
thread. The time is the solve's `seconds`; the memory is what reading and solving add to the
process's peak.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import ddsolve
from bench import graphs
from bench.memory import peak_mib
from bench.report import figure, print_header, print_row

DISK_DEGREE = 6
EDGES_PER_VERTEX = 10


class Measure(NamedTuple):
    seconds: float
    mib: float
    value: float
    status: str


def solve_here(path: Path, **options: Any) -> Measure:
    read_graph, solve = ddsolve.read_graph, ddsolve.solve
    before = peak_mib()
    solution = solve(read_graph(path), threads=1, **options)
    return Measure(solution.seconds, peak_mib() - before, solution.value, solution.status)


def measure(name: str, graph: ddsolve.Graph, repeats: int, **options: Any) -> Measure:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.clq")
        ddsolve.write_graph(graph, path, format="dimacs")
        command = [sys.executable, "-m", "bench.growth", "--solve", str(path), json.dumps(options)]
        best = min(Measure(*json.loads(subprocess.check_output(command))) for _ in range(repeats))
    counts = (graph.vertex_count, graph.edge_count, best.value)
    print_row(
        [
            name,
            *(f"{count:,}" for count in counts),
            best.status,
            figure(best.seconds),
            figure(best.mib),
        ]
    )
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3, help="the fastest solve counts")
    parser.add_argument("--solve", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.solve:
        path, options = arguments.solve
        print(json.dumps(solve_here(Path(path), **json.loads(options))))
        return
    count, repeats = arguments.vertices, arguments.repeats
    print_header(["Graph", "Vertices", "Edges", "Value", "Status", "Seconds", "MiB"])
    tenth, whole = (
        measure("unit disk", graphs.disk(size, DISK_DEGREE, 1), repeats)
        for size in (count // 10, count)
    )
    random = graphs.gnm(count, EDGES_PER_VERTEX * count, 1)
    measure("random, clique", random, repeats, problem="clique")
    # The first solution comes when presolve ends.
    measure("random, presolve", random, repeats, target=1)
    print(
        f"\nA unit disk graph of ten times the size takes {figure(whole.seconds / tenth.seconds)} "
        f"times the time and {figure(whole.mib / tenth.mib)} times the memory."
    )


if __name__ == "__main__":
    main()
