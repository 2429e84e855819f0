"""One build and count on a grid, in a process of its own, so that its peak memory is its own.

    python -m bench.zdds.one_grid FAMILY ROWS COLUMNS ddsolve|TRAVERSAL

Prints the count, the seconds and the peak resident MiB. Imports count for memory, not for time.
"""

import random
import re
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

Edges = list[tuple[int, int]]
ADDRESS_SPACE = 4 << 30


def grid(rows: int, columns: int) -> Edges:
    """Row by row, which is the order that the traversal "as-is" keeps."""
    edges = []
    for v in range(rows * columns):
        if v % columns < columns - 1:
            edges.append((v, v + 1))
        if v < (rows - 1) * columns:
            edges.append((v, v + columns))
    return edges


def with_ddsolve(family: str, edges: Edges, corner: int) -> Callable[[], int | None]:
    """The vertices are shuffled: ddsolve has to find its own order."""
    from ddsolve import Graph, build_zdd

    vertices = random.Random(1).sample(range(corner + 1), corner + 1)
    ends = {"source": 0, "target": corner} if family == "paths" else {}
    return lambda: build_zdd(Graph(edges, vertices), family, **ends).count


def with_graphillion(family: str, edges: Edges, corner: int, traversal: str) -> Callable[[], int]:
    """`GraphSet.trees` gives the same spanning trees as `graphs`, but is many times slower."""
    from graphillion import GraphSet, Universe

    vertices = list(range(corner + 1))
    build = {
        "paths": lambda: GraphSet.paths(0, corner),
        "forests": lambda: GraphSet.graphs(no_loop=True),
        "spanning_trees": lambda: GraphSet.graphs(vertex_groups=[vertices], no_loop=True),
        "matchings": GraphSet.matchings,
        "hamiltonian_cycles": lambda: GraphSet.cycles(is_hamilton=True),
    }[family]

    def count() -> int:
        Universe.set_universe(edges, traversal=traversal)
        return int(build().len())

    return count


def main(family: str, rows: str, columns: str, way: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    job = (family, grid(int(rows), int(columns)), int(rows) * int(columns) - 1)
    run = with_ddsolve(*job) if way == "ddsolve" else with_graphillion(*job, way)
    started = time.perf_counter()
    count = run()
    seconds = time.perf_counter() - started
    (peak_kib,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text("ascii"))
    print(count, seconds, int(peak_kib) / 1024)


if __name__ == "__main__":
    main(*sys.argv[1:])
