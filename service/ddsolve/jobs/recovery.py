"""Gives the tasks of a dead worker to the next worker that is free."""

import contextlib
import functools
import logging

from ddsolve.jobs import lifecycle, queue
from ddsolve.jobs.errors import ConflictError
from ddsolve.jobs.store import Store

log = logging.getLogger(__name__)


def recover_silent(store: Store, seconds: float) -> None:
    """Recover from every worker whose heartbeat has been missing for so long."""
    _recover(store, queue.silent_holders(store.client, seconds))


def recover_dead(store: Store, worker: str) -> None:
    """Recover at once from a worker that is known to have ended."""
    _recover(store, [holder for holder in queue.holders(store.client) if holder.worker == worker])


def _recover(store: Store, holders: list[queue.Holder]) -> None:
    for holder in holders:
        for task in queue.take_back(store.client, holder):
            log.warning("job %s: task %s lost %s", task.job_id, task.task_id, holder.worker)
            edit = functools.partial(lifecycle.orphan, name=task.task_id, worker=holder.worker)
            with contextlib.suppress(ConflictError):  # The record of a newer release.
                store.update(task.job_id, edit)
