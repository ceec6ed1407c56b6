"""Equilibrium within one step: BFGS on a positive definite tangent, with a line search.

Matthies and Strang, "The solution of nonlinear finite element equations" (1979). Under
displacement control the work-conjugate displacement p·q is held, and the load factor is its
Lagrange multiplier, so the problem stays symmetric and every direction is one of descent.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..jit import Array, summing_kernel

_UPDATES = 4  # on one factorisation
_SLACK = 0.75  # of the residual's projection that a line search may leave
_SEARCHES = 12
_REACH = 0.2  # of a step's own length: how far one iteration may move any unknown, at first
_UNWATCHED = 4  # iterations, in which a search may overshoot and come back


class System(Protocol):
    """Equations r(q, λ) = 0 with a history."""

    pattern: Array  # p: the forces that λ multiplies

    def residual(self, q: Array, factor: float) -> Array:
        """Loads less internal forces, from the committed history."""

    def factorise(self) -> None:
        """Take the tangent at the last residual."""

    def solve(self, load: Array) -> Array:
        """K⁻¹·load."""

    def rate(self) -> Array:
        """∂r/∂λ with that tangent."""

    def load(self, factor: float) -> float:
        """The force that the growing loads amount to at the last residual."""

    def norm(self, residual: Array) -> float:
        """The out-of-balance force."""

    def commit(self) -> None:
        """Make the state of the last residual the history."""


@dataclass(frozen=True)
class Attempt:
    """Where an iteration ended."""

    converged: bool
    q: Array
    factor: float
    load: float
    residual: Array
    error: float  # the norm of the residual
    ran_away: bool = False  # the loads moved on without end, so nothing holds them


class Iteration:
    """Finds equilibrium near a guess, with the load factor given or with p·q held.

    It gives up once `runs_away` says so of the motion since the guess.
    """

    def __init__(
        self, system: System, runs_away: Callable[[Array], bool] = lambda motion: False
    ) -> None:
        self.system, self._runs_away = system, runs_away
        self.count = 0
        self._steps, self._changes = np.empty((2, _UPDATES, len(system.pattern)))
        self._curvatures, self._shares = np.empty((2, _UPDATES))
        self._updates, self._held = _UPDATES, False
        self._compliance = system.pattern  # K⁻¹p, scaled so that p·K⁻¹p = 1

    def forget(self) -> None:
        """Start the next run with a new factorisation. Otherwise a step inherits the last one's."""
        self._updates = _UPDATES

    def run(
        self,
        q: Array,
        factor: float,
        held: bool,
        allowed: Callable[[float], float],
        limit: int,
        share: float = 0.0,
        stride: float = math.inf,
    ) -> Attempt:
        """Iterate until the residual is what is `allowed` at that load, or else return the best.

        With a `share` it takes that much of Newton's step, and does not search. Where
        strength hangs on lateral strain the equations are unsymmetric, and a search may circle.

        Open cracks leave the tangent nearly singular, and Newton's step would crush what lies
        beyond them. So a move is held to a part of the step's `stride`, or of the way gone.
        """
        system, self._held = self.system, held
        residual, pattern = system.residual(q, factor), system.pattern
        best = Attempt(False, q, factor, 0.0, residual, math.inf)
        guess = q
        for iteration in range(limit + 1):
            if self._updates == _UPDATES:
                if not math.isfinite(residual @ residual):
                    break
                self._factorise()
            if held:
                factor -= _project(residual, self._compliance, pattern)
            load, error = system.load(factor), system.norm(residual)
            # One correction is always made: a lazy guess would drift for many steps.
            if error <= allowed(load) * (1 if iteration else 1e-3):
                return Attempt(True, q, factor, load, residual, error)
            if not math.isfinite(error):
                break
            if iteration > _UNWATCHED and self._runs_away(q - guess):
                best = Attempt(False, q, factor, load, residual, error, ran_away=True)
                break
            if error < best.error or 2 * iteration == limit:  # the first half may be a jump
                best = Attempt(False, q, factor, load, residual, error)
            if iteration == limit:
                break
            self.count += 1
            direction = self._direction(residual)
            longest = _longest(direction, q, guess, _REACH * stride)
            if share:
                q = q + min(share, longest) * direction
                residual, self._updates = system.residual(q, factor), _UPDATES
            else:
                q, residual = self._search(q, factor, residual, direction, longest)
        self.forget()
        return best

    def _factorise(self) -> None:
        self.system.factorise()
        self._updates = 0
        if self._held:
            compliance = self.system.solve(self.system.pattern)
            self._compliance = compliance / (compliance @ self.system.pattern)

    def _direction(self, residual: Array) -> Array:
        """The two-loop recursion (Nocedal, 1980) around the factorised tangent."""
        memory = (self._updates, self._steps, self._changes, self._curvatures, self._shares)
        load = residual.copy()
        _recurse(load, True, *memory)
        direction = self.system.solve(load)
        if self._held:
            _project(direction, self.system.pattern, self._compliance)
        _recurse(direction, False, *memory)
        return direction

    def _search(
        self, q: Array, factor: float, before: Array, direction: Array, longest: float
    ) -> tuple[Array, Array]:
        """The point along `direction` near where the residual is square to it, and that residual.

        The step grows while the slope stays, which carries it across a snap-back. It joins the
        updates if the curvature along it is positive.
        """
        start, step = float(direction.dot(before)), self._steps[self._updates]
        low, low_slope = 0.0, start
        high, high_slope = math.inf, 0.0
        length = min(1.0, longest)
        for _ in range(_SEARCHES):
            point, taken = q + np.multiply(length, direction, step), length
            residual = self.system.residual(point, factor)
            slope = float(direction.dot(residual))
            if not abs(slope) > _SLACK * start > 0 or (slope > 0 and length == longest):
                break
            if slope > 0:
                low, low_slope = length, slope
            else:
                high, high_slope = length, slope
            if high < math.inf:
                share = low_slope / (low_slope - high_slope)
                length = low + (high - low) * min(max(share, 0.15), 0.85)
            else:
                length = min(length * start / max(start - slope, 0.25 * start), longest)
        np.subtract(before, residual, self._changes[self._updates])
        self._curvatures[self._updates] = taken * (start - slope)
        self._updates = self._updates + 1 if start > slope else _UPDATES
        return point, residual


@summing_kernel
def _longest(direction: Array, q: Array, guess: Array, reach: float) -> float:
    """The multiple of a direction that moves an unknown by `reach`, or a part of its way."""
    size = 1e-300
    for i in range(len(q)):
        size, reach = max(size, abs(direction[i])), max(reach, _REACH * abs(q[i] - guess[i]))
    return reach / size


@summing_kernel
def _project(v: Array, measure: Array, along: Array) -> float:
    """Take measure·v times `along` from v, and return that amount."""
    amount = 0.0
    for i in range(len(v)):
        amount += measure[i] * v[i]
    for i in range(len(v)):
        v[i] -= amount * along[i]
    return amount


@summing_kernel
def _recurse(
    v: Array,
    backward: bool,
    updates: int,
    steps: Array,
    changes: Array,
    curvatures: Array,
    shares: Array,
) -> None:
    measure, add = (steps, changes) if backward else (changes, steps)
    for n in range(updates):
        k = updates - 1 - n if backward else n
        total = 0.0
        for i in range(len(v)):
            total += measure[k, i] * v[i]
        total /= curvatures[k]
        if backward:
            shares[k] = total
        amount = -total if backward else shares[k] - total
        for i in range(len(v)):
            v[i] += amount * add[k, i]
