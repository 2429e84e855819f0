"""Table 3 of the bounds paper, and its time."""

import statistics
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import ddsolve
from bench.papers import published
from bench.report import figure, print_header, print_row

PAPERS_RULES = {"ordering": "min_state", "merge": "min_value", "long_arcs": True}
_REPEATS = 15


def print_bounds(data: Path, widths: Sequence[int]) -> None:
    """Each cell has the paper's bound, ours under its rules, and ours by default."""
    print_header(["Graph", "Best known", *(f"Width {width:,}" for width in widths)])
    ratios = defaultdict(list)
    for name, graph, row in published.rows_with_graphs("bounds.tsv", data):
        known, cells = row["optimum"], []
        for width in widths:
            paper = row[str(width)]
            same = published.checked_upper(name, graph, known, width=width, **PAPERS_RULES)
            default = published.checked_upper(name, graph, known, width=width)
            ratios[width].append((same / paper, default / paper, known / paper))
            cells.append(f"{paper:g} / {same} / {default}")
        print_row([name, f"{known:g}", *cells])
    print()
    print_header(["Geometric mean over the paper's bound", *(f"Width {it:,}" for it in widths)])
    for column, title in enumerate(["The paper's rules", "Default", "Best known clique"]):
        means = [statistics.geometric_mean(it[column] for it in ratios[width]) for width in widths]
        print_row([title, *(f"{mean:.3f}" for mean in means)])


def print_time(data: Path) -> None:
    graph = ddsolve.read_graph(published.find_graph(data, "brock200_1"))
    runs = {
        "The paper's rules, one thread": PAPERS_RULES | {"threads": 1},
        "The paper's rules, two threads": PAPERS_RULES | {"threads": 2},
        "Default, one thread": {"threads": 1},
    }
    print_header(["brock200_1 at width 1,000", "Lower", "Upper", "Milliseconds", "Paper / ours"])
    for title, options in runs.items():
        found = [
            ddsolve.bounds(graph, problem="clique", width=1000, **options) for _ in range(_REPEATS)
        ]
        if not all(it.lower <= 21 <= it.upper for it in found):
            sys.exit(f"{found} miss the optimum of brock200_1, which is 21")
        seconds = statistics.median(it.seconds for it in found)
        ratio = published.BROCK200_1_SECONDS / seconds
        print_row([title, found[0].lower, found[0].upper, figure(1000 * seconds), figure(ratio)])
    print(
        f"\nMedians of {_REPEATS} runs, for the restricted and the relaxed diagram together. The "
        f"paper takes {published.BROCK200_1_SECONDS} s for the relaxed one, on its own machine."
    )
