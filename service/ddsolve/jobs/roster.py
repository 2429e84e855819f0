"""Which workers are alive, what each can take on, and how the dead ones ended."""

import time

import redis
from pydantic import BaseModel

from ddsolve.jobs.connection import key, text

ROSTER = key("workers")
EXIT_MEMORY_SECONDS = 24 * 3600


class Member(BaseModel, frozen=True):
    """A worker, and the most that it gives one job."""

    version: int = 1
    name: str
    threads: int
    memory_limit: int


def announce(client: redis.Redis, member: Member, valid_seconds: float) -> None:
    """List a worker as alive for the next few seconds."""
    now = time.time()
    with client.pipeline() as pipe:
        pipe.zadd(ROSTER, {member.model_dump_json(): now + valid_seconds})
        pipe.zremrangebyscore(ROSTER, "-inf", now)
        pipe.execute()


def withdraw(client: redis.Redis, member: Member) -> None:
    """Take a worker that is leaving off the list."""
    client.zrem(ROSTER, member.model_dump_json())


def members(client: redis.Redis) -> list[Member]:
    """List the workers that are alive."""
    alive = client.zrangebyscore(ROSTER, time.time(), "+inf")
    return [Member.model_validate_json(text(entry)) for entry in alive]


def note_exit(client: redis.Redis, name: str, cause: str) -> None:
    """Take a dead worker off the list, and keep its cause for the error of its job."""
    for member in members(client):
        if member.name == name:
            withdraw(client, member)
    client.set(key("exit", name), cause, ex=EXIT_MEMORY_SECONDS)


def exit_cause(client: redis.Redis, name: str) -> str:
    """Say how a worker ended, as far as its supervisor lived to tell."""
    cause = client.get(key("exit", name))
    return text(cause) if cause else "stopped answering"
