"""Vertex weights: checking them, and scaling them to the integers that the library works in."""

import math
import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ddsolve._native.weights import scale_weights
from ddsolve.errors import InputError, quoted

if TYPE_CHECKING:
    from ddsolve.graph import Graph

WeightArray: TypeAlias = NDArray[np.int64] | NDArray[np.float64]

_EXACT_BELOW = 2**63
_BULK_FROM = 64
_CONVERSION_ERROR = 256
"""Turning integers above 2^53 into floats rounds them too, by fewer scaled units in all."""


def weight_array(weights: Any, graph: "Graph") -> WeightArray:
    """One finite weight a vertex, from a sequence in vertex order or a mapping by label.

    A vertex that a mapping leaves out keeps the graph's own weight, or 1.
    """
    if isinstance(weights, Mapping):
        given = checked_weights(list(weights.values()))
        base = getattr(graph, "weights", None)
        merged = np.ones(graph.vertex_count, np.int64) if base is None else base
        merged = merged.astype(np.result_type(merged, given))
        merged[graph._indices_of(weights.keys(), "weights")] = given
        return merged
    array = checked_weights(weights)
    if len(array) != graph.vertex_count:
        raise InputError(f"{len(array)} weights for {graph.vertex_count} vertices", field="weights")
    return array


def checked_weights(weights: Any) -> WeightArray:
    """A new array of finite numbers: int64 if all are integers that fit, else float64."""
    try:
        array = np.array(weights)
    except ValueError:
        array = np.array(None)
    if array.ndim != 1:
        raise InputError("expected one number for each vertex", field="weights")
    kind = array.dtype.kind
    if not array.size or kind in "bi" or (kind == "u" and int(array.max()) < _EXACT_BELOW):
        return array.astype(np.int64, copy=False)
    if kind not in "uf":
        array = np.array([_as_float(weight, i) for i, weight in enumerate(weights)])
    array = array.astype(np.float64, copy=False)
    if not np.isfinite(array).all():
        position = int(np.argmin(np.isfinite(array)))
        raise InputError(
            f"item {position} is {array[position]}, but a weight must be finite", field="weights"
        )
    return array


def _as_float(weight: Any, position: int) -> float:
    try:
        if isinstance(weight, numbers.Number):
            return float(weight)  # type: ignore[arg-type]
    except (OverflowError, TypeError, ValueError):
        pass
    raise InputError(f"item {position} is {quoted(weight)}, not a finite number", field="weights")


class ScaledWeights:
    """Weights as 64-bit integers: each is about `integers[v] * 2**exponent`.

    Whole numbers whose absolute sum is below 2^63 stay as they are. Others are scaled by a power of
    two, to an absolute sum of about 2^60, and rounded to the nearest integer.
    """

    __slots__ = ("exponent", "given", "integers", "rounding")

    def __init__(self, weights: WeightArray | None) -> None:
        self.given = weights
        self.integers: NDArray[np.int64] | None = None
        """None if every weight is 1."""
        self.exponent = 0
        self.rounding = 0
        """No set's scaled weight is further than this from its true weight."""
        if weights is None:
            return
        scaling = scale_weights(weights.astype(np.float64, copy=False))
        if scaling is None:
            raise InputError("their absolute sum is above 1e300", field="weights")
        self.integers, self.exponent, rounded = scaling
        self.rounding = (rounded + 1) // 2
        if weights.dtype.kind != "i":
            return
        if not self.exponent or sum(map(abs, weights.tolist())) < _EXACT_BELOW:
            self.integers, self.exponent, self.rounding = weights.astype(np.int64), 0, 0
        else:
            self.rounding += _CONVERSION_ERROR

    def value_of(self, vertices: NDArray[np.int32]) -> int | float:
        """The sum of the caller's own weights."""
        if self.given is None:
            return len(vertices)
        chosen = self.given[vertices]
        if self.given.dtype.kind != "i":
            # A memoryview refuses a dtype that spells out its byte order, which astype drops.
            return math.fsum(chosen.astype(np.float64).data)
        if self.rounding or len(chosen) < _BULK_FROM:
            return int(sum(chosen.tolist()))
        # Whole weights that needed no scaling cannot overflow.
        return int(chosen.sum())

    def unscaled(self, bound: int, *, upper: bool) -> int | float:
        """A bound on scaled weights as a bound on the caller's, rounded outward."""
        bound += self.rounding if upper else -self.rounding
        if self.given is None or self.given.dtype.kind == "i":
            return bound << self.exponent
        nearest = math.ldexp(bound, self.exponent)
        restored = math.ldexp(nearest, -self.exponent)
        if restored >= bound if upper else restored <= bound:
            return nearest
        return math.nextafter(nearest, math.inf if upper else -math.inf)

    def scaled(self, value: float, *, up: bool) -> int:
        """One of the caller's values in scaled units, rounded up or down, and kept in 64 bits."""
        numerator, denominator = value.as_integer_ratio()
        numerator <<= max(-self.exponent, 0)
        denominator <<= max(self.exponent, 0)
        rounded = -(-numerator // denominator) if up else numerator // denominator
        return max(-_EXACT_BELOW, min(rounded, _EXACT_BELOW - 1))
