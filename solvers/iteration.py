"""Equilibrium within one step: BFGS on a positive definite tangent, with a line search.

Matthies and Strang, "The solution of nonlinear finite element equations" (1979). Under
displacement control the work-conjugate displacement p·q is held, and the load factor is its
Lagrange multiplier, so the problem stays symmetric and every direction is one of descent.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..jit import Array, summing_kernel

_UPDATES = 8  # on one factorisation
_SLACK = 0.6  # of the residual's projection that a line search may leave
_SEARCHES = 12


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


class Iteration:
    """Finds equilibrium near a guess, with the load factor given or with p·q held."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.count = 0
        self._steps, self._changes = np.empty((2, _UPDATES, len(system.pattern)))
        self._curvatures, self._shares = np.empty((2, _UPDATES))
        self._held = False
        self._compliance = system.pattern  # K⁻¹p, scaled so that p·K⁻¹p = 1

    def run(
        self,
        q: Array,
        factor: float,
        held: bool,
        allowed: Callable[[float], float],
        limit: int,
        share: float = 0.0,
    ) -> Attempt:
        """Iterate until the residual is what is `allowed` at that load, or else return the best.

        With a `share` it takes that much of Newton's step, and does not search. Where
        strength hangs on lateral strain the equations are unsymmetric, and a search may circle.
        """
        system, self._held = self.system, held
        residual, updates = system.residual(q, factor), _UPDATES
        best = Attempt(False, q, factor, 0.0, residual, np.inf)
        for iteration in range(limit + 1):
            if not np.isfinite(residual.sum()):
                break
            if updates == _UPDATES:
                self._factorise()
                updates = 0
            if held:
                excess = self._compliance @ residual
                factor, residual = factor - excess, residual - excess * system.pattern
            load, error = system.load(factor), system.norm(residual)
            # One correction is always made: a lazy guess would drift for many steps.
            if error <= allowed(load) * (1 if iteration else 1e-3):
                return Attempt(True, q, factor, load, residual, error)
            if error < best.error or 2 * iteration == limit:  # the first half may be a jump
                best = Attempt(False, q, factor, load, residual, error)
            if iteration == limit:
                break
            self.count += 1
            direction = self._direction(residual, updates)
            if share:
                q, updates = q + share * direction, _UPDATES
                residual = system.residual(q, factor)
                continue
            step, after = self._search(q, factor, residual, direction)
            change = residual - after
            curvature = step @ change
            if curvature > 0:
                self._steps[updates], self._changes[updates] = step, change
                self._curvatures[updates] = curvature
            updates = updates + 1 if curvature > 0 else _UPDATES
            q, residual = q + step, after
        return best

    def _factorise(self) -> None:
        self.system.factorise()
        if self._held:
            compliance = self.system.solve(self.system.pattern)
            self._compliance = compliance / (compliance @ self.system.pattern)

    def _direction(self, residual: Array, updates: int) -> Array:
        """The two-loop recursion (Nocedal, 1980) around the factorised tangent."""
        memory = (updates, self._steps, self._changes, self._curvatures, self._shares)
        load = residual.copy()
        _recurse(load, True, *memory)
        direction = self.system.solve(load)
        if self._held:
            direction -= (self.system.pattern @ direction) * self._compliance
        _recurse(direction, False, *memory)
        return direction

    def _search(
        self, q: Array, factor: float, residual: Array, direction: Array
    ) -> tuple[Array, Array]:
        """A step along `direction` to near where the residual is square to it, and that residual.

        The step grows while the slope stays, which carries it across a snap-back.
        """
        start = float(direction @ residual)
        low, low_slope, high, high_slope, length = 0.0, start, np.inf, 0.0, 1.0
        for _ in range(_SEARCHES):
            step = length * direction
            residual = self.system.residual(q + step, factor)
            slope = float(direction @ residual)
            if not abs(slope) > _SLACK * start > 0:
                break
            if slope > 0:
                low, low_slope = length, slope
            else:
                high, high_slope = length, slope
            if high < np.inf:
                share = low_slope / (low_slope - high_slope)
                length = low + (high - low) * min(max(share, 0.15), 0.85)
            else:
                length *= start / max(start - slope, 0.25 * start)
        return step, residual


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
