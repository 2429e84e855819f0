"""The task queue: Dramatiq's Redis broker, with a bell for idle workers.

A message only names a task; the job's record says whether it still has to run. So delivery
at least once is enough. Dramatiq keeps each fetched message on its worker's list until that is
acknowledged, and queues the list again when the worker's heartbeat stops.

Dramatiq's own worker loop polls, and each poll is a write that Redis syncs to disk. Here an
idle worker sleeps on a channel instead, and every message rings it.
"""

import time
import uuid
from dataclasses import dataclass

import redis
from dramatiq import Message, MessageProxy
from dramatiq.brokers.redis import MAINTENANCE_SCALE, RedisBroker
from dramatiq.errors import BrokerConnectionError
from redis.client import Pipeline

from ddsolve.jobs.connection import channel, key

QUEUE = "tasks"
MESSAGE_VERSION = 1


@dataclass(frozen=True)
class TaskName:
    """One piece of one job."""

    job_id: str
    task_id: str


class Outbox:
    """Sends tasks as part of a transaction, so that no record lacks its message."""

    def __init__(self, client: redis.Redis) -> None:
        self._client = client
        self._primed = False

    def prime(self) -> None:
        """Let Dramatiq ask Redis for its stack size, which it cannot do within a transaction."""
        if not self._primed:
            _sender(self._client).do_qsize(QUEUE)
            self._primed = True

    def send(self, pipe: Pipeline, tasks: list[TaskName]) -> None:
        """Add the messages to a transaction that has begun."""
        if not tasks:
            return
        self.prime()
        broker = _sender(pipe)
        for task in tasks:
            arguments = (task.job_id, task.task_id)
            broker.enqueue(Message(QUEUE, "run", arguments, {}, {"version": MESSAGE_VERSION}))
        pipe.publish(channel(self._client, "bell"), "")


def idle_workers(client: redis.Redis) -> int:
    """Count the workers that are waiting for a task."""
    return int(client.pubsub_numsub(channel(client, "bell"))[0][1])


class Inbox:
    """One worker's end of the queue. It holds at most one message at a time."""

    def __init__(self, client: redis.Redis, worker_timeout: float) -> None:
        self._client = client
        self._worker_timeout = worker_timeout
        self._broker = _broker(client, heartbeat_timeout=round(worker_timeout * 1000))
        self._consumer = self._broker.consume(QUEUE, prefetch=1, timeout=0)
        self._bell = client.pubsub(ignore_subscribe_messages=True)
        self._held: MessageProxy | None = None
        self._connected_since: float | None = None

    def take(self, patience: float) -> TaskName | None:
        """Fetch the next task. Without one, wait for the bell and let the caller ask again."""
        try:
            self._held = next(self._consumer)
            if self._held is None:
                self._listen(patience)
                return None
        except (BrokerConnectionError, redis.RedisError) as error:
            self.disown()
            raise redis.ConnectionError(str(error)) from error
        self._stop_listening()
        return TaskName(*self._held.args)

    def acknowledge(self) -> None:
        """Drop the held message for good."""
        held, self._held = self._held, None
        try:
            if held is not None:
                self._consumer.ack(held)
        except (BrokerConnectionError, redis.RedisError):
            self.disown()

    def disown(self) -> None:
        """Go on under a new name, so that whatever the old one held is delivered again.

        When a reply is lost, Redis may count a message as held that this worker never saw.
        """
        self._broker.broker_id = str(uuid.uuid4())
        self._consumer = self._broker.consume(QUEUE, prefetch=1, timeout=0)
        self._held = None
        self._bell.reset()

    def beat(self) -> None:
        """Show that this worker lives, and queue again the messages of those that do not.

        After an outage of Redis every heartbeat is stale. So a worker judges the others only
        once it has itself been connected for as long as they may be silent.
        """
        try:
            self._broker.do_qsize(QUEUE)  # Any command of the broker is a heartbeat.
        except redis.RedisError:
            self._connected_since = None
            self._broker.maintenance_chance = 0
            raise
        self._connected_since = self._connected_since or time.monotonic()
        if time.monotonic() - self._connected_since >= self._worker_timeout:
            self._broker.maintenance_chance = MAINTENANCE_SCALE

    def _listen(self, patience: float) -> None:
        # The confirmation of a new subscription ends the first wait, so the caller fetches once
        # more, and finds any task that rang just before.
        if not self._bell.subscribed:
            self._bell.subscribe(channel(self._client, "bell"))
        self._bell.get_message(timeout=patience)

    def _stop_listening(self) -> None:
        if self._bell.subscribed:
            self._bell.reset()


def _broker(client: redis.Redis, **settings: int) -> RedisBroker:
    # Dramatiq's default middleware would end a job after ten minutes and retry it twenty times.
    return RedisBroker(  # type: ignore[no-untyped-call]
        client=client, namespace=key("queue"), middleware=[], maintenance_chance=0, **settings
    )


def _sender(client: redis.Redis) -> RedisBroker:
    broker = _broker(client)
    broker.broker_id = "sender"  # Dramatiq keeps a heartbeat for each id that it has seen.
    return broker
