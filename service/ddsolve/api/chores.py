"""Work for a request that can take long: reading a graph, writing one, querying a ZDD.

A chore is a function of JSON arguments and bytes that returns bytes. So it can run on a thread
of the API while its input is small, and in an assistant process when it would hold the GIL.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from ddsolve.formats.limits import ReadLimits
from ddsolve.jobs.ids import ID_PATTERN
from ddsolve.jobs.settings import ServerSettings
from ddsolve.jobs.store import Store
from ddsolve.machine import MIB
from ddsolve.options.kinds import Text

MOST_EXPANSION = 8
"""A body may decompress to this many times `max_body`."""
LIGHT_LIMITS = ReadLimits(vertices=20_000, edges=500_000, size=256 << 10, document_size=256 << 10)


class StoredId(Text):
    """An option that names a stored graph or ZDD."""

    def check(self, value: Any) -> str:
        if not re.fullmatch(ID_PATTERN, super().check(value)):
            raise ValueError("expected an id that this service gave: 32 hexadecimal digits")
        return str(value)

    def schema(self) -> dict[str, Any]:
        return super().schema() | {"pattern": ID_PATTERN}


class TooHeavyError(Exception):
    """A chore asks to be started again in an assistant. It has changed nothing so far."""


@dataclass(frozen=True)
class Desk:
    """Where a chore runs."""

    store: Store
    settings: ServerSettings
    in_assistant: bool

    @property
    def limits(self) -> ReadLimits:
        """How large a graph may be read here. Past the light limits, an assistant tries again."""
        if not self.in_assistant:
            return LIGHT_LIMITS
        body = int(self.settings.max_body * MIB)
        return ReadLimits(size=MOST_EXPANSION * body, document_size=body)

    def expect(self, *, heavy: bool) -> None:
        """Leave the API process before heavy work."""
        if heavy and not self.in_assistant:
            raise TooHeavyError


Chore: TypeAlias = Callable[[Desk, dict[str, Any], bytes], bytes]
