"""Supports, imposed displacements, ties and rigid bodies, resolved to one form: u = T·q + g.

q has the length of u, with zeros for the displacements that follow from others.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.linalg import qr

from ..base.errors import InputError, KeyPath
from ..jit import Array, Call, kernel

CONSTANT, GROWING = "constant", "growing"  # the load cases of an incremental analysis

Row = dict[int, float]


class Conflict(InputError):
    """Constraints ask different things of the displacement `dof`."""

    def __init__(self, dof: int, where: KeyPath) -> None:
        super().__init__("this contradicts another support or tie", *where)
        self.dof, self.where = dof, where


@dataclass(frozen=True)
class Reduction:
    """`links` gives all displacements from the free and the supported ones."""

    links: sp.csr_array | None  # None where nothing is tied
    free: Array
    supported: Array
    tied: Array
    imposed: dict[str, Array]  # g of each load case that has one

    def expand(self, q: Array) -> Array:
        u = q.copy()
        self.expanding(u)()
        return u

    def expanding(self, u: Array) -> Call:
        """Adds, in place, the motion of their leaders to the followers."""
        follower, leader, weight = self._terms
        return partial(_add_terms, u, follower, leader, weight)

    def gather(self, force: Array) -> Array:
        """A copy in which the free and the supported displacements have their followers' forces."""
        total = force.copy()
        self.gathering(total)()
        return total

    def gathering(self, force: Array) -> Call:
        """Does that in place."""
        follower, leader, weight = self._terms
        return partial(_add_terms, force, leader, follower, weight)

    @cached_property
    def T(self) -> sp.csr_array:
        free = sp.diags_array(self.free.astype(float), format="csr")
        T = free if self.links is None else self.links @ free
        T.eliminate_zeros()
        return T

    @cached_property
    def movable(self) -> Array:
        """Which displacements are free, or follow one that is."""
        return self.free if self.links is None else abs(self.links) @ self.free > 0

    @cached_property
    def _terms(self) -> tuple[Array, Array, Array]:
        terms = sp.coo_array((1, 1) if self.links is None else self.links)
        tied = self.tied[terms.row]
        return (
            terms.row[tied].astype(np.uint32),
            terms.col[tied].astype(np.uint32),
            terms.data[tied],
        )


@kernel
def _add_terms(values: Array, to: Array, source: Array, weight: Array) -> None:
    """No leader follows another, so the order does not matter."""
    for k in range(len(to)):
        values[to[k]] += weight[k] * values[source[k]]


class Constraints:
    """Collects constraints in any order. `where` is the key that an error should name."""

    def __init__(self) -> None:
        self._supports: list[tuple[Array, Array, str, KeyPath]] = []
        self._equations: list[tuple[Row, KeyPath]] = []

    def fix(
        self, dofs: ArrayLike, value: ArrayLike = 0.0, case: str = GROWING, where: KeyPath = ()
    ) -> None:
        dofs, value = np.broadcast_arrays(dofs, np.asarray(value, float))
        self._supports.append((dofs.ravel(), value.ravel(), case, where))

    def equate(self, dofs: ArrayLike, weights: ArrayLike, where: KeyPath = ()) -> None:
        """Σ weights[row]·u[dofs[row]] = 0. The first of a row follows the others, if it can."""
        dofs, weights = np.broadcast_arrays(np.atleast_2d(dofs), np.asarray(weights, float))
        for row_dofs, row_weights in zip(dofs.tolist(), weights.tolist(), strict=True):
            row: Row = defaultdict(float)
            for dof, weight in zip(row_dofs, row_weights, strict=True):
                row[dof] += weight
            self._equations.append(({d: w for d, w in row.items() if w}, where))

    def tie(self, dofs: Array, where: KeyPath = ()) -> None:
        """Make displacements equal."""
        self.follow_modes(dofs, np.ones((len(dofs), 1)), where)

    def follow_modes(self, dofs: Array, modes: Array, where: KeyPath = ()) -> None:
        """Let displacements be only a sum of modes[dof, mode], such as those of a rigid body."""
        _, R, order = qr(modes.T, mode="economic", pivoting=True)
        rank = int(np.sum(np.abs(np.diag(R)) > 1e-9 * abs(R[0, 0])))
        weights = np.linalg.solve(R[:rank, :rank], R[:rank, rank:]).T
        weights[np.abs(weights) < 1e-13 * np.abs(weights).max(axis=1, keepdims=True)] = 0.0
        leaders, followers = dofs[order[:rank]], dofs[order[rank:]]
        rows = np.column_stack([followers, np.tile(leaders, (len(followers), 1))])
        self.equate(rows, np.column_stack([np.ones(len(followers)), -weights]), where)

    def resolve(self, used: Array) -> Reduction:
        """Eliminate the equations. Displacements that nothing `used` depends on stay at zero."""
        size = len(used)
        supported, values = self._supported(size)
        followers = self._eliminate(supported, values)
        tied = np.zeros(size, bool)
        tied[list(followers)] = True
        links = None
        if followers:
            own = np.flatnonzero(~tied)
            entries = [(i, j, w) for i, row in followers.items() for j, w in row.items()]
            i, j, w = np.array(entries).reshape(-1, 3).T
            places = (np.append(own, i.astype(int)), np.append(own, j.astype(int)))
            links = sp.csr_array((np.append(np.ones(len(own)), w), places), shape=(size, size))
            used = abs(links).T @ used > 0
        imposed = {case: g if links is None else links @ g for case, g in values.items() if g.any()}
        return Reduction(links, used & ~supported & ~tied, supported, tied, imposed)

    def _supported(self, size: int) -> tuple[Array, dict[str, Array]]:
        supported = np.zeros(size, bool)
        values = {case: np.zeros(size) for _, _, case, _ in self._supports}
        for dofs, value, case, where in self._supports:
            for name, g in values.items():
                wanted = value * (name == case)
                clash = supported[dofs] & ~np.isclose(g[dofs], wanted, rtol=1e-9, atol=0)
                if clash.any():
                    raise Conflict(dofs[clash][0], where)
                g[dofs] = wanted
            supported[dofs] = True
        return supported, values

    def _eliminate(self, supported: Array, values: dict[str, Array]) -> dict[int, Row]:
        """Each follower as a weighted sum of displacements that follow nothing."""
        followers: dict[int, Row] = {}
        users: dict[int, set[int]] = defaultdict(set)
        for equation, where in self._equations:
            row = _substituted(equation, followers)
            follower = next((dof for dof in row if not supported[dof]), None)
            if follower is None:
                for g in values.values():
                    terms = [weight * g[dof] for dof, weight in row.items()]
                    if abs(sum(terms)) > 1e-9 * sum(map(abs, terms)):
                        raise Conflict(next(iter(row)), where)
                continue
            pivot = row.pop(follower)
            followers[follower] = {dof: -weight / pivot for dof, weight in row.items()}
            changed = users.pop(follower, set())
            for user in changed:
                followers[user] = _substituted(followers[user], {follower: followers[follower]})
            for leader in row:
                users[leader] |= {follower, *changed}
        return followers


def _substituted(row: Row, followers: dict[int, Row]) -> Row:
    """A row with its followers written out, less the terms that cancel."""
    total: Row = defaultdict(float)
    size: Row = defaultdict(float)
    for dof, weight in row.items():
        for leader, share in followers.get(dof, {dof: 1.0}).items():
            total[leader] += weight * share
            size[leader] += abs(weight * share)
    return {dof: weight for dof, weight in total.items() if abs(weight) > 1e-10 * size[dof]}
