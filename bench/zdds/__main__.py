"""Measure the ZDD builders. Each part prints a Markdown table and checks its counts."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

from bench.zdds import forests, grids, maximal_sets

PARTS: dict[str, Callable[[Path, re.Pattern[str]], None]] = {
    "maximal": maximal_sets.finished,
    "unfinished": maximal_sets.unfinished,
    "forests": forests.rome,
    "graphillion": lambda _, match: grids.compare(match),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.zdds", description=__doc__)
    parser.add_argument(
        "data", type=Path, help="the folder with maximal_sets.tsv, colouring/ and ordering/rome"
    )
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default: all")
    parser.add_argument("--match", type=re.compile, default="", help="only the rows named so")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no part is named {', '.join(sorted(unknown))}")
    for part in arguments.parts or PARTS:
        print(f"\n## {part}\n")
        PARTS[part](arguments.data, arguments.match)


main()
