"""Gathers strongly coupled nodes into aggregates that move as rigid bodies."""

import numpy as np

from ..jit import Array, in_parallel, kernel, scratch, unrolled
from ..jit.lanes import WIDTH, load, store, total
from .matrix import BlockMatrix
from .symmetric import SymmetricMatrix

_WEAK = 0.04  # of the squared strength of a node's strongest coupling


def tentative_prolongator(
    A: SymmetricMatrix, inverse: Array, modes: Array
) -> tuple[BlockMatrix, Array]:
    """T with orthonormal columns, and the coarse modes that it turns into `modes`."""
    upper, strength = A.upper, np.empty(len(A.columns), np.float32)
    moves = np.einsum("nim,nim->ni", modes, modes) > 0
    flexibility = np.ascontiguousarray(np.einsum("nii->ni", inverse) * moves)
    norms = np.empty(len(upper.columns), np.float32)
    arguments = (upper.starts, upper.columns, upper.blocks, flexibility, norms)
    in_parallel(_norms, A.height, upper.blocks.size, *arguments, unrolled(modes.shape[1]))
    in_parallel(_strengths, A.height, 4 * len(strength), A.starts, A.slots, norms, strength)
    owner = np.where(moves.any(axis=1), -1, -2)
    count = _aggregate(A.starts, A.columns, strength, owner)

    members = np.flatnonzero(owner >= 0)
    basis, coarse = modes.take(members, axis=0), np.zeros((count, modes.shape[2], modes.shape[2]))
    by_owner = np.argsort(owner[members], kind="stable")
    bounds = np.searchsorted(owner[members][by_owner], np.arange(count + 1))
    arrays = (bounds, by_owner, basis, coarse)
    in_parallel(_orthonormalise, count, 6 * basis.size, *arrays, *map(unrolled, basis.shape[1:]))
    starts = np.concatenate([[0], np.cumsum(owner >= 0)])
    return BlockMatrix(starts, owner[members].astype(np.uint32), basis, count), coarse


@kernel
def _norms(
    start: int,
    stop: int,
    starts: Array,
    columns: Array,
    blocks: Array,
    flexibility: Array,
    norms: Array,
    size: tuple[int, ...],
) -> None:
    """‖D^-½·A·D^-½‖² of each block above the diagonal, and 0 on it."""
    m = len(size)
    for row in range(start, stop):
        norms[starts[row]] = 0.0
        for k in range(starts[row] + 1, starts[row + 1]):
            squares = 0.0
            for i in range(m):
                values = load(blocks, (k * m + i) * m, size)
                squares += flexibility[row, i] * values * values
            norms[np.uint64(k)] = total(
                squares * load(flexibility, columns[np.uint64(k)] * m, size)
            )


@kernel
def _strengths(
    start: int, stop: int, starts: Array, slots: Array, norms: Array, strength: Array
) -> None:
    """The norm of each block in both triangles, or 0 where it is weak for its row."""
    for row in range(start, stop):
        first, end, strongest = np.uint64(starts[row]), np.uint64(starts[row + 1]), np.float32(0)
        for k in range(first, end):
            strength[k] = norms[slots[k]]
            strongest = max(strongest, strength[k])
        for k in range(first, end):
            strength[k] = 0.0 if strength[k] < _WEAK * strongest else strength[k]


@kernel
def _aggregate(starts: Array, columns: Array, strength: Array, owner: Array) -> int:
    """Give each node with owner −1 an aggregate, and count those."""
    count = 0
    for row in range(len(owner)):
        free = owner[row] == -1
        for k in range(starts[row], starts[row + 1]):
            if strength[k] > 0 and owner[columns[k]] >= 0:
                free = False
                break
        if free:
            owner[row] = count
            for k in range(starts[row], starts[row + 1]):
                if strength[k] > 0:
                    owner[columns[k]] = count
            count += 1
    # The rest join their strongest neighbour. They are marked below −2 meanwhile, to stop chains.
    for row in range(len(owner)):
        if owner[row] == -1:
            strongest = 0.0
            for k in range(starts[row], starts[row + 1]):
                if strength[k] > strongest and owner[columns[k]] >= 0:
                    strongest, owner[row] = strength[k], -3 - owner[columns[k]]
    for row in range(len(owner)):
        if owner[row] < -2:
            owner[row] = -3 - owner[row]
    return count


@kernel
def _orthonormalise(
    start: int,
    stop: int,
    bounds: Array,
    members: Array,
    basis: Array,
    coarse: Array,
    height: tuple[int, ...],
    width: tuple[int, ...],
) -> None:
    """Modified Gram-Schmidt in each aggregate. A mode that depends on the others is left empty."""
    rows, modes = len(height), len(width)
    products, removed = scratch((WIDTH, 1)), scratch((WIDTH, 1))
    for g in range(start, stop):
        for m in range(modes):
            sums = 0.0
            for node in members[bounds[g] : bounds[g + 1]]:
                for i in range(rows):
                    sums += basis[node, i, m] * load(basis, (node * rows + i) * modes, width)
            store(products, 0, WIDTH, sums)
            whole = 0.0
            for n in range(m):
                whole += coarse[g, n, m] ** 2
            scale = 1 / np.sqrt(products[m, 0]) if products[m, 0] > 1e-18 * whole else 0.0
            for n in range(modes):
                coarse[g, m, n] = scale * products[n, 0] if n >= m else 0.0
                removed[n, 0] = coarse[g, m, n] if n > m else 0.0
            for node in members[bounds[g] : bounds[g + 1]]:
                for i in range(rows):
                    at, unit = (node * rows + i) * modes, scale * basis[node, i, m]
                    store(basis, at, width, load(basis, at, width) - unit * load(removed, 0, width))
                    basis[node, i, m] = unit
