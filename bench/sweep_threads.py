"""Two threads against one on sweeps: python -m bench.sweep_threads

Threads change the LP's duals and the orders tried, and so the work of a proof. The ceiling is what
two independent one-thread solves gain by running side by side, which is below 2 on shared cores.
"""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import ddsolve
from bench.graphs import disk
from bench.report import figure, print_header, print_row

GRAPHS = [
    (3000, 17, 1),
    (4000, 17, 2),
    (3000, 20, 3),
    (2000, 20, 2),
    (2400, 20, 4),
    (3500, 18, 5),
    (2000, 22, 6),
    (4500, 16, 7),
]
"""Vertices, mean degree and seed."""


def timed(graph: ddsolve.Graph, threads: int, copies: int = 1) -> tuple[float, int]:
    """The seconds, and the work of one solve."""
    began = time.perf_counter()
    with ThreadPoolExecutor(copies) as pool:
        solves = [pool.submit(ddsolve.solve, graph, threads=threads) for _ in range(copies)]
    engines = solves[0].result().stats.engines.values()
    return time.perf_counter() - began, sum(engine.work for engine in engines)


def main() -> None:
    print_header(["graph", "seconds", "speed-up", "for equal work", "ceiling"])
    rows = []
    for size, degree, seed in GRAPHS:
        graph = disk(size, degree, seed)
        (one, work), (two, work_of_two) = timed(graph, 1), timed(graph, 2)
        ceiling = 2 * one / timed(graph, 1, copies=2)[0]
        rows.append((one, one / two, one / two * work_of_two / work, ceiling))
        print_row([f"disk {size} {degree}", *map(figure, rows[-1])])
    means = map(statistics.geometric_mean, zip(*rows, strict=True))
    print_row(["geometric mean", *map(figure, means)])


if __name__ == "__main__":
    main()
