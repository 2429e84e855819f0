"""Time ddsolve beside other solvers on a folder of graphs, and check every value.

A peer is called as `COMMAND FILE SECONDS` on a DIMACS text file. Its last line of output is
`value seconds nodes optimal|timeout`, with seconds that leave out reading the file.
"""

import argparse
import math
import sys
from pathlib import Path

from bench import graphs
from bench.report import print_header
from bench.solvers.cases import Case, read_cases
from bench.solvers.compare import compare
from bench.solvers.runs import VARIANTS
from bench.solvers.table import print_comparison, print_summary


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.solvers", description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="the folder of graphs")
    add("--table", type=Path, help="the table of optima (default: DATA/optima.tsv)")
    add("--group", help="only the rows with this in the table's group column")
    add("--match", default="", help="only the rows whose graph matches this regular expression")
    add("--also", nargs=2, action="append", default=[], metavar=("PROBLEM", "GRAPH"))
    add("--generator", help="the command for rows that read 'generate ARGUMENTS'")
    add("--peer", action="append", default=[], metavar="NAME=COMMAND", help="or just 'cpsat'")
    add("--variant", action="append", default=[], choices=VARIANTS, help="a further run of ours")
    add("--time-limit", type=float, default=20)
    add("--runner-up-limit", type=float, default=math.inf, help="for peers after the first proof")
    add("--threads", type=int, default=1)
    add("--repeats", type=int, default=3, help="short runs are the median of so many")
    add("--shuffle", type=int, metavar="SEED", help="renumber the vertices at random")
    add("--hard", type=float, default=0.1, help="the mean covers peer times of at least this")
    add("--plot", type=Path, help="write a plot of graphs solved against time")
    settings = parser.parse_args()
    settings.peers = dict(peer.partition("=")[::2] for peer in settings.peer)
    if any(name != "cpsat" and not command for name, command in settings.peers.items()):
        parser.error("a peer is NAME=COMMAND, or cpsat")
    return settings


def main() -> None:
    settings = parse_arguments()
    table = settings.table or settings.data / "optima.tsv"
    cases = [*read_cases(table, settings.group, settings.match)]
    cases += [Case(source, problem) for problem, source in settings.also]
    print_header(
        ["graph", "value", "nodes", "ddsolve", *settings.variant, *settings.peers, "ratio"]
    )
    comparisons = []
    for case in cases:
        graph = case.load(settings.data, settings.generator)
        if settings.shuffle is not None:
            graph = graphs.shuffled(graph, settings.shuffle)
        comparisons.append(compare(case, graph, settings))
        print_comparison(comparisons[-1], list(settings.peers))
    print_summary(comparisons, settings.hard)
    if settings.plot:
        from bench.solvers.plot import plot_solved

        plot_solved(comparisons, settings.plot)
    sys.exit("\n".join(line for it in comparisons for line in it.contradictions()) or None)


if __name__ == "__main__":
    main()
