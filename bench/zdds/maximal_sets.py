"""Maximal independent sets on the graphs of Morrison, Sewell and Jacobson."""

import csv
import re
from pathlib import Path

import ddsolve
from bench.report import figure, print_header, print_row

FAMILY = "maximal_independent_sets"
UNFINISHED = ("miles250", "miles500", "DSJR500.1", "4-FullIns_3", "5-FullIns_3", "school1")
SECONDS = 60
MEMORY_MIB = 8192

# Table 3 of the paper, where one of its other orders gives fewer nodes than Table 2.
FEWER_NODES = {
    "1-Insertions_4": 58411,
    "3-Insertions_3": 32975,
    "4-Insertions_3": 586435,
    "DSJC125.5": 44809,
    "DSJC125.9": 607,
    "DSJC250.5": 1410240,
    "DSJC250.9": 2852,
    "DSJC500.9": 15252,
    "DSJR500.1c": 2012,
    "DSJR500.5": 612313,
    "miles1000": 4367,
    "miles1500": 717,
    "queen8_8": 9341,
    "queen8_12": 169104,
    "queen9_9": 46899,
    "queen10_10": 272460,
    "queen11_11": 1678570,
    "queen12_12": 11097792,
}


def finished(data: Path, match: re.Pattern[str]) -> None:
    """The graphs for which the paper has a diagram."""
    print_header(["graph", "sets", "nodes", "paper's fewest", "seconds", "paper's fastest"])
    smaller = []
    with (data / "maximal_sets.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    for row in rows:
        name = Path(row["file"]).name.removesuffix(".col.gz")
        done = [it for it in ("recursive", "merging") if row[f"zdd_nodes_{it}"].isdigit()]
        if not done or not match.search(name):
            continue
        zdd = ddsolve.build_zdd(data / row["file"], FAMILY, memory_limit=MEMORY_MIB)
        if zdd.count is None or zdd.nodes is None:
            raise SystemExit(f"{name}: {zdd.status}")
        if not _agrees(zdd.count, row[FAMILY]):
            raise SystemExit(f"{name}: {zdd.count} sets, but the paper has {row[FAMILY]}")
        fewest = FEWER_NODES.get(name) or min(int(row[f"zdd_nodes_{it}"]) for it in done)
        fastest = min((row[f"seconds_{it}"] for it in done), key=float)
        smaller.append(zdd.nodes <= fewest)
        sizes = (f"{it:,}" for it in (zdd.count, zdd.nodes, fewest))
        print_row([name, *sizes, figure(zdd.seconds), fastest])
    print(
        "\nEvery count agrees with the paper, whose counts wrap around at 2^64. "
        f"{sum(smaller)} of {len(smaller)} diagrams are no larger than its smallest. Its seconds "
        "are from its own machine."
    )


def _agrees(count: int, printed: str) -> bool:
    """The paper cuts long counts to three digits, and one of them had wrapped around at 2^64."""
    rounded = re.fullmatch(r"(\d)\.(\d\d).10\^\{(\d+)\}", printed)
    if rounded:
        return count % 2**64 // 10 ** (int(rounded[3]) - 2) == int(rounded[1] + rounded[2])
    return not printed or count == int(printed)


def unfinished(data: Path, match: re.Pattern[str]) -> None:
    """The graphs that the paper gave up on after two hours."""
    print_header(["graph", "sets", "nodes", "seconds", "nodes in the reverse order"])
    names = list(filter(match.search, UNFINISHED))
    confirmed = 0
    for name in names:
        graph = ddsolve.read_graph(data / "colouring" / f"{name}.col.gz")
        zdd = ddsolve.build_zdd(graph, FAMILY, time_limit=SECONDS, memory_limit=MEMORY_MIB)
        if zdd.status != "complete":
            print_row([name, zdd.status, "", figure(zdd.seconds), ""])
            continue
        count, cells, order = zdd.count, [f"{zdd.nodes:,}", figure(zdd.seconds)], zdd.order[::-1]
        del zdd
        second = ddsolve.build_zdd(
            graph,
            FAMILY,
            ordering=order,
            algorithm="merging",
            time_limit=3 * SECONDS,
            memory_limit=MEMORY_MIB,
        )
        if second.count not in (None, count):
            raise SystemExit(f"{name}: {count} sets in one order and {second.count} in another")
        confirmed += second.count == count
        check = second.status if second.nodes is None else f"{second.nodes:,}"
        print_row([name, f"{count:,}", *cells, check])
    print(
        f"\n{confirmed} of {len(names)} were built within {SECONDS} s, and have the same count in "
        "a second order."
    )
