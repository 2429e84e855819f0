"""Measure the ZDD builders. Each part prints a Markdown table and checks its counts."""

import argparse
import re
from pathlib import Path

from bench.zdds import forests, grids, maximal_sets


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.zdds", description=__doc__)
    parser.add_argument("part", choices=["maximal", "unfinished", "forests", "graphillion"])
    parser.add_argument("data", type=Path, nargs="?", help="the folder of benchmark graphs")
    parser.add_argument("--match", type=re.compile, default="", help="only the rows named so")
    parser.add_argument(
        "--every-traversal",
        action="store_true",
        help="try Graphillion under each traversal, not only under the one known to be best",
    )
    arguments = parser.parse_args()
    if arguments.part == "graphillion":
        grids.compare(arguments.match, every_traversal=arguments.every_traversal)
        return
    if arguments.data is None:
        parser.error(f"{arguments.part} needs the folder of benchmark graphs")
    parts = {
        "maximal": maximal_sets.finished,
        "unfinished": maximal_sets.unfinished,
        "forests": forests.rome,
    }
    parts[arguments.part](arguments.data, arguments.match)


main()
