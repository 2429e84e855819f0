"""Chooses the reader for a text by its content."""

import re
from collections.abc import Callable

from ddsolve.errors import InputError, LimitError
from ddsolve.formats import counted_list, dimacs, metis
from ddsolve.formats.adjacency_matrix import looks_like_matrix, read_adjacency_matrix
from ddsolve.formats.edge_list import read_adjacency_list, read_edge_list
from ddsolve.formats.gml import looks_like_gml, read_gml
from ddsolve.formats.graph6 import graph6_kind, read_graph6
from ddsolve.formats.graphml import looks_like_xml, read_graphml
from ddsolve.formats.json_graph import looks_like_json, read_json
from ddsolve.formats.matrix_market import looks_like_matrix_market, read_matrix_market
from ddsolve.formats.pajek import looks_like_pajek, read_pajek
from ddsolve.formats.rows import Sample, sample_rows
from ddsolve.formats.source import Draft, Line, Source, counts_in

READERS: dict[str, Callable[[Source], Draft]] = {
    "dimacs": dimacs.read_dimacs,
    "dimacs_binary": dimacs.read_binary_dimacs,
    "pace": dimacs.read_dimacs,
    "metis": metis.read_metis,
    "matrix_market": read_matrix_market,
    "edge_list": read_edge_list,
    "csv": read_edge_list,
    "tsv": read_edge_list,
    "counted_edge_list": counted_list.read_counted_list,
    "adjacency_list": read_adjacency_list,
    "adjacency_matrix": read_adjacency_matrix,
    "graphml": read_graphml,
    "gml": read_gml,
    "pajek": read_pajek,
    "graph6": read_graph6,
    "sparse6": read_graph6,
    "json": read_json,
}

_MARKED: dict[str, Callable[[Source], bool]] = {
    "graphml": looks_like_xml,
    "json": looks_like_json,
    "matrix_market": looks_like_matrix_market,
    "metis": metis.says_metis,
    "pajek": looks_like_pajek,
    "gml": looks_like_gml,
    "dimacs": dimacs.looks_like_dimacs,
}
_TABLE_NAMES = {",": "csv", ";": "csv", "\t": "tsv"}
_TABLE_OPTIONS = ("header", "edge_columns", "separator", "weight_attribute")
_DOT = re.compile(rb"^\s*+(?:strict\s++)?(?:di)?graph\b[^\n{]{0,100}\s*+\{", re.MULTILINE)

# With this many rows, an edge list's first row hardly fits the rest as a header by chance.
_CONVINCING_ROWS = 20


def read_recognised(source: Source) -> tuple[str, Draft]:
    """The name of the text's format, and its graph."""
    name = graph6_kind(source.data)
    name = name or next((name for name, looks_like in _MARKED.items() if looks_like(source)), None)
    if name == "dimacs" and dimacs.has_bare_edges(source):
        name = "pace"
    if name:
        return name, READERS[name](source)
    if _DOT.search(source.data, 0, 1024):
        raise InputError("this is Graphviz DOT, which is not read; convert it with gv2gml")
    sample = sample_rows(source)
    if all(source.options.get(option) is None for option in _TABLE_OPTIONS):
        if looks_like_matrix(sample):
            return "adjacency_matrix", read_adjacency_matrix(source)
        if sample.separator in " \t" and (found := counted_list.find_header(source)):
            return _read_numbers(source, sample, *found)
    return _read_table(source, sample)


def _read_table(source: Source, sample: Sample) -> tuple[str, Draft]:
    return _TABLE_NAMES.get(sample.separator, "edge_list"), read_edge_list(source)


def _read_numbers(
    source: Source, sample: Sample, title: list[Line], first: Line
) -> tuple[str, Draft]:
    """Tell apart the formats that are nothing but numbers, by trying them.

    The first row is a header if the rest bears it out. If it can also be an edge, being as wide
    as the other rows, the user is told of both readings.
    """
    counts = counts_in(first.text)
    widths = {row.width for row in sample.rows if row.line.start > first.start}
    names = []
    if not title and metis.is_metis_header(counts):
        names.append("metis")
    if counted_list.is_counted_header(counts) and len(widths) <= 1:
        names.append("counted_edge_list")
    if widths <= {len(counts)}:
        return _read_if_header(source, sample, names, first) or _read_table(source, sample)
    return _read_first_fit(source, [*names, "edge_list"], counts[-1])


def _read_first_fit(source: Source, names: list[str], edge_count: int) -> tuple[str, Draft]:
    failures: dict[str, InputError] = {}
    for name in names:
        trial = source.trial()
        try:
            draft = READERS[name](trial)
        except InputError as error:
            failures[name] = error
            continue
        # A damaged METIS file of a regular graph must not pass for a list with another count.
        is_doubtful = name == "counted_edge_list" and "metis" in failures
        if (
            is_doubtful
            and len(draft.edges) != edge_count
            and not source.options.get("allow_truncated")
        ):
            failures[name] = InputError(f"{len(draft.edges)} edges, not {edge_count}")
            continue
        source.warnings += trial.warnings
        return name, draft
    raise _fits_none(failures)


def _fits_none(failures: dict[str, InputError]) -> InputError:
    for error in failures.values():
        if isinstance(error, LimitError):
            return error
    causes = "".join(f" As {name}: {error}." for name, error in failures.items())
    return InputError(
        f"the file fits no format.{causes} If each row is a vertex and its neighbours, "
        "set format to adjacency_list"
    )


def _read_if_header(
    source: Source, sample: Sample, names: list[str], first: Line
) -> tuple[str, Draft] | None:
    """Read a file that can be an edge list in another format, if it fits that one exactly."""
    counts = counts_in(first.text)
    if len(sample.rows) == 1 and source.data.count(b"\n", first.end) < max(counts[0], 2):
        return None
    for name in names:
        trial = source.trial(allow_truncated=False)
        try:
            draft = READERS[name](trial)
        except InputError:
            continue
        if len(draft.edges) != counts[1 if name == "metis" else -1]:
            continue
        if len(sample.rows) < _CONVINCING_ROWS:
            raise InputError(
                f"this may be the header of the format {name}, or the first edge of an edge_list; "
                "set format to one of the two",
                line=first.number,
            )
        source.warnings += trial.warnings
        source.warnings.append(
            f"{first.place} was read as the header of the format {name}; "
            "format=edge_list reads it as an edge"
        )
        return name, draft
    return None
