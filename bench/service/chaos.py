"""Many clients, while workers, the API and Redis are killed at seeded moments."""

import argparse
import contextlib
import random
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx
import psutil

from bench.report import print_header, print_row
from bench.service import cases
from bench.service.processes import RedisServer, Service, Workers, eventually

LASTING_EVERY = 50
LASTING_SECONDS = 0.3
KILLING_SHARE = 0.5
"""Kills fall in the first half, so that the second shows memory without fresh processes."""
ROWS = 8
JOB_PATIENCE_SECONDS = 180
MIB = 1 << 20


@dataclass(frozen=True)
class Deployment:
    """The three parts of a service, each in processes of its own."""

    database: RedisServer
    api: Service
    workers: Workers

    def kill(self, victim: str, rng: random.Random) -> None:
        """`kill -9` one part. A worker has its supervisor; the others are started again here."""
        if victim == "worker":
            rng.choice(eventually(self.workers.workers)).kill()
            return
        process = self.api if victim == "API" else self.database
        process.kill()
        time.sleep(rng.uniform(0, 1))
        process.start()
        process.await_ready()

    def memory(self) -> list[float]:
        """The resident MiB of the API, the largest worker and Redis."""
        api, database = (psutil.Process(part.popen.pid) for part in (self.api, self.database))
        return [_resident([api]), _resident(self.workers.workers()), _resident([database])]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, default=2000)
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--kills", type=int, default=3, help="of each part; twice for workers")
    parser.add_argument("--seed", type=int, default=1)


def run(arguments: argparse.Namespace, folder: Path) -> int:
    with (
        RedisServer(folder) as database,
        Workers(folder, redis_url=database.url, workers=2) as workers,
        Service(folder, redis_url=database.url, workers=0) as api,
    ):
        verdicts, kills, memory = _storm(Deployment(database, api, workers), arguments)
        left = len(api.http.get("/v1/jobs").json()["jobs"])
    growth = max(last - first for first, last in zip(memory[-3], memory[-1], strict=True))
    print(
        f"\n{arguments.jobs} jobs from {arguments.clients} clients, with {kills['worker']} kills "
        f"of a worker, {kills['API']} of the API and {kills['Redis']} of Redis: {verdicts['lost']} "
        f"lost, {verdicts['wrong']} wrong, {left} made twice, {verdicts['resumed']} taken over "
        f"from a dead worker. In the last quarter no process grew by more than {growth:.1f} MiB."
    )
    return bool(verdicts["lost"] or verdicts["wrong"] or left)


def _storm(
    parts: Deployment, arguments: argparse.Namespace
) -> tuple[Counter[str], Counter[str], list[list[float]]]:
    rng = random.Random(arguments.seed)
    victims = ["worker", "worker", "API", "Redis"] * arguments.kills
    moments = rng.sample(range(1, int(KILLING_SHARE * arguments.jobs)), len(victims))
    plan = dict(zip(moments, victims, strict=True))
    verdicts: Counter[str] = Counter()
    memory = []
    print_header(["jobs ended", "kills so far", "API MiB", "worker MiB", "Redis MiB"])
    for ended, verdict in enumerate(_verdicts(parts.api, arguments.jobs, arguments.clients), 1):
        verdicts[verdict] += 1
        if ended in plan:
            parts.kill(plan[ended], rng)
        if ended % (arguments.jobs // ROWS) == 0:
            memory.append(parts.memory())
            killed = sum(moment <= ended for moment in plan)
            print_row([ended, killed, *(f"{it:.1f}" for it in memory[-1])])
    return verdicts, Counter(victims), memory


def _verdicts(api: Service, jobs: int, clients: int) -> Iterator[str]:
    """Start a job for each that is taken, so that the clients cannot run ahead of the kills."""
    with ThreadPoolExecutor(clients) as pool:
        running = {pool.submit(_client, api, seed) for seed in range(min(clients, jobs))}
        for seed in range(clients, clients + jobs):
            ended = next(as_completed(running))
            running.remove(ended)
            if seed < jobs:
                running.add(pool.submit(_client, api, seed))
            yield ended.result()


def _client(api: Service, seed: int) -> str:
    """Submit a job, wait for it, check it and delete it, as a careful client would."""
    case = cases.tiny(seed) if seed % LASTING_EVERY else cases.lasting(seed, LASTING_SECONDS)
    headers = {"Idempotency-Key": str(seed)}
    accepted = _insist(api, "POST", "/v1/solve", json=case.request, headers=headers)
    place = accepted.raise_for_status().headers["location"]
    deadline = time.monotonic() + JOB_PATIENCE_SECONDS
    while (job := _insist(api, "GET", f"{place}?wait=10").json()).get("finished_at") is None:
        if "id" not in job or time.monotonic() > deadline:
            return "lost"
    _insist(api, "DELETE", place)
    if not case.is_solved_by(job):
        return "wrong"
    return "resumed" if job["attempts"] > 1 else "right"


def _insist(api: Service, method: str, path: str, **request: Any) -> httpx.Response:
    deadline = time.monotonic() + JOB_PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with contextlib.suppress(httpx.TransportError):
            response = api.http.request(method, path, **request)
            if response.status_code not in (429, 503):
                return response
        time.sleep(0.25)
    raise TimeoutError(f"{method} {path} got no answer")


def _resident(processes: list[psutil.Process]) -> float:
    sizes = [0]
    for process in processes:
        with contextlib.suppress(psutil.Error):
            sizes.append(process.memory_info().rss)
    return max(sizes) / MIB
