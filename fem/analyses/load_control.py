"""Raising loads to a given level, and showing that a structure cannot carry them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...jit import Array
from ...solvers.driver import Driver, NotConverged
from ...solvers.iteration import Attempt
from ..assembly import Assembler
from .system import Equilibrium


@dataclass(frozen=True)
class _Push:
    """How far a structure is pushed by displacement, to see if it takes more load."""

    beyond: float  # times its displacement so far
    steps: int
    least_share: float  # of its load so far


_FAR = _Push(beyond=10.0, steps=200, least_share=0.5)
_PAST_THE_PEAK = _Push(beyond=2.0, steps=22, least_share=0.98)


class StructureFailed(Exception):
    """The structure cannot carry what is asked of it."""


def sinking(assembler: Assembler, case: str) -> Array:
    """Its product with a motion passes one if that takes a case's loads beyond the model's length.

    Iterations go downhill in energy, so if the loads fall that far nothing holds them.
    """
    model = assembler.model
    forces = model.forces(case)
    return assembler.reduce(forces) / (np.abs(forces / model.reach()).sum() * model.extent or 1.0)


def by_load(
    driver: Driver, system: Equilibrium, factor: float, steps: int, curve: bool = True
) -> Iterator[Attempt]:
    """Load control, which goes on by displacement wherever the load cannot be raised.

    Where no `curve` is wanted, a collapse is followed only just past its peak.
    """
    nominal = abs(factor - driver.state.factor) / steps
    while True:
        try:
            remaining = math.ceil(abs(factor - driver.state.factor) / nominal - 1e-6)
            yield from driver.follow(factor, max(remaining, 1))
            return
        except NotConverged as error:
            refused = error.attempt
            can_push = system.imposed is None and driver.state.factor != 0
            if not can_push and not refused.ran_away:
                raise
        if can_push:
            goal = min(max(1.01 * abs(driver.state.factor), abs(refused.factor)), abs(factor))
            push = _PAST_THE_PEAK if refused.ran_away and not curve else _FAR
            try:
                yield from _by_displacement(driver, system, goal, push)
            except NotConverged:
                if not refused.ran_away:
                    raise
            if abs(driver.state.factor) >= goal:
                continue
        raise StructureFailed(f"it carries {share_of(driver, factor)} of the load asked for")


def _by_displacement(
    driver: Driver, system: Equilibrium, goal: float, push: _Push
) -> Iterator[Attempt]:
    """Push on until the load factor has risen to `goal`, or fallen to a share of what it was."""
    least = push.least_share * abs(driver.state.factor)
    gauge = system.pattern / system.size
    for state in driver.follow(push.beyond * driver.position(gauge), push.steps, gauge):
        yield state
        if not least < abs(state.factor) < goal:
            return


def share_of(driver: Driver, factor: float) -> str:
    """Words for the greatest load carried over that at `factor`, which never read 100%."""
    percent = math.floor(100 * driver.greatest_factor / abs(factor))
    return f"only {min(percent, 99)}%" if percent else "almost none"
