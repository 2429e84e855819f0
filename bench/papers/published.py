"""The papers' figures, and the benchmark graphs that they are about."""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path

import ddsolve

TREE_WIDTHS = {"cut_vertex": 12.3, "path_decomposition": 199.1, "random": 12_757.4}
"""The means over the 30 trees of Table 2 of the ordering paper."""

PAIRS = [
    ("min_state", "min_value"),
    ("degree_sum", "min_value"),
    ("min_state", "border_tie"),
    ("degree_sum", "border_tie"),
]
SUBPROBLEMS = {
    0.1: (63_880, 39_051, 34_183, 17_150),
    0.2: (15_454, 6_623, 9_088, 3_816),
    0.3: (5_906, 3_053, 3_830, 1_700),
    0.4: (2_609, 1_581, 1_814, 802),
    0.5: (1_452, 796, 947, 450),
    0.6: (702, 397, 440, 266),
    0.7: (399, 256, 283, 195),
    0.8: (291, 210, 245, 173),
    0.9: (247, 174, 224, 178),
}
"""Table 4 of Nafar and Römer: for each density, the mean under each of the pairs."""

BROCK200_1_SECONDS = 0.78
"""The bounds paper's time for the relaxed diagram of width 1,000."""


def rows_with_graphs(
    table: str, data: Path
) -> Iterator[tuple[str, ddsolve.Graph, dict[str, float]]]:
    """The rows of one of this folder's tables, as far as `data` has their graphs."""
    lines = Path(__file__).with_name(table).read_text("utf-8").splitlines()
    for row in csv.DictReader((it for it in lines if not it.startswith("#")), delimiter="\t"):
        name = row.pop("graph")
        if path := find_graph(data, name):
            yield name, ddsolve.read_graph(path), {key: float(it) for key, it in row.items()}


def find_graph(data: Path, name: str) -> Path | None:
    return min((data / "clique").glob(f"{name}.clq*"), default=None)


def checked_upper(name: str, graph: ddsolve.Graph, known: float, **options: object) -> int:
    """The upper bound on the largest clique, which cannot be below a known clique."""
    found = ddsolve.bounds(graph, problem="clique", **options)
    if found.status != "complete" or found.upper < known:
        sys.exit(f"{name}: {found} under {options}, but it has a clique of {known:g}")
    return int(found.upper)
