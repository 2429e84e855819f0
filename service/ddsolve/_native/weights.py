"""Floating-point weights as the library's integers."""

import numpy as np
from numpy.typing import NDArray

from ddsolve._native.library import ffi, lib, pointer


def scale_weights(weights: NDArray[np.float64]) -> tuple[NDArray[np.int64], int, int] | None:
    """The integers, their power of two and how many were rounded; None if the sum is too large."""
    scaled = np.empty(len(weights), np.int64)
    exponent = ffi.new("int32_t *")
    source = np.ascontiguousarray(weights)
    rounded = lib.dd_scale_weights(pointer(source), len(source), pointer(scaled), exponent)
    return None if rounded < 0 else (scaled, exponent[0], rounded)
