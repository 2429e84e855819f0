"""OR-Tools CP-SAT as a peer for independent set."""

import math
from collections.abc import Iterator

from ortools.sat.python import cp_model

import ddsolve
from bench.solvers.runs import Run


def run_cpsat(graph: ddsolve.Graph, limit: float, threads: int) -> Run:
    """At-most-one over an edge clique cover, with the full LP. Building the model is not timed."""
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(graph.vertex_count)]
    for clique in _edge_clique_cover(graph):
        model.add_at_most_one(chosen[v] for v in clique)
    weights = [1] * len(chosen) if graph.weights is None else graph.weights.tolist()
    model.maximize(cp_model.LinearExpr.weighted_sum(chosen, weights))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Run(None, solver.wall_time, proved=False)
    bound = math.floor(solver.best_objective_bound + 1e-6)
    return Run(round(solver.objective_value), solver.wall_time, status == cp_model.OPTIMAL, bound)


def _edge_clique_cover(graph: ddsolve.Graph) -> Iterator[list[int]]:
    """Grows each uncovered edge to a maximal clique, by vertices that cover the most new edges."""
    edges = graph._native.edges().tolist()
    neighbours: list[set[int]] = [set() for _ in range(graph.vertex_count)]
    for u, v in edges:
        neighbours[u].add(v)
        neighbours[v].add(u)
    uncovered = [set(around) for around in neighbours]
    for u, v in edges:
        if v not in uncovered[u]:
            continue
        clique = {u, v}
        candidates = neighbours[u] & neighbours[v]
        while candidates:
            best = max(candidates, key=lambda w: len(uncovered[w] & clique))
            clique.add(best)
            candidates &= neighbours[best]
        for w in clique:
            uncovered[w] -= clique
        yield sorted(clique)
