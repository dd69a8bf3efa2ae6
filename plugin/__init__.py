"""Slabline: reinforced-concrete slabs from a drawing. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from slabline.api import Results, run
    from slabline.job.inspection import inspect
    from slabline.solver.errors import InputError, SolverError

__all__ = ["InputError", "Results", "SolverError", "inspect", "run"]

_HOMES = {
    "run": "api",
    "Results": "api",
    "inspect": "job.inspection",
    "InputError": "solver.errors",
    "SolverError": "solver.errors",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'slabline' has no attribute {name!r}")
    return getattr(import_module(f"slabline.{_HOMES[name]}"), name)
