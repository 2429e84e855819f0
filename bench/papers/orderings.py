"""Tables 2 and 3 of the ordering paper, whose layers hold every node."""

import random
import statistics
from collections import defaultdict
from pathlib import Path

import ddsolve
from bench.papers import published
from bench.report import print_header, print_row

_TREES = 30
_TREE_SIZE = 50
_RANDOM_TREE_ORDERS = 100
_RANDOM_ORDERS = 10
_ORDERINGS = ["min_state", "look_ahead", "path_decomposition", "random"]


def print_trees() -> None:
    """The widths of exact diagrams."""
    widths = defaultdict(list)
    for seed in range(_TREES):
        tree = _random_tree(random.Random(seed))
        for ordering in published.TREE_WIDTHS:
            seeds = range(_RANDOM_TREE_ORDERS if ordering == "random" else 1)
            widths[ordering].append(statistics.mean(_width(tree, ordering, it) for it in seeds))
    print_header(["Order", "Paper's mean width", "Our mean width", "Least", "Most"])
    for ordering, paper in published.TREE_WIDTHS.items():
        ours = widths[ordering]
        figures = (paper, statistics.mean(ours), min(ours), max(ours))
        print_row([f"`{ordering}`", *(f"{it:,.0f}" for it in figures)])
    ranked = sum(cut < path < other for cut, path, other in zip(*widths.values(), strict=True))
    print(f"\nThe three orders rank as in the paper on {ranked} of {_TREES} trees.")


def _random_tree(rng: random.Random) -> ddsolve.Graph:
    """Each vertex joins an earlier one. The numbers are shuffled, so that they give no order."""
    label = rng.sample(range(_TREE_SIZE), _TREE_SIZE)
    edges = [(label[v], label[rng.randrange(v)]) for v in range(1, _TREE_SIZE)]
    return ddsolve.Graph(edges, vertices=range(_TREE_SIZE))


def _width(tree: ddsolve.Graph, ordering: str, seed: int) -> int:
    return ddsolve.bounds(tree, width=0, ordering=ordering, long_arcs=False, seed=seed).width


def print_orderings(data: Path) -> None:
    """Each cell has the paper's bound at width 100, and ours."""
    print_header(["Graph", "Best known", *(f"`{it}`" for it in _ORDERINGS)])
    ratios = defaultdict(list)
    for name, graph, row in published.rows_with_graphs("orderings.tsv", data):
        known = row["optimum"]
        ours = {ordering: _bound(name, graph, known, ordering) for ordering in _ORDERINGS}
        for ordering in _ORDERINGS:
            ratios[ordering].append((row[ordering] / known, ours[ordering] / known))
        print_row([name, f"{known:g}", *(f"{row[it]:.0f} / {ours[it]:.0f}" for it in _ORDERINGS)])
    print()
    print_header(["Geometric mean over the best known", *(f"`{it}`" for it in _ORDERINGS)])
    for column, title in enumerate(["Paper", "Ours"]):
        means = [statistics.geometric_mean(it[column] for it in ratios[o]) for o in _ORDERINGS]
        print_row([title, *(f"{mean:.2f}" for mean in means)])


def _bound(name: str, graph: ddsolve.Graph, known: float, ordering: str) -> float:
    options = {"width": 100, "ordering": ordering, "merge": "min_value", "long_arcs": False}
    seeds = range(_RANDOM_ORDERS if ordering == "random" else 1)
    return statistics.mean(
        published.checked_upper(name, graph, known, seed=seed, **options) for seed in seeds
    )
