"""Print the papers' tables beside ours, as Markdown: python -m bench.papers DATA [PART ...]"""

import argparse
from pathlib import Path

from bench.papers import bounds, branching, orderings, published

WIDTHS = [100, 1000, 10_000]
PARTS = {
    "bounds": (
        "Bounds: the paper's / ours under its rules / ours by default",
        lambda given: bounds.print_bounds(given.data, given.widths),
    ),
    "trees": ("Exact diagrams of trees", lambda _: orderings.print_trees()),
    "orderings": (
        "Bounds by order: the paper's / ours",
        lambda given: orderings.print_orderings(given.data),
    ),
    "subproblems": (
        "Subproblems: the paper's / ours",
        lambda given: branching.print_subproblems(given.graphs),
    ),
    "time": ("Time", lambda given: bounds.print_time(given.data)),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.papers", description=__doc__)
    parser.add_argument("data", type=Path, help="a folder whose clique/ has the DIMACS graphs")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default: all")
    parser.add_argument("--widths", type=int, nargs="+", choices=WIDTHS, default=WIDTHS)
    parser.add_argument("--graphs", type=int, default=20, help="random graphs for each density")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if published.find_graph(given.data, "brock200_1") is None:
        parser.error(f"{given.data / 'clique'} lacks brock200_1.clq")
    for part in given.parts or PARTS:
        title, print_part = PARTS[part]
        print(f"### {title}\n")
        print_part(given)
        print()


if __name__ == "__main__":
    main()
