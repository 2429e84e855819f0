"""The graph that every operation works on."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ddsolve._native.graph import NativeGraph
from ddsolve.errors import InputError, quoted
from ddsolve.options.kinds import LabelText
from ddsolve.weights import WeightArray, weight_array

Label: TypeAlias = Hashable
GraphLike: TypeAlias = Any


class Graph:
    """An undirected graph with labelled, weighted vertices. It does not change once made."""

    labels: Sequence[Label]
    weights: WeightArray | None
    warnings: tuple[str, ...]
    _native: NativeGraph

    def __init__(
        self,
        edges: Iterable[Sequence[Label]] = (),
        vertices: Iterable[Label] = (),
        weights: Any = None,
    ) -> None:
        index = {label: i for i, label in enumerate(vertices)}
        ends = [index.setdefault(end, len(index)) for edge in edges for end in edge]
        self._native = NativeGraph(len(index), np.array(ends, np.int32).reshape(-1, 2))
        self.labels = list(index)
        self.weights = None if weights is None else weight_array(weights, self)
        self.warnings = ()

    @classmethod
    def _from_arrays(
        cls,
        labels: Sequence[Label],
        edges: NDArray[np.int32],
        weights: WeightArray | None = None,
        warnings: Iterable[str] = (),
    ) -> Self:
        graph = cls.__new__(cls)
        graph._native = NativeGraph(len(labels), edges)
        graph.labels, graph.weights, graph.warnings = labels, weights, tuple(warnings)
        return graph

    @property
    def vertex_count(self) -> int:
        return self._native.vertex_count

    @property
    def edge_count(self) -> int:
        return self._native.edge_count

    def _labels_of(self, indices: NDArray[np.int32]) -> list[Label]:
        return [self.labels[i] for i in indices.tolist()]

    def _indices_of(self, labels: Iterable[Label], field: str) -> NDArray[np.int32]:
        """The numbers of the vertices that an option names. LabelText matches any type of label."""
        indices = []
        for label in labels:
            index = self._index.get(label)
            if index is None and isinstance(label, LabelText):
                index = self._index_by_text.get(label)
            if index is None:
                raise InputError(f"the graph has no vertex {quoted(label)}", field=field)
            indices.append(index)
        return np.array(indices, np.int32)

    @cached_property
    def _index(self) -> dict[Label, int]:
        return {label: i for i, label in enumerate(self.labels)}

    @cached_property
    def _index_by_text(self) -> dict[str, int]:
        return {str(label): i for i, label in enumerate(self.labels)}


def as_graph(source: GraphLike) -> Graph:
    """The Graph for anything that an operation accepts as one."""
    return source if isinstance(source, Graph) else Graph(source)
