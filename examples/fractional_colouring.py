"""The fractional chromatic number by column generation: HiGHS for the LP, ddsolve for pricing.

    python examples/fractional_colouring.py [GRAPH]

Without a file it takes the Mycielski graph myciel5, whose answer is 969581/272890.
"""

import sys
from collections.abc import Callable, Hashable, Iterable

import highspy
import networkx as nx
import numpy as np

import ddsolve

Pricing = Callable[[np.ndarray], tuple[float, Iterable[Hashable]]]
"""From a price for each vertex to an independent set of the highest price, and that price."""


def priced_by_solver(graph: ddsolve.Graph) -> Pricing:
    solver = ddsolve.Solver(graph, threads=1)

    def price(duals: np.ndarray) -> tuple[float, Iterable[Hashable]]:
        solution = solver.solve(weights=duals)
        return solution.value, solution.vertices

    return price


def priced_by_zdd(graph: ddsolve.Graph) -> Pricing:
    return ddsolve.build_zdd(graph, "maximal_independent_sets").best


def fractional_chromatic_number(graph: ddsolve.Graph, price: Pricing) -> float:
    """Covers every vertex with as little as possible of the independent sets."""
    row_of = {vertex: row for row, vertex in enumerate(graph.labels)}
    master = highspy.Highs()
    master.silent()
    for row in row_of.values():
        master.addRow(1, highspy.kHighsInf, 0, [], [])
        master.addCol(1, 0, highspy.kHighsInf, 1, [row], [1])
    while True:
        master.run()
        worth, vertices = price(np.array(master.getSolution().row_dual))
        if worth <= 1 + 1e-6:
            return master.getObjectiveValue()
        rows = [row_of[vertex] for vertex in vertices]
        master.addCol(1, 0, highspy.kHighsInf, len(rows), rows, np.ones(len(rows)))


if __name__ == "__main__":
    graph = ddsolve.as_graph(sys.argv[1] if sys.argv[1:] else nx.mycielski_graph(6))
    for pricing in (priced_by_solver, priced_by_zdd):
        print(f"{pricing.__name__}: {fractional_chromatic_number(graph, pricing(graph)):.7f}")
