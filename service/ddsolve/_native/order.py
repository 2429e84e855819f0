"""Vertex and edge orders."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddsolve._native.call import Call
from ddsolve._native.graph import NativeGraph
from ddsolve._native.library import constant, ffi, lib, pointer, status_name


@dataclass(frozen=True, slots=True)
class Answer:
    status: str
    vertices: NDArray[np.int32]
    edges: NDArray[np.int32]
    frontier: NDArray[np.int32]
    vertex_separation: int
    max_frontier: int
    mean_frontier: float


def order(
    graph: NativeGraph, options: Mapping[str, Any], listed: NDArray[np.int32] | None
) -> Answer:
    """`listed`, if not None, is the order to measure."""
    settings = ffi.new("dd_order_options *")
    settings.method = constant("DD_ORDERING_", options["method"] if listed is None else "explicit")
    settings.order = pointer(listed)
    settings.beam_width = options["beam_width"] or 0
    settings.starts = options["starts"] or 0
    settings.seed = options["seed"]

    vertices = np.empty(graph.vertex_count, np.int32)
    edges = np.empty((graph.edge_count, 2), np.int32)
    frontier = np.empty(graph.edge_count, np.int32)
    result, stop = ffi.new("dd_order_result *"), ffi.new("dd_status *")
    result.vertices, result.edges, result.frontier = map(pointer, (vertices, edges, frontier))

    call = Call(options)
    if call.run(lib.dd_order, graph.handle, settings, call.limits, result, stop) != "ok":
        raise MemoryError("the native library ran out of memory")
    return Answer(
        status="complete" if stop[0] == lib.DD_OK else status_name(stop[0]),
        vertices=vertices,
        edges=edges,
        frontier=frontier,
        vertex_separation=result.vertex_separation,
        max_frontier=result.max_frontier,
        mean_frontier=result.mean_frontier,
    )
