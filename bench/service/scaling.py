"""One distributed solve on two one-thread workers against one, and a simulation of many."""

import argparse
import statistics
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from bench.graphs import gnp
from bench.report import figure, print_header, print_row
from bench.service.processes import RedisServer, Service
from bench.service.simulation import simulate
from ddsolve import Graph, Progress
from ddsolve.checkpoint import Checkpoint
from ddsolve.jobs.connection import connect
from ddsolve.jobs.ids import new_id
from ddsolve.jobs.records import Limits, Record
from ddsolve.jobs.solving import TASKS_PER_WORKER
from ddsolve.jobs.store import Change, Store, Submission
from ddsolve.resume import Watcher, solve_from

SIMULATED_WORKERS = (2, 16, 64, 256)
SIMULATED_STRETCHES = (1, 60)
OPTIONS = {"problem": "clique", "threads": 1}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--vertices", type=int, default=515, help="of the random graph")
    parser.add_argument("--density", type=float, default=0.72)
    parser.add_argument("--only", choices=["measure", "simulate"])


def run(arguments: argparse.Namespace, folder: Path) -> None:
    graph = gnp(arguments.vertices, arguments.density, seed=1)
    print(f"The largest clique of G({arguments.vertices}, {arguments.density}).\n")
    if arguments.only != "simulate":
        _measure(graph, folder)
    if arguments.only != "measure":
        _simulate(graph, folder)


def _measure(graph: Graph, folder: Path) -> None:
    print_header(["workers", "seconds", "tasks", "nodes", "value"])
    results = []
    for workers in (1, 2):
        job = _solve(graph, folder / str(workers), workers)
        result = job["result"]
        results.append(result)
        cells = [figure(result["seconds"]), job["attempts"], result["stats"]["nodes"]]
        print_row([workers, *cells, result["value"]])
    one, two = results
    if not (one["status"] == two["status"] == "optimal" and one["value"] == two["value"]):
        raise SystemExit(f"the answers differ: {one}, {two}")
    speedup = one["seconds"] / two["seconds"]
    print(f"\nTwo workers are {speedup:.2f} times as fast as one (target: at least 1.7).\n")


def _solve(graph: Graph, folder: Path, workers: int) -> Any:
    query = OPTIONS | {"distribute": workers > 1, "wait": 3600}
    with Service(folder, workers=workers, worker_threads=1) as service:
        data = graph.to_bytes()
        return service.http.post("/v1/solve", params=query, content=data, timeout=None).json()


def _simulate(graph: Graph, folder: Path) -> None:
    times = _subproblem_seconds(graph)
    with RedisServer(folder) as database, connect(database.url) as client:
        commits = {count: _commit_seconds(Store(client, 60), count) for count in SIMULATED_WORKERS}
    print_header(
        ["work, s", "workers", "commit, ms", "efficiency", "waiting for the record", "idle"]
    )
    for stretch in SIMULATED_STRETCHES:
        for workers, commit in commits.items():
            shares = simulate([stretch * it for it in times], workers, commit)
            cells = [figure(stretch * sum(times)), workers, figure(1000 * commit)]
            print_row([*cells, *(f"{share:.0%}" for share in shares)])
    print(
        f"\nSimulated, from the CPU times of {len(times):,} subproblems (the longest "
        f"{figure(max(times))} s), as recorded and made {SIMULATED_STRETCHES[-1]} times as long."
    )


class _Slicer(Watcher):
    """Stops a subproblem that runs long, to have it split."""

    SLICE_SECONDS = 0.05
    pieces = 32

    def __init__(self) -> None:
        self.began = time.process_time()

    def on_progress(self, progress: Progress) -> bool:
        return progress.nodes > 0 and time.process_time() - self.began > self.SLICE_SECONDS


def _subproblem_seconds(graph: Graph) -> list[float]:
    state, times = Checkpoint(), []
    waiting = list(state.open)
    while waiting:
        slicer = _Slicer()
        start = replace(state, open=(waiting.pop(),), bound=None, nodes=0)
        _, state = solve_from(graph, OPTIONS, start, slicer)
        times.append(time.process_time() - slicer.began)
        waiting += state.open
    return times


def _commit_seconds(store: Store, workers: int) -> float:
    """How long one change takes to the record of a job that keeps so many workers busy."""
    record = Record(id=new_id(), kind="solve", graph_id=new_id(), limits=Limits(seconds=1))
    store.graphs.put(record.graph_id, b"", {})
    store.submit(Submission(record, b"{}", owns_graph=True), max_queued=100)

    def fill(change: Change) -> None:
        for _ in range(TASKS_PER_WORKER * workers):
            change.add_task(bound=1).attempt = new_id()

    store.update(record.id, fill)
    samples = []
    for _ in range(21):
        began = time.perf_counter()
        store.update(record.id, lambda _: None)
        samples.append(time.perf_counter() - began)
    return statistics.median(samples)
