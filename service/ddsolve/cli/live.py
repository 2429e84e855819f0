"""One line of progress on a terminal's stderr, and nothing when that is piped."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ddsolve.cli.output import duration, number
from ddsolve.progress import OnProgress, Progress

if TYPE_CHECKING:
    from rich.status import Status

_QUIET_SECONDS = 0.3


@contextmanager
def live_progress() -> Iterator[OnProgress | None]:
    """Gives the `on_progress` to pass on. Quick work shows nothing, and the line is erased."""
    if not sys.stderr.isatty():
        yield None
        return
    status: Status | None = None

    def show(progress: Progress) -> None:
        nonlocal status
        if status is not None:
            status.update(describe(progress))
        elif progress.seconds >= _QUIET_SECONDS:
            from rich.console import Console

            status = Console(stderr=True).status(describe(progress))
            status.start()

    try:
        yield show
    finally:
        if status is not None:
            status.stop()


def describe(progress: Progress) -> str:
    gap, fraction = progress.gap, progress.fraction
    parts = {
        "value": number(progress.value),
        "bound": number(progress.bound),
        "gap": None if gap is None else f"{gap:.2%}",
        "done": None if fraction is None else f"{fraction:.0%}",
        "nodes": f"{progress.nodes:,}" if progress.nodes else None,
        "time": duration(progress.seconds),
    }
    return "  ".join(f"[dim]{name}[/] [bold]{text}[/]" for name, text in parts.items() if text)
