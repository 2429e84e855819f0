"""Vertex weights: checking them, and scaling them to the integers that the library works in."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ddsolve.errors import InputError, quoted

if TYPE_CHECKING:
    from ddsolve.graph import Graph

WeightArray: TypeAlias = NDArray[np.int64] | NDArray[np.float64]

_EXACT_BELOW = 2**63
_SCALED_BITS = 60
_LARGEST_SUM = 1e300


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


@dataclass(frozen=True, slots=True)
class ScaledWeights:
    """Weights as 64-bit integers: each is about `integers[v] * 2**exponent`.

    Whole numbers whose absolute sum is below 2^63 stay as they are. Others are scaled by a power of
    two, to an absolute sum of about 2^60, and rounded to the nearest integer.
    """

    given: WeightArray | None
    integers: NDArray[np.int64] | None
    """None if every weight is 1."""
    exponent: int = 0
    rounding: int = 0
    """No set's scaled weight is further than this from its true weight."""

    @classmethod
    def of(cls, weights: WeightArray | None) -> Self:
        if weights is None:
            return cls(None, None)
        with np.errstate(over="ignore"):
            total = float(np.abs(weights, dtype=np.float64).sum())
        if total > _LARGEST_SUM:
            raise InputError(f"their absolute sum is above {_LARGEST_SUM}", field="weights")
        if _are_exact_integers(weights, total):
            return cls(weights, weights.astype(np.int64, copy=False))
        exponent = math.frexp(total)[1] - _SCALED_BITS
        scaled = np.ldexp(weights, -exponent)
        # Converting an integer above 2^53 to a float rounds it too, by at most 2^7 units in all.
        rounding = (len(weights) + 1) // 2 + (128 if weights.dtype.kind == "i" else 0)
        return cls(weights, np.rint(scaled).astype(np.int64), exponent, rounding)

    def value_of(self, vertices: NDArray[np.int32]) -> int | float:
        """The sum of the caller's own weights."""
        if self.given is None:
            return len(vertices)
        chosen = self.given[vertices].tolist()
        return sum(chosen) if self.given.dtype.kind == "i" else math.fsum(chosen)

    def unscaled(self, bound: int, *, upper: bool) -> int | float:
        """A bound on scaled weights as a bound on the caller's, rounded outward."""
        if self.given is None or (self.given.dtype.kind == "i" and not self.rounding):
            return bound
        exact = (bound + (self.rounding if upper else -self.rounding)) * self._unit()
        if self.given.dtype.kind == "i":
            return math.floor(exact) if upper else math.ceil(exact)
        nearest = float(exact)
        if nearest >= exact if upper else nearest <= exact:
            return nearest
        return math.nextafter(nearest, math.inf if upper else -math.inf)

    def scaled(self, value: float) -> Fraction:
        """One of the caller's values in scaled units, exactly."""
        return Fraction(value) / self._unit()

    def _unit(self) -> Fraction:
        return Fraction(2) ** self.exponent


def _are_exact_integers(weights: WeightArray, total: float) -> bool:
    if total > 2 * _EXACT_BELOW or (weights.dtype.kind == "f" and (weights % 1).any()):
        return False
    return total < _EXACT_BELOW / 2 or sum(abs(int(w)) for w in weights.tolist()) < _EXACT_BELOW
