"""Winner determination in a combinatorial auction, through a running service.

    python examples/auction.py [URL]

Two bids conflict when they want the same lot, so the winners are a heaviest independent set.
"""

import itertools
import sys

import ddsolve

BIDS = {
    "north": (90, {"dock", "crane"}),
    "east": (75, {"crane", "shed"}),
    "south": (80, {"shed", "yard"}),
    "west": (60, {"dock"}),
    "centre": (45, {"yard"}),
    "whole": (170, {"dock", "crane", "shed", "yard"}),
}

conflicts = [(a, b) for a, b in itertools.combinations(BIDS, 2) if BIDS[a][1] & BIDS[b][1]]
graph = ddsolve.Graph(conflicts, vertices=BIDS, weights=[price for price, _ in BIDS.values()])

with ddsolve.Client(*sys.argv[1:]) as client:
    graph_id = client.upload(graph)
    best = client.solve(graph_id=graph_id)
    print(f"revenue {best.value} ({best.status})")

    # Each winner pays what its bid costs the others (the Vickrey-Clarke-Groves price).
    jobs = {bid: client.submit("solve", graph_id=graph_id, exclude=[bid]) for bid in best.vertices}
    for bid, job in jobs.items():
        offered = BIDS[bid][0]
        print(f"{bid} bids {offered} and pays {job.wait().value - (best.value - offered)}")
    client.delete_graph(graph_id)
