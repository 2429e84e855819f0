"""The rows of a comparison, and its means."""

import statistics

from bench.report import figure, print_row
from bench.solvers.compare import Comparison
from bench.solvers.runs import TWO_THREADS, Run


def print_comparison(it: Comparison, peers: list[str]) -> None:
    ours, best = it.ours, it.best_peer
    ratio = figure(best.seconds / ours.seconds) if best and ours.proved else ""
    times = [_cell(run, with_values=True) for run in (ours, *it.variants.values())]
    times += [_cell(it.peers[name], with_values=not best) for name in peers]
    print_row([it.case.name, ours.value, f"{ours.nodes:,}", *times, ratio])


def _cell(run: Run, *, with_values: bool) -> str:
    if run.proved:
        return figure(run.seconds)
    reached = f"{run.value}" + ("" if run.bound is None else f" ≤ {run.bound}")
    return f">{figure(run.seconds)}" + (f" ({reached})" if with_values else "")


def print_summary(comparisons: list[Comparison], hard: float) -> None:
    proved = [it for it in comparisons if it.ours.proved]
    by_peers = [it for it in comparisons if it.best_peer]
    print(f"\nProved: ddsolve {len(proved)}, the peers {len(by_peers)}, of {len(comparisons)}.")
    slow = [it for it in by_peers if it.best_peer.seconds >= hard]
    against = f"the best peer, where that needs {hard} s or more"
    _print_mean(f"ddsolve against {against}", [(it, it.ours, it.best_peer) for it in slow])
    for name in comparisons[0].variants if comparisons else ():
        if name != TWO_THREADS:
            runs = [(it, it.variants[name], it.best_peer) for it in slow]
            _print_mean(f"{name} against {against}", runs)
            continue
        runs = [(it, it.variants[name], it.ours) for it in proved]
        _print_mean("Two threads against one, from 1 s", [r for r in runs if r[2].seconds >= 1])
        _print_mean("Two threads against one, to 10 ms", [r for r in runs if r[2].seconds <= 0.01])


def _print_mean(title: str, runs: list[tuple[Comparison, Run, Run]]) -> None:
    """How much faster the first run of each pair is, over the pairs in which it found a proof."""
    ratios = {it.case.name: base.seconds / run.seconds for it, run, base in runs if run.proved}
    if ratios:
        worst = min(ratios, key=ratios.__getitem__)
        print(
            f"{title}: {figure(statistics.geometric_mean(ratios.values()))} times as fast in the "
            f"geometric mean, and {figure(ratios[worst])} at worst ({worst}); "
            f"{len(ratios)} of {len(runs)} graphs proved."
        )
