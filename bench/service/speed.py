"""The round trip and the throughput of tiny jobs, with the defaults of `ddsolve serve`."""

import argparse
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.report import figure, print_header, print_row
from bench.service import cases
from bench.service.processes import Service

IDLE_SECONDS = 0.05
CLIENTS = 16


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--trips", type=int, default=100, help="round trips on the idle server")
    parser.add_argument("--jobs", type=int, default=1000, help="jobs for the throughput")


def run(arguments: argparse.Namespace, folder: Path) -> None:
    batch = [cases.tiny(seed) for seed in range(max(arguments.jobs, arguments.trips))]
    with Service(folder, workers=2) as service:
        trips = []
        for case in batch[: arguments.trips]:
            time.sleep(IDLE_SECONDS)
            trips.append(_round_trip(service, case))
        began = time.perf_counter()
        with ThreadPoolExecutor(CLIENTS) as pool:
            loaded = list(pool.map(lambda it: _round_trip(service, it), batch[: arguments.jobs]))
        rate = len(loaded) / (time.perf_counter() - began)
    print_header(["load", "jobs", "median ms", "95th percentile ms", "jobs a second"])
    print_row(["idle, one client", len(trips), *_milliseconds(trips), ""])
    print_row([f"{CLIENTS} clients", len(loaded), *_milliseconds(loaded), figure(rate)])
    print(
        f"\nMedian round trip {_milliseconds(trips)[0]} ms (target: at most 50), {figure(rate)} "
        "jobs a second (target: at least 50). Every write was synced, and every answer checked."
    )


def _round_trip(service: Service, case: cases.Case) -> float:
    began = time.perf_counter()
    job = service.http.post("/v1/solve?wait=60", json=case.request).json()
    seconds = time.perf_counter() - began
    if not case.is_solved_by(job):
        raise SystemExit(f"wrong answer: {job}")
    return seconds


def _milliseconds(seconds: list[float]) -> list[str]:
    cuts = statistics.quantiles(seconds, n=20)
    return [figure(1000 * cuts[9]), figure(1000 * cuts[18])]
