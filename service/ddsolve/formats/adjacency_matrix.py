"""A square table with a mark wherever two vertices are adjacent, with or without their names."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ddsolve.errors import InputError, quoted
from ddsolve.formats.names import labels_of
from ddsolve.formats.numbers import is_number
from ddsolve.formats.rows import SAMPLE_ROWS, Row, Sample, sample_rows, split_cells, usual_width
from ddsolve.formats.source import Draft, Source
from ddsolve.labels import Label

_NO = {"", "0", "-", ".", "false", "no", "n"}
_YES = {"1", "x", "true", "yes", "y", "\u2713", "\u2714"}


def _table_rows(sample: Sample) -> list[Row]:
    """The rows from the first that has more than a title's one cell."""
    start = next((i for i, row in enumerate(sample.rows) if sum(map(bool, row.cells)) > 1), 0)
    return sample.rows[start:]


def _column_names(rows: list[Row]) -> list[str] | None:
    """The first row's names, if the rows below begin with the same ones."""
    down = [row.cells[0] for row in rows[1:]]
    across = rows[0].cells[: rows[0].width]
    for names in (across[1:], across):
        is_square = len(names) == len(down) or len(rows) >= SAMPLE_ROWS - 10
        if len(set(down)) == len(down) >= 2 and is_square and names[: len(down)] == down:
            return names
    return None


def _is_mark(cell: str) -> bool:
    return cell.lower() in _NO or cell.lower() in _YES or is_number(cell)


def _is_set(cell: str) -> bool:
    mark = cell.lower()
    return mark in _YES or (mark not in _NO and bool(re.match(r"[^e]*[1-9]", mark)))


def looks_like_matrix(sample: Sample) -> bool:
    """Recognise names on both sides, or else rows with nothing but zeros and ones."""
    rows = _table_rows(sample)
    if len(rows) < 3:
        return False
    if names := _column_names(rows):
        is_wide = len(names) > 2 or not rows[0].cells[0]
        return is_wide and all(_is_mark(cell) for row in rows[1:5] for cell in row.cells[1:])
    if usual_width(rows) < 3:
        return False
    cells = {cell for row in rows[1:] for cell in row.cells}
    if all(
        re.fullmatch(r"(?:[01](?:[.,]0*)?(?:e\+00)?|true|false)?", cell.lower()) for cell in cells
    ):
        return True
    is_square = all(row.width == len(rows) for row in rows)
    return (
        is_square and len(rows) > 3 and not any(_is_set(row.cells[i]) for i, row in enumerate(rows))
    )


def _all_rows(source: Source, separator: str, first: Row) -> Iterator[tuple[int, list[str]]]:
    text = io.StringIO(source.data[first.line.start :].decode(), newline="\n")
    for number, line in enumerate(text, first.line.number):
        try:
            cells = split_cells(line.rstrip("\r\n"), separator)
        except csv.Error as error:
            raise InputError(str(error), line=number) from None
        if any(cells) and not line.startswith(("# ", "% ")):
            yield number, cells


def read_adjacency_matrix(source: Source) -> Draft:
    """Read the matrix. Without names, vertices count from 0."""
    source.check_document_size("matrix")
    sample = sample_rows(source)
    rows = _table_rows(sample)
    if not rows:
        raise InputError("the file holds no matrix")
    source.note_title([row.line for row in sample.rows[: -len(rows)]])
    lines = _all_rows(source, sample.separator, rows[0])
    names = _column_names(rows)
    has_row_names = names is not None
    if names is None and (rows[0].width == len(rows) - 1 or not all(map(_is_mark, rows[0].cells))):
        names = rows[0].cells[: rows[0].width]
    if names is not None:
        next(lines)
    count = len(names) if names is not None else rows[0].width
    neighbours = []
    for vertex, (number, cells) in enumerate(lines):
        if vertex == count or (names and has_row_names and cells.pop(0) != names[vertex]):
            raise InputError(f"the matrix's rows do not match its {count} columns", line=number)
        neighbours.append(_neighbours(cells, count, number, may_be_short=has_row_names))
    if len(neighbours) < count:
        source.report_truncation(f"the matrix has {count} columns, but {len(neighbours)} rows")
    return _draft(source, names, count, neighbours)


def _neighbours(cells: list[str], count: int, line: int, *, may_be_short: bool) -> np.ndarray:
    if any(cells[count:]) or (len(cells) < count and not may_be_short):
        raise InputError(f"{len(cells)} entries, but the matrix has {count} columns", line=line)
    marks = {cell: _is_set(cell) for cell in set(cells)}
    if strange := [cell for cell in marks if not _is_mark(cell)]:
        raise InputError(f"{quoted(min(strange))} is no number, x or empty cell", line=line)
    return np.flatnonzero(np.fromiter(map(marks.__getitem__, cells), bool))


def _draft(source: Source, names: list[str] | None, count: int, rows: list[np.ndarray]) -> Draft:
    labels: Sequence[Label] = range(count)
    numbers = np.arange(count, dtype=np.int32)
    if names is not None:
        labels, numbers = labels_of(source, names)
        if len(set(labels)) < count:
            raise InputError("two of the matrix's columns have the same name")
    tails = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    heads = np.concatenate([np.empty(0, np.intp), *rows])
    source.limits.check_counts(None, count, len(tails))
    if np.array_equal(tails * count + heads, np.sort(heads * count + tails)):
        return Draft(labels, numbers[np.column_stack((tails, heads))[tails <= heads]])
    return Draft(labels, numbers[np.column_stack((tails, heads))], directed=True)
