"""`ddsolve order`."""

from typing import Any

import ddsolve
from ddsolve.cli.flags import AsJson, options_from, with_flags
from ddsolve.cli.graph_file import GraphFile, load_graph, with_read_flags
from ddsolve.cli.output import duration, listed, print_rows
from ddsolve.cli.running import Server, finish, run_operation

EXAMPLES = [
    "ddsolve order graph.graphml --time-limit 1",
    "ddsolve order graph.graphml --method beam --beam-width 5000 --starts 10",
    "ddsolve order graph.csv --bags --json",
]


@with_read_flags
@with_flags(ddsolve.OrderOptions)
def order(file: GraphFile, as_json: AsJson = False, server: Server = None, **flags: Any) -> None:
    """Order the vertices and edges so that the frontier stays small."""
    options = options_from(ddsolve.OrderOptions, flags)
    found = run_operation("order", load_graph(file, None, flags), options, server)
    finish(found, _summarise, as_json=as_json)


def _summarise(found: ddsolve.Order) -> None:
    print_rows(
        {
            "status": found.status,
            "vertex separation": found.vertex_separation,
            "frontier": f"at most {found.max_frontier}, mean {found.mean_frontier:.2f}",
            "vertices": listed(found.vertices),
            "bags": None if found.bags is None else f"{len(found.bags):,} (--json has them)",
            "time": duration(found.seconds),
        }
    )
