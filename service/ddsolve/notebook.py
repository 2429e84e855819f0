"""Results and graphs as HTML, for `_repr_html_` in a Jupyter notebook.

The output is small whatever the input's size, and takes its colours from the notebook's theme.
"""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice
from typing import TYPE_CHECKING

from ddsolve.zdd.digits import abbreviated

if TYPE_CHECKING:
    from ddsolve.bounding import Bounds
    from ddsolve.graph import Graph
    from ddsolve.ordering import Order
    from ddsolve.solution import Solution
    from ddsolve.zdd.family import Zdd

_MOST_ITEMS = 30
_MOST_LETTERS = 40
_MOST_WARNINGS = 5
_MOST_SETS = 3
_PROFILE_WIDTH = 240
_PROFILE_HEIGHT = 40
_CELL = 'style="text-align:left;vertical-align:top"'
_PROBLEMS = {
    "independent_set": "Maximum independent set",
    "clique": "Maximum clique",
    "vertex_cover": "Minimum vertex cover",
}


def solution_html(solution: "Solution") -> str:
    rows = {}
    if solution.value is not None and solution.bound is not None:
        rows = {
            "Value": _number(solution.value),
            "Bound": _number(solution.bound),
            "Gap": f"{100 * (solution.gap or 0):.3g}%",
            f"Vertices ({len(solution.vertices):,})": _listed(solution.vertices),
        }
    if solution.pool:
        rows[f"Pool ({len(solution.pool):,})"] = _listed([it.value for it in solution.pool])
    stats = solution.stats
    rows["Search"] = f"{escape(stats.strategy)}, {stats.nodes:,} nodes"
    rows["Time"] = _seconds(solution.seconds)
    return _table(f"{_PROBLEMS[solution.problem]}: {solution.status}", rows, solution.warnings)


def bounds_html(bounds: "Bounds") -> str:
    rows = {
        "Lower": _number(bounds.lower),
        "Upper": _number(bounds.upper),
        "Exact": "yes" if bounds.exact else "no",
        f"Vertices ({len(bounds.vertices):,})": _listed(bounds.vertices),
        "Diagram": f"{bounds.nodes:,} nodes, width {bounds.width:,}",
        "Time": _seconds(bounds.seconds),
    }
    title = f"Bounds on the {_PROBLEMS[bounds.problem].lower()}: {bounds.status}"
    return _table(title, rows, bounds.warnings)


def order_html(order: "Order") -> str:
    rows = {
        "Frontier": f"at most {order.max_frontier:,}, mean {order.mean_frontier:,.2f}",
        "Profile": _profile(order.frontier),
        "Vertex separation": _number(order.vertex_separation),
        f"Vertices ({len(order.vertices):,})": _listed(order.vertices),
        "Time": _seconds(order.seconds),
    }
    return _table(f"Order: {order.status}", rows, order.warnings)


def zdd_html(zdd: "Zdd") -> str:
    """Shows sets only of a diagram that is at hand: displaying never downloads one."""
    rows = {}
    if (count := zdd.count) is not None:
        rows["Sets"] = f"{count:,}" if count < 10**30 else abbreviated(count)
        rows["Diagram"] = f"{zdd.nodes:,} nodes, width {zdd.width:,}"
    if zdd.frontier is not None:
        rows["Frontier"] = _number(zdd.frontier)
    if zdd._held and count:
        sets = (sorted(members, key=str) for members in zdd.page(0, _MOST_SETS))
        rows["First sets"] = "<br>".join(f"{{{_listed(members)}}}" for members in sets)
    rows["Time"] = _seconds(zdd.seconds)
    return _table(f"ZDD ({zdd.family}): {zdd.status}", rows, zdd.warnings)


def graph_html(graph: "Graph") -> str:
    rows = {f"Vertices ({graph.vertex_count:,})": _listed(graph.labels)}
    rows["Edges"] = _number(graph.edge_count)
    if weights := graph.describe()["weights"]:
        rows["Weights"] = f"{_number(weights['min'])} to {_number(weights['max'])}"
    return _table("Graph", rows, graph.warnings)


def _table(title: str, rows: Mapping[str, str], warnings: Iterable[str]) -> str:
    """The values of `rows` are HTML. The classes keep MathJax off labels with dollar signs."""
    warned = [("Warning", escape(text)) for text in islice(warnings, _MOST_WARNINGS)]
    body = "".join(
        f"<tr><th {_CELL}>{name}</th><td {_CELL}>{value}</td></tr>"
        for name, value in [*rows.items(), *warned]
        if value
    )
    head = f'<tr><th colspan="2" {_CELL}>{escape(title)}</th></tr>'
    return (
        '<table class="tex2jax_ignore mathjax_ignore" style="margin-left:0;table-layout:auto">'
        f"<thead>{head}</thead><tbody>{body}</tbody></table>"
    )


def _listed(items: Sequence[object]) -> str:
    texts = (str(item) for item in islice(items, _MOST_ITEMS))
    cut = (
        text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…" for text in texts
    )
    # A lone surrogate could not be sent to the browser.
    shown = escape(", ".join(cut)).encode(errors="backslashreplace").decode()
    rest = len(items) - _MOST_ITEMS
    return f"{shown} and {rest:,} more" if rest > 0 else shown


def _profile(frontier: Sequence[int]) -> str:
    """A line through the highest point of each stretch of edges."""
    if not any(frontier):
        return ""
    stretch = -(-len(frontier) // _PROFILE_WIDTH)
    peaks = [0, *(max(frontier[i : i + stretch]) for i in range(0, len(frontier), stretch))]
    across, up = _PROFILE_WIDTH / (len(peaks) - 1), (_PROFILE_HEIGHT - 2) / max(peaks)
    points = " ".join(
        f"{step * across:.0f},{_PROFILE_HEIGHT - 1 - size * up:.0f}"
        for step, size in enumerate(peaks)
    )
    return (
        f'<svg width="{_PROFILE_WIDTH}" height="{_PROFILE_HEIGHT}">'
        f'<polyline points="{points}" fill="none" stroke="currentColor"/></svg>'
    )


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.12g}"


def _seconds(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:,.2f} s"
