"""Frontiers of the path-width orders on the Rome and Harwell-Boeing graphs.

Only the row `timed` depends on the machine's load. It takes up to a second a graph.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path
from statistics import fmean

import ddsolve
from bench.report import figure, print_header, print_row

SETS = {"rome": "Rome", "hb": "Harwell-Boeing"}
ROWS: dict[str, tuple[str, ddsolve.OrderOptions]] = {
    "dfs": ("`dfs`", {"method": "dfs"}),
    "bfs": ("`bfs`", {"method": "bfs"}),
    "nds": ("`nds`", {"method": "nds"}),
    "lud": ("`lud`", {"method": "lud"}),
    "rfs": ("`rfs`", {"method": "rfs"}),
    "beam": ("`beam`, 5,000 and 10", {"method": "beam", "beam_width": 5000, "starts": 10}),
    "auto": ("`auto`", {}),
    "timed": ("`auto`, 1 s", {"time_limit": 1}),
}


def check(graph: ddsolve.Graph, found: ddsolve.Order) -> None:
    """Counts the frontiers again, from the edge order alone."""
    degree = Counter(end for edge in found.edges for end in edge)
    done: Counter[object] = Counter()
    size, sizes = 0, []
    for edge in found.edges:
        done.update(edge)
        size += sum((done[end] == 1) - (done[end] == degree[end]) for end in edge)
        sizes.append(size)
    if (
        Counter(found.vertices) != Counter(graph.labels)
        or Counter(map(frozenset, found.edges)) != Counter(map(frozenset, graph.edges()))
        or (sizes, max(sizes)) != (found.frontier, found.max_frontier)
    ):
        sys.exit(f"wrong result: {found}")


def measure(graphs: list[ddsolve.Graph], row: str, threads: int) -> list[int]:
    """Prints the row, and returns each graph's largest frontier."""
    title, options = ROWS[row]
    options = options | {"threads": threads}
    results = [ddsolve.order(graph, **options) for graph in graphs]
    for graph, found in zip(graphs, results, strict=True):
        check(graph, found)
    means = [
        f"{fmean(getattr(found, name) for found in results):.2f}"
        for name in ("max_frontier", "mean_frontier", "vertex_separation")
    ]
    print_row([title, *means, figure(fmean(found.seconds for found in results))])
    return [found.max_frontier for found in results]


def compare(row: str, ours: list[int], beam: list[int]) -> str:
    pairs = list(zip(ours, beam, strict=True))
    return (
        f"{ROWS[row][0]}: mean `max_frontier` {fmean(ours):.2f} against the beam's "
        f"{fmean(beam):.2f}; narrower on {sum(a < b for a, b in pairs)} graphs and wider on "
        f"{sum(a > b for a, b in pairs)}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with ordering/rome and ordering/hb")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS))
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    for name in arguments.sets:
        folder = arguments.data / "ordering" / name
        graphs = [ddsolve.read_graph(path) for path in sorted(folder.glob("*"))]
        if not graphs:
            parser.error(f"no graphs in {folder}")
        print_header(
            [
                f"{SETS[name]}: mean of {len(graphs)} graphs",
                *("`max_frontier`", "`mean_frontier`", "`vertex_separation`", "Seconds"),
            ]
        )
        widths = {row: measure(graphs, row, arguments.threads) for row in arguments.rows}
        print()
        for row in ("auto", "timed"):
            if row in widths and "beam" in widths:
                print(compare(row, widths[row], widths["beam"]), end="\n\n")


if __name__ == "__main__":
    main()
