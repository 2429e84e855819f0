"""Edge lists, CSV and TSV among them, and adjacency lists."""

import re

import numpy as np

from ddsolve._native.formats import Body, Columns, Scan, scan_table
from ddsolve.errors import InputError, quoted
from ddsolve.formats.columns import edge_columns
from ddsolve.formats.headings import Table, divide, plain
from ddsolve.formats.names import scanned_labels
from ddsolve.formats.numbers import scanned_weights
from ddsolve.formats.rows import Sample, sample_rows
from ddsolve.formats.source import Draft, Line, Source

_SNAP_HEADER = re.compile(rb"^# Nodes: (\d{1,30}),? Edges: (\d{1,30})\s*$", re.MULTILINE)
_SAYS_DIRECTED = re.compile(rb"^(?:# Directed graph|% asym)", re.MULTILINE)
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt"}
_RENUMBERED_AT_ONCE = 1 << 18


def read_edge_list(source: Source) -> Draft:
    """Read one edge a row. Further columns are attributes of the edge."""
    table = divide(source, _sample(source))
    if not table.rows:
        raise InputError("the table has a header but no edges")
    columns = edge_columns(source, table)
    first = table.rows[0].line
    scan = scan_table(table_body(source, first), columns)
    _note_ignored(source, table, columns, scan)
    draft = _draft(source, scan)
    _refuse_totals(source)
    _check_comments(source, first, draft)
    if table.header_line:
        _check_header(source, table, table.header_line, columns, draft)
    elif source.options.get("header") is None:
        _note_possible_header(source, first, draft)
    return draft


def read_adjacency_list(source: Source) -> Draft:
    """Read rows of a vertex and its neighbours, as NetworkX writes them."""
    sample = _sample(source)
    line = sample.rows[0].line
    body = table_body(source, line)
    if source.options.get("header"):
        body = body._replace(start=line.end, line=line.number + 1)
    if all(row.cells[0].endswith(":") for row in sample.rows):
        text = re.sub(
            rb"(?m)^([^:\n]*+):", rb"\1" + sample.separator.encode(), body.text[body.start :]
        )
        body = body._replace(text=text, start=0)
    return _draft(source, scan_table(body, Columns(sample.separator, lists_neighbours=True)))


def table_body(source: Source, first: Line) -> Body:
    """A table's rows from `first` on, for the scanner."""
    return Body(source.data, first.start, first.number, source.limits.vertices, source.limits.edges)


def _sample(source: Source) -> Sample:
    sample = sample_rows(source)
    if not sample.rows:
        raise InputError("the file, or its first MiB, has only comments and empty rows")
    return sample


def _note_ignored(source: Source, table: Table, columns: Columns, scan: Scan) -> None:
    if not len(scan.edges) and not scan.weights:
        raise InputError("no row has two vertices; is the separator right?", line=scan.lone_line)
    if scan.attribute_line:
        names = dict(enumerate(table.header or ()))
        first, second = (quoted(names.get(column, column + 1)) for column in columns.vertices)
        source.warnings.append(
            f"the edges are the columns {first} and {second}; the others were ignored as edge "
            f"attributes, which are no vertex weights (first on line {scan.attribute_line})"
        )
    if scan.lone_line:
        source.warnings.append(
            f"a row with one vertex adds it without an edge (first on line {scan.lone_line})"
        )


def _draft(source: Source, scan: Scan) -> Draft:
    labels, numbers = scanned_labels(source, scan)
    ends = scan.edges.ravel()
    for start in range(0, len(ends), _RENUMBERED_AT_ONCE):
        block = ends[start : start + _RENUMBERED_AT_ONCE]
        block[:] = numbers.take(block)
    weights = scanned_weights(source, scan, len(labels), numbers)
    return Draft(labels, scan.edges, weights, lists_vertices=False)


def _refuse_totals(source: Source) -> None:
    """A spreadsheet's last row of sums would add vertices that are none."""
    tail = source.data[-4096:].rstrip(b" \t\r\n,;")
    above, _, last = tail.rpartition(b"\n")
    name = re.split(rb"[\t,;| ]", last.lstrip(b" \t,;"))[0]
    is_total = plain(name.decode(errors="replace")) in _TOTALS
    if is_total and above and source.data.count(name) == 1:
        raise InputError(
            "the last row looks like totals, not like an edge; delete it",
            line=source.data.count(b"\n", 0, source.data.rindex(last)) + 1,
        )


def _check_comments(source: Source, first: Line, draft: Draft) -> None:
    """Use what the SNAP and KONECT collections say above their lists."""
    draft.directed = bool(_SAYS_DIRECTED.search(source.data, 0, first.start))
    counts = _SNAP_HEADER.search(source.data, 0, first.start)
    if counts:
        header = next(source.lines(_SNAP_HEADER, counts.start()))
        source.check_edge_count(header, int(counts[2]), len(draft.edges))
        if int(counts[1]) > len(draft.labels):
            source.warnings.append(
                f"{header.place} declares {int(counts[1])} vertices, "
                f"but the edges name {len(draft.labels)}"
            )


def _check_header(source: Source, table: Table, line: Line, columns: Columns, draft: Draft) -> None:
    """A header whose words are vertices too is repeated further down, or is no header."""
    names = [name for column, name in enumerate(table.header or ()) if column in columns.vertices]
    if not (draft.labels and isinstance(draft.labels[0], str)):
        return
    if not any(name in draft.labels for name in names):
        return
    again = re.compile(rb"^%s\r?$" % re.escape(line.text.encode()), re.MULTILINE)
    for repeat in source.lines(again, line.end):
        raise InputError("the header is repeated here; delete this row", line=repeat.number)
    if source.options.get("header") is None:
        source.warnings.append(
            f"{line.place} {quoted(line.text)} was read as a header, but names a vertex; "
            "header=false reads it as an edge"
        )


def _note_possible_header(source: Source, first: Line, draft: Draft) -> None:
    """Two names that no other edge has may be a header in words that we do not know."""
    if len(draft.edges) < 2 or not isinstance(draft.labels[0], str):
        return
    if not np.isin(draft.edges[1:], draft.edges[0]).any():
        source.warnings.append(
            f"{first.place} {quoted(first.text)} was read as an edge; header=true skips it"
        )
