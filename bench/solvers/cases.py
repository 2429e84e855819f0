"""The graphs of a comparison, read from a table of optima."""

import csv
import io
import math
import re
import shlex
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import ddsolve
from bench import graphs


@dataclass(frozen=True)
class Case:
    """`source` is a file in the data folder, `generate ARGUMENTS`, or `gnp N P SEED HEAVIEST`."""

    source: str
    problem: str
    known: int | None = None
    proved: bool = False
    expected: dict[str, float] = field(default_factory=dict)
    """Earlier times by solver, where the table has them. They only decide who runs first."""

    @property
    def name(self) -> str:
        name = self.source.removeprefix("generate ").rpartition("/")[2]
        return re.sub(r"(\.(clq|wclq|grf|gph|graph|gr|txt|b|gz))+$", "", name)

    def load(self, data: Path, generator: str | None) -> ddsolve.Graph:
        kind, *arguments = self.source.split()
        if kind == "gnp":
            size, density, seed, heaviest = arguments
            return graphs.gnp(int(size), float(density), int(seed), int(heaviest))
        if kind != "generate":
            return ddsolve.read_graph(data / self.source)
        if generator is None:
            raise SystemExit(f"{self.source}: needs --generator")
        command = [*shlex.split(generator), *arguments]
        text = subprocess.run(command, check=True, capture_output=True).stdout
        return ddsolve.read_graph(io.BytesIO(text))


def read_cases(table: Path, group: str | None, pattern: str) -> Iterator[Case]:
    """Columns: file or graph, problem, and optionally best_known or best_found, proved, group."""
    with table.open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            source = row.get("file") or row["graph"]
            if group not in (None, row.get("group")) or not re.search(pattern, source):
                continue
            known = row.get("best_known") or row.get("best_found") or ""
            yield Case(
                source,
                row["problem"],
                int(known) if known.isdigit() else None,
                row.get("proved") == "yes",
                {name: _seconds(text) for name, text in row.items()},
            )


def _seconds(text: str | None) -> float:
    try:
        return float(text or "inf")
    except ValueError:
        return math.inf
