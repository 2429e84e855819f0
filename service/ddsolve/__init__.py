"""Exact maximum weight independent set, clique and vertex cover, on decision diagrams."""

from ddsolve.errors import DdsolveError, InputError, LimitError
from ddsolve.graph import Graph
from ddsolve.progress import Progress

__version__ = "0.1.0"

__all__ = [
    "DdsolveError",
    "Graph",
    "InputError",
    "LimitError",
    "Progress",
]
