"""The two products of multigrid: (I − ω·D⁻¹·A)·X, and Galerkin's Xᵀ·A·X.

Both go through A·X one row at a time (Gustavson, "Two fast algorithms for sparse matrices", 1978),
and never store it. The columns of a block, which are the rigid-body modes, lie in vector lanes.
"""

import numpy as np

from ..jit import Array, in_parallel, inlined, kernel, scratch
from ..jit.lanes import WIDTH, load, store
from .matrix import BlockMatrix
from .symmetric import SymmetricMatrix

_Flat = tuple[Array, Array, Array]  # starts, columns and values
_Symmetric = tuple[Array, Array, Array, Array]  # starts, columns, slots and values
_Size = tuple[int, ...]


def smooth(A: SymmetricMatrix, damped: Array, X: BlockMatrix, smoothed: BlockMatrix) -> None:
    """Set smoothed = X − damped·A·X. `damped` holds a block for each row."""
    symmetric = (A.starts, A.columns, A.slots, A.upper.blocks.reshape(-1))
    arguments = (symmetric, damped, X.flat(), smoothed.flat(), X.width, *X.sizes())
    in_parallel(_smooth, X.height, 4 * A.upper.blocks.size, *arguments)


class Galerkin:
    """`coarse` = Xᵀ·A·X, as C + Cᵀ with C = Xᵀ·U·X, where A = U + Uᵀ and U is triangular.

    It is summed in double precision, whatever X is kept in: rounded, it would not be positive
    definite for a slender body.
    """

    def __init__(self, A: SymmetricMatrix, X: BlockMatrix) -> None:
        self._U, self._X, pattern = A.upper, X, X.pattern()
        UX = A.upper.pattern() @ pattern
        C, count = pattern.T.tocsr() @ UX, X.blocks.shape[2]
        self._UX = (UX.indptr.astype(np.int64), UX.indices.astype(np.uint32))
        self.coarse = BlockMatrix.zeros(C + C.T, count, count)

    def update(self) -> None:
        U, X, coarse = self._U, self._X, self.coarse
        coarse.blocks.fill(0.0)
        arguments = (U.flat(), X.flat(), self._UX, coarse.flat(), *X.sizes())
        in_parallel(_galerkin, X.width, 16 * U.blocks.size, *arguments)
        _add_transpose(coarse.starts, coarse.columns, coarse.starts.copy(), coarse.blocks)


@kernel
def _smooth(
    start: int,
    stop: int,
    A: _Symmetric,
    damped: Array,
    X: _Flat,
    smoothed: _Flat,
    count: int,
    height: _Size,
    width: _Size,
) -> None:
    (a_starts, a_columns, a_slots, a_values), (starts, columns, values) = A, smoothed
    x_starts, x_columns, x = X
    m, n = len(height), len(width)
    AX, place, a = _room_for_a_row(starts, m), np.empty(count, np.int64), scratch((m, m))
    for row in range(start, stop):
        first, length = starts[row], starts[row + 1] - starts[row]
        _begin_row(columns, first, length, place, AX, height)
        for k in range(a_starts[row], a_starts[row + 1]):
            via, block = a_columns[np.uint64(k)], a_slots[np.uint64(k)] * m * m
            down, across = (m, 1) if via >= row else (1, m)
            for i in range(m):
                for t in range(m):
                    a[i, t] = a_values[np.uint64(block + i * down + t * across)]
            _add_row(a, X, via, place, first, AX, height, width)
        _damp(damped, row, AX, length, height)
        for k in range(x_starts[row], x_starts[row + 1]):
            for i in range(m):
                at = ((place[x_columns[k]] - first) * m + i) * WIDTH
                store(AX, at, WIDTH, load(AX, at, WIDTH) + load(x, (k * m + i) * n, width))
        for k in range(length * m):
            store(values, (first * m + k) * n, width, load(AX, k * WIDTH, WIDTH))


@kernel
def _galerkin(
    start: int,
    stop: int,
    U: _Flat,
    X: _Flat,
    pattern: tuple[Array, Array],
    C: _Flat,
    height: _Size,
    width: _Size,
) -> None:
    """C += Xᵀ·U·X, where U has half of its diagonal. A thread owns a range of coarse rows."""
    (u_starts, u_columns, u), (x_starts, x_columns, x), (starts, columns) = U, X, pattern
    c_starts, c_columns, c = C
    m = len(height)
    UX, place, a = _room_for_a_row(starts, m), np.full(len(c_starts), -1), scratch((m, m))
    slots = np.empty(len(c_starts), np.int64)
    for row in range(len(starts) - 1):
        first, last = x_starts[row], x_starts[row + 1] - 1
        if last < first or x_columns[last] < start or x_columns[first] >= stop:
            continue
        first, length = starts[row], starts[row + 1] - starts[row]
        _begin_row(columns, first, length, place, UX, height)
        for k in range(u_starts[row], u_starts[row + 1]):
            via = u_columns[np.uint64(k)]
            for i in range(m):
                for t in range(m):
                    a[i, t] = u[np.uint64((k * m + i) * m + t)] * (0.5 if via == row else 1.0)
            _add_row(a, X, via, place, first, UX, height, width)
        for k in range(x_starts[row], x_starts[row + 1]):
            owner = x_columns[np.uint64(k)]
            if start <= owner < stop:
                # Columns that this row of U·X lacks were placed before it, and fall on slots[0].
                for slot in range(c_starts[owner], c_starts[owner + 1]):
                    found = place[c_columns[np.uint64(slot)]] - first + 1
                    slots[np.uint64(max(found, 0))] = slot
                _add_to_coarse(x, k, UX, length, slots, c, height, width)


@inlined
def _room_for_a_row(starts: Array, height: int) -> Array:
    longest = 0
    for row in range(len(starts) - 1):
        longest = max(longest, starts[row + 1] - starts[row])
    return np.empty(longest * height * WIDTH)


@inlined
def _begin_row(
    columns: Array, first: int, length: int, place: Array, AX: Array, height: _Size
) -> None:
    """Clear the row of A·X, and note where each of its columns stands in the pattern."""
    for k in range(length):
        place[columns[np.uint64(first + k)]] = first + k
    for k in range(np.uint64(length * len(height) * WIDTH)):
        AX[k] = 0.0


@inlined
def _add_row(
    a: Array, X: _Flat, row: int, place: Array, first: int, AX: Array, height: _Size, width: _Size
) -> None:
    """Add the block a times a row of X to the row of A·X."""
    starts, columns, x = X
    m, n = len(height), len(width)
    block = scratch((m, WIDTH))
    for k in range(starts[row], starts[row + 1]):
        at = (place[columns[np.uint64(k)]] - first) * m
        for t in range(m):
            store(block, t * WIDTH, WIDTH, load(x, (k * m + t) * n, width))
        for i in range(m):
            total = load(AX, (at + i) * WIDTH, WIDTH)
            for t in range(m):
                total += a[i, t] * load(block, t * WIDTH, WIDTH)
            store(AX, (at + i) * WIDTH, WIDTH, total)


@inlined
def _add_to_coarse(
    x: Array,
    block: int,
    AX: Array,
    length: int,
    slots: Array,
    coarse: Array,
    height: _Size,
    width: _Size,
) -> None:
    """Add a block of X, transposed, times the row of A·X, whose k-th block goes to slots[k + 1]."""
    m, n = len(height), len(width)
    left, right = scratch((m, n)), scratch((m, WIDTH))
    for t in range(m):
        for j in range(n):
            left[t, j] = x[np.uint64((block * m + t) * n + j)]
    for k in range(length):
        at = slots[np.uint64(k + 1)] * n
        for t in range(m):
            store(right, t * WIDTH, WIDTH, load(AX, (k * m + t) * WIDTH, WIDTH))
        for j in range(n):
            total = load(coarse, (at + j) * n, width)
            for t in range(m):
                total += left[t, j] * load(right, t * WIDTH, WIDTH)
            store(coarse, (at + j) * n, width, total)


@inlined
def _damp(damped: Array, row: int, AX: Array, length: int, height: _Size) -> None:
    """Multiply the row of A·X by −damped[row]."""
    m = len(height)
    block = scratch((m, WIDTH))
    for k in range(length):
        for t in range(m):
            store(block, t * WIDTH, WIDTH, load(AX, (k * m + t) * WIDTH, WIDTH))
        for i in range(m):
            total = -damped[row, i, 0] * load(block, 0, WIDTH)
            for t in range(1, m):
                total -= damped[row, i, t] * load(block, t * WIDTH, WIDTH)
            store(AX, (k * m + i) * WIDTH, WIDTH, total)


@kernel
def _add_transpose(starts: Array, columns: Array, unmet: Array, blocks: Array) -> None:
    """Going down the rows meets the transposes of each lower row in their order."""
    size = blocks.shape[1]
    for row in range(len(starts) - 1):
        for k in range(unmet[row], starts[row + 1]):
            mirror = unmet[columns[k]]
            unmet[columns[k]] += 1
            for i in range(size):
                for j in range(i + 1 if mirror == k else size):
                    total = blocks[k, i, j] + blocks[mirror, j, i]
                    blocks[k, i, j] = blocks[mirror, j, i] = total
