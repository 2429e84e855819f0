"""The graph that a command is given."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

import ddsolve
from ddsolve.cli.flags import options_from, with_flags
from ddsolve.options.read import ReadOptions

GraphFile = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="A graph file in any known format, compressed or not; - for standard input.",
        show_default=False,
    ),
]
WeightsFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A second file with vertex weights."),
]

with_read_flags = with_flags(ReadOptions)


def load_graph(file: str, weights_file: Path | None, flags: Mapping[str, Any]) -> ddsolve.Graph:
    options = options_from(ReadOptions, flags)
    try:
        return ddsolve.read_graph(
            sys.stdin.buffer if file == "-" else file, weights_file=weights_file, **options
        )
    except ddsolve.InputError as error:
        if file == "-" or Path(file).is_file():
            error.add_note("standard input" if file == "-" else file)
        raise
