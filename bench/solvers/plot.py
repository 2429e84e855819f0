"""Graphs solved against time."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from bench.solvers.compare import Comparison


def plot_solved(comparisons: list[Comparison], path: Path) -> None:
    series = {
        "ddsolve": [it.ours.seconds for it in comparisons if it.ours.proved],
        "best peer on each graph": [it.best_peer.seconds for it in comparisons if it.best_peer],
    }
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for label, seconds in series.items():
        axes.step(sorted(seconds), range(1, len(seconds) + 1), where="post", label=label)
    axes.set(xscale="log", xlabel="seconds", ylabel=f"graphs solved, of {len(comparisons)}")
    axes.grid(alpha=0.3)
    axes.legend()
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(path, dpi=130)
