"""The parameters of an ordered diagram, on their way into the library."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddsolve._native.library import constant, lib, pointer


def switch(flag: bool | None) -> int:
    """The dd_switch for an option that may be left to the library."""
    value: int = (
        lib.DD_SWITCH_AUTO if flag is None else lib.DD_SWITCH_ON if flag else lib.DD_SWITCH_OFF
    )
    return value


def fill_diagram_options(
    diagram: Any, options: Mapping[str, Any], order: NDArray[np.int32] | None
) -> None:
    """Fills a dd_diagram_options. `order` is the explicit order, and must outlive it."""
    diagram.width = -1 if options["width"] is None else options["width"]
    diagram.ordering = constant(
        "DD_ORDERING_", options["ordering"] if order is None else "explicit"
    )
    diagram.order = pointer(order)
    diagram.look_ahead_depth = options["look_ahead_depth"]
    diagram.merge = constant("DD_MERGE_", options["merge"])
    diagram.long_arcs = switch(options["long_arcs"])
