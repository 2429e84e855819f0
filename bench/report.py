"""Markdown tables that appear row by row, as they are measured."""

from collections.abc import Iterable


def print_header(names: Iterable[str]) -> None:
    """The first column is text, and the others are figures."""
    names = list(names)
    print_row(names)
    print_row(["---"] + ["---:"] * (len(names) - 1))


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def figure(number: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{float(f'{number:.3g}'):,.6f}".rstrip("0").rstrip(".")
