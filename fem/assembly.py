"""The one assembler: forces and stiffness of a model's blocks, under its constraints."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np
import scipy.sparse as sp

from ..base.errors import InputError, NumericalError
from ..jit import Array, Call, kernel, zeroing
from ..solvers.choice import LinearSolver, SolverName, linear_solver
from ..solvers.matrix import BlockMatrix
from .constraints import Conflict
from .mesh.mesh import place
from .model import Model


class Assembler:
    """Vectors are flat, a node's directions side by side. The sparsity pattern is built once."""

    def __init__(self, model: Model) -> None:
        self.model = model
        used = np.zeros((len(model.points), model.width), bool)
        for block in model.blocks:
            block.elements.mark_used(used)
        self.used = used.ravel()
        try:
            self.reduction = model.constraints.resolve(self.used)
        except Conflict as conflict:
            cause = f"this contradicts another support or tie at {model.describe(conflict.dof)}"
            raise InputError(cause, *conflict.where) from None
        self._bound = np.flatnonzero(~self.reduction.free)

    def counts(self) -> dict[str, int]:
        """A base joint, with its node on the ground, counts as a support and not as mesh."""
        supports = sum(len(block) for block in self.model.blocks if block.supports)
        return {
            "nodes": int(np.sum(~self.model.internal)) - supports,
            "elements": sum(map(len, self.model.blocks)) - supports,
            "unknowns": int(self.reduction.free.sum()),
        }

    def internal_forces(self, u: Array) -> Array:
        """Update every block to the displacements u, and sum Bᵀ·σ."""
        force = np.empty(self.model.size)
        for call in self.deforming(np.ascontiguousarray(u, float), force):
            call()
        return force

    def deforming(self, u: Array, force: Array) -> Iterator[Call]:
        """The calls that do so, which serve again whenever u has changed in place."""
        u, force = (vector.reshape(-1, self.model.width) for vector in (u, force))
        yield zeroing(force)
        for block in self.model.blocks:
            yield from block.updating(u)
            yield block.elements.forcing(block.stress, force)

    def reduce(self, force: Array) -> Array:
        """Tᵀ·force."""
        reduced = self.reduction.gather(force)
        reduced[self._bound] = 0.0
        return reduced

    def reactions(self, unbalanced: Array) -> Array:
        """What the supports exert, from internal less applied forces."""
        return np.where(self.reduction.supported, self.reduction.gather(unbalanced), 0.0)

    def assemble(self, tangents: list[Array] | None = None) -> BlockMatrix:
        """Fill `matrix` with the stiffness at the last update, or of these tangents by block."""
        for call in self.assembling(tangents):
            call()
        return self.matrix

    def assembling(self, tangents: list[Array] | None = None) -> Iterator[Call]:
        matrix, blocks = self.matrix, self.model.blocks
        yield zeroing(matrix.blocks)
        for i, (block, slots) in enumerate(zip(blocks, self._slots, strict=True)):
            calls, tangent = ([], tangents[i]) if tangents else block.summing_tangent()
            yield from calls
            yield block.elements.stiffening(tangent, slots, matrix.blocks, matrix.height)

    def condense(self) -> None:
        """Turn `matrix` into Tᵀ·K·T in place, with ones for the displacements that are not free."""
        self.condensing()()

    def condensing(self) -> Call:
        sources, targets, weights, ones = self._condensation
        terms = (weights.indptr.astype(int), weights.indices.astype(int), weights.data)
        values = self.matrix.blocks.reshape(-1)
        return partial(_condense, values, sources, np.empty(len(sources)), targets, *terms, ones)

    def reduced_entries(self, diagonal: Array) -> tuple[Array, Array]:
        """Tᵀ·D·T of a diagonal D: where its entries stand among the matrix's values, and those."""
        T = self.reduction.T
        reduced = sp.coo_array(T.T @ sp.diags_array(diagonal) @ T)
        reduced.eliminate_zeros()
        return self._entries(reduced.row, reduced.col), reduced.data

    def release(self) -> None:
        """Free the memory that only assembling needs. It is found again on demand."""
        for name in ("_slots", "_condensation"):
            vars(self).pop(name, None)

    def solver(self, name: SolverName, repeated: bool) -> LinearSolver:
        model = self.model

        def modes() -> Array:
            rigid = model.rigid_modes(model.points - model.points.mean(axis=0))
            return rigid * ~model.internal[:, None, None]

        free = self.reduction.free.reshape(-1, model.width)
        return linear_solver(name, self.matrix, free, modes, model.dimension == 3, repeated)

    def refuse_non_finite(self) -> None:
        """Raise an error that names the first element whose stress or tangent is not a number."""
        for block in self.model.blocks:
            total = block.stress.sum(axis=(1, 2)) + block.tangent().sum(axis=(1, 2, 3))
            for e in np.flatnonzero(~np.isfinite(total))[:1]:
                at = place(self.model.centres(block)[e])
                raise NumericalError(
                    f"the material gave no finite answer in element {e + 1} of {block.name} at {at}"
                )

    @cached_property
    def matrix(self) -> BlockMatrix:
        count, width = len(self.model.points), self.model.width
        nodes = [block.elements.nodes for block in self.model.blocks] + [np.arange(count)[:, None]]
        starts = np.cumsum(np.concatenate([[0], *(np.full(len(n), n.shape[1]) for n in nodes)]))
        members = np.concatenate([n.ravel() for n in nodes]).astype(np.int32)
        touches = sp.csr_array((np.ones(len(members), bool), members, starts.astype(np.int32)))
        if self.reduction.links is not None:
            links = self.reduction.links.tocoo()
            places = (links.row // width, links.col // width)
            leads = sp.csr_array((np.ones(links.nnz, bool), places), shape=(count, count))
            touches = sp.vstack([touches, touches @ leads], format="csr")
        # The pattern is symmetric, so turning it only sorts its rows, and quickly.
        return BlockMatrix.zeros((touches.T.tocsr() @ touches).T.tocsr(), width, width)

    @cached_property
    def _slots(self) -> list[Array]:
        return [self.matrix.find(b.elements.nodes, b.elements.nodes) for b in self.model.blocks]

    @cached_property
    def _condensation(self) -> tuple[Array, Array, sp.csr_array, Array]:
        """The entries of K that Tᵀ·K·T moves, where they go, their weights, and the ones."""
        matrix, width, reduction = self.matrix, self.model.width, self.reduction
        bound = self.used & ~reduction.free
        touched = bound.reshape(-1, width).sum(axis=1) > 0
        filled = np.zeros(len(matrix.columns), bool)
        for block, slots in zip(self.model.blocks, self._slots, strict=True):
            filled[slots[touched[block.elements.nodes].any(axis=1)]] = True
        slot = np.flatnonzero(filled)
        row = np.searchsorted(matrix.starts, slot, "right") - 1
        i, j = np.broadcast_arrays(
            self.model.dofs(row)[:, :, None], self.model.dofs(matrix.columns[slot])[:, None, :]
        )
        moves = (bound[i] | bound[j]) & self.used[i] & self.used[j]
        sources = (slot[:, None] * width**2 + np.arange(width**2))[moves.reshape(-1, width**2)]
        targets, weights = sources[:0], sp.csr_array((0, len(sources)))
        if reduction.links is not None:
            T = reduction.T
            left = T[i[moves]].tocoo()
            right = T[j[moves][left.row]].tocoo()
            places = self._entries(left.col[right.row], right.col)
            targets, target = np.unique(places, return_inverse=True)
            entries = (left.data[right.row] * right.data, (target, left.row[right.row]))
            weights = sp.csr_array(entries, shape=(len(targets), len(sources)))
        return sources, targets, weights, self._entries(self._bound, self._bound)

    def _entries(self, i: Array, j: Array) -> Array:
        """Where K[i, j] stands among all the values of the matrix."""
        width = self.model.width
        slot = self.matrix.find(i[:, None] // width, j[:, None] // width).ravel().astype(np.int64)
        return (slot * width + i % width) * width + j % width


@kernel
def _condense(
    values: Array,
    sources: Array,
    moved: Array,
    targets: Array,
    starts: Array,
    columns: Array,
    weights: Array,
    ones: Array,
) -> None:
    for n in range(len(sources)):
        moved[n], values[sources[n]] = values[sources[n]], 0.0
    for n in range(len(targets)):
        for k in range(starts[n], starts[n + 1]):
            values[targets[n]] += weights[k] * moved[columns[k]]
    for entry in ones:
        values[entry] = 1.0
