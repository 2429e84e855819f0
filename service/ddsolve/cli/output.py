"""Results as text. Labels and file names are the user's, so none may steer the terminal."""

import json
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ddsolve.errors import InputError, quoted

_LISTED = 40


def print_json(document: Mapping[str, Any]) -> None:
    print(json.dumps(document, allow_nan=False))


def print_rows(rows: Mapping[str, object]) -> None:
    """Names and values in two columns, without the rows whose value is None."""
    shown = {name: value for name, value in rows.items() if value is not None}
    width = max(map(len, shown), default=0)
    for name, value in shown.items():
        print(printable(f"{name:<{width}}  {value}"))


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(printable(f"warning: {warning}"), file=sys.stderr)


def printable(text: str) -> str:
    """The text with its control characters escaped."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def listed(items: Sequence[object]) -> str:
    """The first few items on one line."""
    words = [str(item) for item in items[:_LISTED]]
    text = (", " if any(" " in word for word in words) else " ").join(words)
    if len(items) > _LISTED:
        return f"{text} ... and {len(items) - _LISTED:,} more (--json has all)"
    return text or "none"


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else "1 s"
    if seconds < 120:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def number(value: float | None) -> str | None:
    return None if value is None else str(value) if isinstance(value, int) else f"{value:.12g}"


def check_writable(path: Path | None) -> None:
    """Refuses an output path before the work starts, not after it."""
    if path is None:
        return
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write {quoted(str(path), 200)}")
