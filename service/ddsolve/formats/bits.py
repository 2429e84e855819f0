"""Adjacency matrices stored as bits."""

import numpy as np

from ddsolve.formats.source import Source


def set_bits(source: Source, groups: np.ndarray, width: int) -> np.ndarray:
    """Return the positions of the ones, where each byte holds `width` bits, highest first."""
    source.limits.check_counts(None, 0, int.from_bytes(groups.tobytes()).bit_count())
    filled = np.flatnonzero(groups)
    group, bit = np.nonzero(np.unpackbits(groups[filled, None], axis=1)[:, 8 - width :])
    positions: np.ndarray = filled[group] * width + bit
    return positions
