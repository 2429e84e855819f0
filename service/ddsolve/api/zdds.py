"""The chore that queries a stored ZDD. It always runs in an assistant: any query can be heavy."""

import functools
import json
from typing import Any

from pydantic import BaseModel, Field

from ddsolve.api.bodies import Contents, parse_json
from ddsolve.api.chores import Desk, StoredId
from ddsolve.errors import InputError, StoppedError
from ddsolve.jobs.shelf import Shelf, keep_zdd
from ddsolve.machine import default_memory_limit
from ddsolve.options.table import OptionTable, table_of
from ddsolve.zdd.family import Zdd
from ddsolve.zdd.queries import QUERIES, Query

MEMORY_SHARE = 1 / 4
"""Of what the library would take by default, as workers and another query may run beside it."""


class ZddInfo(BaseModel):
    """A stored ZDD: the result of the job or the query that made it."""

    id: str
    status: str = Field(examples=["complete"])
    family: str = Field(examples=["spanning_trees"])
    count: str = Field(description="The number of sets, in decimal.", examples=["100352"])
    nodes: int
    width: int
    frontier: int | None
    algorithm: str | None
    seconds: float
    warnings: list[str]


def query_table(query: Query) -> OptionTable:
    """Every option of a query's POST."""
    other = {"other": StoredId("The id of the second ZDD.", required=True)}
    own = table_of(query.options).outside_python().options
    return OptionTable(own | (other if query.takes_other else {}))


def query_zdd(desk: Desk, arguments: dict[str, Any], body: bytes) -> bytes:
    """Answer a query. One that makes a family stores it, and answers with its description."""
    query, shelf = QUERIES[arguments["name"]], desk.store.zdds
    values = parse_json(body, desk.limits) if body.strip() else {}
    if not isinstance(values, dict):
        raise InputError("the body is a JSON object of the query's options, or empty")
    table = query_table(query)
    options = _within_limits(desk, table.check(Contents(values=values).options(table, arguments)))
    try:
        other = _load(shelf, options.pop("other")) if query.takes_other else None
        answer = query.run(_load(shelf, arguments["id"]), options, other)
    except StoppedError as stop:
        raise InputError(str(stop)) from None
    return json.dumps(keep_zdd(shelf, answer) if isinstance(answer, Zdd) else answer).encode()


def _within_limits(desk: Desk, options: dict[str, Any]) -> dict[str, Any]:
    memory = max(int(default_memory_limit() * MEMORY_SHARE), 1)
    for name, most, words in (
        ("time_limit", desk.settings.max_query_time, "s, the server's max_query_time"),
        ("memory_limit", memory, "MiB, an eighth of the server's memory"),
    ):
        if options.get(name, most) > most:
            raise InputError(f"a query has at most {most:g} {words}", field=name)
    return {"memory_limit": memory} | options


def _load(shelf: Shelf, zdd_id: str) -> Zdd:
    shelf.describe(zdd_id)  # A ZDD never changes, but it may have been deleted.
    return _parsed(shelf, zdd_id)


@functools.lru_cache(maxsize=2)
def _parsed(shelf: Shelf, zdd_id: str) -> Zdd:
    return Zdd.from_bytes(shelf.get(zdd_id))
