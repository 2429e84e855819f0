"""Exact maximum weight independent set, clique and vertex cover, on decision diagrams."""

from ddsolve.errors import DdsolveError, InputError, LimitError
from ddsolve.graph import Graph
from ddsolve.options.solve import SolveOptions
from ddsolve.progress import Progress
from ddsolve.solution import PoolEntry, Solution, Stats
from ddsolve.solver import Solver, solve

__version__ = "0.1.0"

__all__ = [
    "DdsolveError",
    "Graph",
    "InputError",
    "LimitError",
    "PoolEntry",
    "Progress",
    "Solution",
    "SolveOptions",
    "Solver",
    "Stats",
    "solve",
]
