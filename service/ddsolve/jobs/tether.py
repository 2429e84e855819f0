"""The thread that ties a running task to its record: reports go out, and signals come in.

The solving thread never talks to Redis. So an outage costs a solve nothing, and whatever it
found meanwhile goes out with the next report.
"""

import contextlib
import functools
import threading
import time
from collections.abc import Iterator

import redis

from ddsolve.jobs import lifecycle
from ddsolve.jobs.attempts import Attempt, Report
from ddsolve.jobs.records import Signal
from ddsolve.jobs.store import Store
from ddsolve.progress import Progress

POLL_SECONDS = 0.025
QUICKEST_REPORT_SECONDS = 0.05
ROUTINE_REPORT_SECONDS = 1.0
REPORTING_CROWD = 8
"""More tasks than this share the routine reports, as they all write the one record."""
REPORT_COST_FACTOR = 10
"""A task waits this many times as long as its last report took, which eases a busy Redis."""


class Run:
    """A running task, as its two threads share it. Each attribute has one writer."""

    def __init__(self, leaving: threading.Event) -> None:
        self.progress = Progress(None, None, 0, 0.0)
        self.halted = False
        """The job was stopped or deleted, or another worker has the task now."""
        self._leaving = leaving
        self._started = time.monotonic()

    @property
    def age(self) -> float:
        """The seconds since the task began here."""
        return time.monotonic() - self._started

    def must_stop(self) -> bool:
        """Whether the task has to end, or to be handed back."""
        return self.halted or self._leaving.is_set()

    def on_progress(self, progress: Progress) -> bool:
        """Take the library's news, on the solving thread."""
        self.progress = progress
        return self.must_stop()

    def report(self) -> Report:
        """Say how far the task has come."""
        now = self.progress
        return Report(now.value, now.bound, now.nodes, self.age, now.fraction)

    def hear(self, signal: Signal) -> None:
        """React to what the job's other workers have done."""


@contextlib.contextmanager
def tethered(store: Store, attempt: Attempt, run: Run) -> Iterator[None]:
    """Keep a run and its record in touch for the length of the block."""
    tether = _Tether(store, attempt, run)
    threading.Thread(target=tether.hold, name="tether", daemon=True).start()
    try:
        yield
    finally:
        tether.ended.set()


class _Tether:
    def __init__(self, store: Store, attempt: Attempt, run: Run) -> None:
        self.ended = threading.Event()
        self._store, self._attempt, self._run = store, attempt, run
        self._sent = Report()
        self._sent_at = self._cost = 0.0

    def hold(self) -> None:
        while not self.ended.wait(POLL_SECONDS):
            with contextlib.suppress(redis.RedisError):
                signal = self._store.signal(self._attempt.task.job_id)
                if signal is None or signal.stop:
                    self._run.halted = True
                    return
                self._run.hear(signal)
                if self._is_report_due(signal):
                    self._report()

    def _is_report_due(self, signal: Signal) -> bool:
        crowding = max(signal.running_tasks / REPORTING_CROWD, 1)
        progress, age = self._run.progress, self._run.age
        interval = crowding * ROUTINE_REPORT_SECONDS
        if progress.value not in (self._sent.value, signal.value):
            interval = QUICKEST_REPORT_SECONDS
        elif progress.bound != self._sent.bound:
            interval = min(interval, crowding * (QUICKEST_REPORT_SECONDS + age / 100))
        return age - self._sent_at >= max(interval, REPORT_COST_FACTOR * self._cost)

    def _report(self) -> None:
        began, news = self._run.age, self._run.report()
        edit = functools.partial(lifecycle.report, attempt=self._attempt, news=news)
        if not self._store.update(self._attempt.task.job_id, edit):
            self._run.halted = True
        self._sent, self._sent_at = news, self._run.age
        self._cost = min(self._sent_at - began, ROUTINE_REPORT_SECONDS)
