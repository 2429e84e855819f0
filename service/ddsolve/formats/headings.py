"""Tells a table's title and header from its data, and finds its columns."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise

from ddsolve.errors import InputError, quoted
from ddsolve.formats.numbers import is_number
from ddsolve.formats.rows import Row, Sample, usual_width
from ddsolve.formats.source import Source

_MAX_TITLE_ROWS = 10
_NOUN = r"(?:node|vertex|id|name|label|index)*"
_FIRST = re.compile(
    rf"{_NOUN}(?:source|src|from|origin|tail|start|parent|first|left|von|quelle){_NOUN}"
)
_SECOND = re.compile(
    rf"{_NOUN}(?:target|tgt|dst|dest|destination|to|head|end|child|second|right|nach|ziel"
    rf"|conflicts?(?:with)?|neighbou?r){_NOUN}"
)
_LETTER_PAIRS = {("u", "v"), ("i", "j"), ("x", "y"), ("s", "t"), ("row", "col"), ("row", "column")}
_SUFFIX_PAIRS = {("1", "2"), ("a", "b"), ("0", "1"), ("one", "two"), *_LETTER_PAIRS}
_INDEX = {"", "unnamed0", "index", "id", "edge", "edgeid", "no", "nr", "row", "rowid"}
_ARROWS = {"-", "--", "->", "<-", "<->", "-->", "=>", "\u2013", "\u2014", "\u2192", "pp"}
_LONG_COUNT = 8


def plain(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


@dataclass
class Table:
    """A sample, divided into header and data."""

    separator: str
    header: list[str] | None
    rows: list[Row]

    def column(self, name: str, field: str) -> int:
        """The column that an option gives by name, or by its number from 1."""
        names = [plain(cell) for cell in self.header or ()]
        if plain(name) in names:
            return names.index(plain(name))
        width = max(len(names), usual_width(self.rows))
        if name.strip() in map(str, range(1, width + 1)):
            return int(name) - 1
        known = f"the header has {quoted(self.header, 200)}" if names else f"use 1 to {width}"
        raise InputError(f"no column {quoted(name)}; {known}", field=field)


def named_columns(cells: list[str]) -> tuple[int, int] | None:
    """The columns of a header that says which they are, as "source" and "target" do."""
    names = [plain(cell) for cell in cells]
    first, second = (
        [column for column, name in enumerate(names) if pattern.fullmatch(name)]
        for pattern in (_FIRST, _SECOND)
    )
    if not (first and second):
        return None
    for pair in (("source", "target"), ("from", "to")):
        if set(pair) <= set(names):
            return names.index(pair[0]), names.index(pair[1])
    return first[0], second[0]


def _stem(one: str, other: str) -> str:
    """The start that two names share."""
    length = 0
    while length < min(len(one), len(other)) and one[length] == other[length]:
        length += 1
    return one[:length]


def _twin_columns(cells: list[str]) -> tuple[int, int] | None:
    """Neighbouring columns such as "u" and "v", or "Exam A" and "Exam B"."""
    names = [plain(cell) for cell in cells]
    for column, (one, other) in enumerate(pairwise(names)):
        stem = len(_stem(one, other))
        suffixes = (one[stem:], other[stem:])
        if {suffixes, suffixes[::-1]} & (_SUFFIX_PAIRS if stem else _LETTER_PAIRS):
            return column, column + 1
    return None


def divide(source: Source, sample: Sample, *, holds_edges: bool = True) -> Table:
    """Skip a title, and decide whether the row after it is a header."""
    rows = sample.rows
    start = _title_length(source, sample)
    source.note_title([row.line for row in rows[:start]])
    first, rest = rows[start], rows[start + 1 :]
    has_header = source.options.get("header") if holds_edges else None
    if has_header is None:
        has_header = _has_text_above_numbers(first, rest) or (
            holds_edges and _is_edge_header(source, first, rest)
        )
    if not has_header:
        return Table(sample.separator, None, rows[start:])
    header = first.cells
    if rest and len(header) > 1 and all(row.width == len(header) + 1 for row in rest):
        header = ["", *header]  # R and pandas leave the index column without a name.
    return Table(sample.separator, header, rest)


def _title_length(source: Source, sample: Sample) -> int:
    """How many rows stand above the table proper."""
    rows = sample.rows
    candidates = range(min(_MAX_TITLE_ROWS, len(rows)))
    for start in candidates:
        if named_columns(rows[start].cells) and (start == 0 or not _recurs(rows[start], rows)):
            return start
    if _starts_with_numbers(rows[-1]):
        first_data = next((i for i in candidates if _starts_with_numbers(rows[i])), 0)
        if (
            first_data
            and 2 * sum(map(_starts_with_numbers, rows[first_data:])) > len(rows) - first_data
        ):
            above = rows[first_data - 1]
            return first_data - (
                abs(len(above.cells) - len(rows[first_data].cells)) <= 1 < above.width
            )
    width = usual_width(rows)
    for start in candidates:
        row = rows[start]
        is_full = sum(map(bool, row.cells)) >= min(width, 2)
        is_set_apart = start + 1 < len(rows) and rows[start + 1].line.number > row.line.number + 1
        is_lone_vertex = sample.separator != " " and len(row.cells) == width and not is_set_apart
        if is_number(row.cells[0]) or is_lone_vertex:
            return start
        if is_full and not (is_set_apart and row.width != width):
            return start
    return 0


def _starts_with_numbers(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell][:2]
    return len(cells) == 2 and all(map(is_number, cells))


def _recurs(row: Row, rows: list[Row]) -> bool:
    """Whether another row has one of this row's words, which are then likely to be vertices."""
    words = {cell for cell in row.cells if cell and not is_number(cell)}
    return any(words.intersection(other.cells) for other in rows if other.cells != row.cells)


def _has_text_above_numbers(first: Row, rest: list[Row]) -> bool:
    """Whether the row has words where the others have numbers, and no number of its own."""
    if any(map(is_number, first.cells)):
        return first.cells[0] == "" and first.cells[1:3] == ["0", "1"]
    for column, name in enumerate(first.cells):
        cells = [cell for row in rest if (cell := row.cell(column))]
        if name and cells and 2 * sum(map(is_number, cells)) > len(cells):
            return not _recurs(first, rest)
    return False


def _is_edge_header(source: Source, first: Row, rest: list[Row]) -> bool:
    if named_columns(first.cells):
        return True
    for field in ("edge_columns", "weight_attribute"):
        asked = str(source.options.get(field) or "").split(",")
        if any(
            not name.strip().isdigit() and plain(name) in map(plain, first.cells)
            for name in asked
            if name
        ):
            return True
    if not rest or _recurs(first, rest) or any(map(is_number, first.cells)):
        return False
    twins = _twin_columns(first.cells)
    if twins:
        stem = _stem(*(plain(first.cells[column]) for column in twins))
        cells = [plain(row.cell(twins[0])) for row in rest]
        resembles_data = any(cell.startswith(stem) if stem else len(cell) == 1 for cell in cells)
        if not resembles_data:
            source.warnings.append(
                f"{first.line.place} {quoted(first.line.text)} was read as a header; "
                "header=false reads it as an edge"
            )
            return True
    return not first.cells[0] and first.width > 2


def vertex_columns(source: Source, table: Table) -> tuple[int, int]:
    """The two columns that hold an edge's ends."""
    if asked := source.options.get("edge_columns"):
        columns = [table.column(name, "edge_columns") for name in asked.split(",")]
        if len(columns) != 2 or columns[0] == columns[1]:
            raise InputError("expected two different columns, as in '2,3'", field="edge_columns")
        return columns[0], columns[1]
    if table.header and (named := named_columns(table.header) or _twin_columns(table.header)):
        return named
    width = max(row.width for row in table.rows)
    filled = [column for column in range(width) if any(row.cell(column) for row in table.rows)]
    if len(filled) > 2 and {row.cell(filled[1]) for row in table.rows} <= _ARROWS:
        del filled[1]
    elif len(filled) > 2 and _is_index(table, filled):
        del filled[0]
    return (filled[0], filled[1]) if len(filled) > 1 else (0, 1)


def _is_index(table: Table, columns: list[int]) -> bool:
    """Whether the first column merely numbers the rows."""
    first, second, third = ([row.cell(column) for row in table.rows] for column in columns[:3])
    if (
        table.header
        and len(table.header) > columns[0]
        and plain(table.header[columns[0]]) in _INDEX
    ):
        return len(set(first)) == len(first) and not set(first) >= set(second)
    if all(map(is_number, first)) and not any(map(is_number, second + third)):
        return True
    counts = first in (list(map(str, range(start, start + len(first)))) for start in (0, 1))
    if counts and len(first) >= _LONG_COUNT and second[:-1] != first[1:]:
        raise InputError(
            "the first column may number the rows or hold vertices; "
            "set edge_columns to '2,3' or to '1,2'",
            line=table.rows[0].line.number,
        )
    return False
