"""Runs ddsolve and its peers on one graph, and checks that they agree."""

import argparse
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

import ddsolve
from bench.solvers.cases import Case
from bench.solvers.runs import Run, run_command, run_ddsolve, run_variant


@dataclass(frozen=True)
class Comparison:
    case: Case
    ours: Run
    variants: dict[str, Run]
    peers: dict[str, Run]

    @property
    def best_peer(self) -> Run | None:
        """The fastest of those that found a proof."""
        proofs = [run for run in self.peers.values() if run.proved]
        return min(proofs, key=lambda run: run.seconds, default=None)

    def contradictions(self) -> list[str]:
        """Who claims a bound or an optimum that somebody else's solution beats."""
        case = self.case
        claims = {"ddsolve": self.ours, **self.variants, **self.peers}
        claims["the table"] = Run(case.known, 0, case.proved)
        sign = -1 if case.problem == "vertex_cover" else 1
        best = max(sign * run.value for run in claims.values() if run.value is not None)
        bounds = {name: run.value if run.proved else run.bound for name, run in claims.items()}
        return [
            f"{case.name}: {name} bounds it by {bound}, but {sign * best} was found"
            for name, bound in bounds.items()
            if bound is not None and sign * bound < best
        ]


def compare(case: Case, graph: ddsolve.Graph, settings: argparse.Namespace) -> Comparison:
    """Each peer gets at most the time of the fastest before it, since only the fastest counts."""
    limit = settings.time_limit
    options = {"problem": case.problem, "threads": settings.threads, "time_limit": limit}
    ours = run_ddsolve(graph, settings.repeats, **options)
    variants = {it: run_variant(it, graph, settings.repeats, **options) for it in settings.variant}
    peers = {}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "graph.clq")
        if settings.peers:
            ddsolve.write_graph(graph, file, format="dimacs")
        for name in sorted(settings.peers, key=lambda name: case.expected.get(name, math.inf)):
            if command := settings.peers[name]:
                peers[name] = run_command(command, file, limit, settings.repeats)
            else:
                from bench.solvers.cpsat import run_cpsat

                peers[name] = run_cpsat(graph, limit, settings.threads)
            if peers[name].proved:
                limit = min(limit, max(peers[name].seconds, 0.1), settings.runner_up_limit)
    return Comparison(case, ours, variants, peers)
