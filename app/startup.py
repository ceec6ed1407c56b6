"""Spares a command the parts of NumPy that SciPy imports and never uses."""

from importlib import import_module
from types import ModuleType
from typing import Any

# SciPy copies every name of NumPy's, and so imports a Fortran compiler's driver and a test library.
_SELDOM_USED = ("f2py", "testing")


class _OnDemand(ModuleType):
    """Stands in for a module until something in it is asked for."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


def spare_imports() -> None:
    """Only for a process that is Tekkin's own, and before SciPy is imported."""
    import numpy as np

    for name in _SELDOM_USED:
        vars(np).setdefault(name, _OnDemand(f"numpy.{name}"))
