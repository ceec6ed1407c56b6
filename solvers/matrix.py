"""Sparse matrices of small dense blocks, a block row for each node."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..jit import Array, in_parallel, kernel, scratch, unrolled


@dataclass
class BlockMatrix:
    """Block compressed rows. A symmetric matrix keeps both of its triangles."""

    starts: Array  # of each row in `columns` and `blocks`
    columns: Array
    blocks: Array  # [block, row, column]
    width: int  # in block columns

    @classmethod
    def zeros(cls, pattern: sp.csr_array, rows: int, columns: int) -> "BlockMatrix":
        """A matrix with a block of `rows` × `columns` for each entry of a pattern."""
        pattern.sort_indices()
        return cls(
            pattern.indptr.astype(np.int64),
            pattern.indices.astype(np.uint32),
            np.zeros((pattern.nnz, rows, columns)),
            pattern.shape[1],
        )

    @classmethod
    def diagonal(cls, blocks: Array) -> "BlockMatrix":
        count = len(blocks)
        return cls(np.arange(count + 1), np.arange(count, dtype=np.uint32), blocks, count)

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    def rows(self) -> Array:
        """The block row of each block."""
        return np.repeat(np.arange(self.height, dtype=np.int32), np.diff(self.starts))

    def pattern(self) -> sp.csr_array:
        ones = np.ones(len(self.columns), bool)
        indices = (self.columns.astype(np.int32), self.starts.astype(np.int32))
        return sp.csr_array((ones, *indices), shape=(self.height, self.width))

    def to_scipy(self) -> sp.csr_array:
        _, rows, columns = self.blocks.shape
        shape = (self.height * rows, self.width * columns)
        return sp.bsr_array((self.blocks, self.columns, self.starts), shape=shape).tocsr()

    def find(self, rows: Array, columns: Array) -> Array:
        """[e, a, b]: where the block (rows[e, a], columns[e, b]) is stored. It must exist."""
        slots = np.empty((*rows.shape, columns.shape[1]), np.uint32)
        rows, columns = (np.ascontiguousarray(nodes, np.uint32) for nodes in (rows, columns))
        in_parallel(_find, len(rows), slots.size, self.starts, self.columns, rows, columns, slots)
        return slots

    def diagonal_slots(self) -> Array:
        nodes = np.arange(self.height)[:, None]
        return self.find(nodes, nodes).ravel()

    def transposed(self) -> tuple["BlockMatrix", Array]:
        """Room for the transpose, and where each of its blocks comes from."""
        indices = (np.arange(len(self.columns)), self.columns.astype(np.int64), self.starts)
        turned = sp.csr_array(indices, shape=(self.height, self.width)).T.tocsr()
        return BlockMatrix.zeros(turned, *self.blocks.shape[:0:-1]), turned.data

    def transpose_into(self, other: "BlockMatrix", sources: Array) -> None:
        in_parallel(_transpose, len(sources), self.blocks.size, self.blocks, sources, other.blocks)

    def invert_blocks(self) -> None:
        """Replace each block, which must be positive definite, by its inverse."""
        _invert(self.blocks)

    def scale_rows(self, factors: Array) -> None:
        """Multiply each block from the left by the factor of its row."""
        sizes = map(unrolled, self.blocks.shape[1:])
        arrays = (self.starts, self.blocks, factors)
        in_parallel(_scale_rows, self.height, self.blocks.size, *arrays, *sizes)

    def multiply(
        self, x: Array, out: Array, scale: float = 1.0, plus: Array | None = None
    ) -> Array:
        """out = plus + scale·A·x. `out` may be `plus`, but not `x`."""
        _, rows, columns = self.blocks.shape
        start = (x[:0] if plus is None else plus, scale, unrolled(rows), unrolled(columns))
        matrix = (self.starts, self.columns, self.blocks.reshape(-1))
        in_parallel(_multiply, self.height, self.blocks.size, *matrix, x, out, *start)
        return out


@kernel
def _find(
    start: int, stop: int, starts: Array, stored: Array, rows: Array, columns: Array, slots: Array
) -> None:
    for e in range(start, stop):
        for a in range(rows.shape[1]):
            first = starts[rows[e, a]]
            length = starts[rows[e, a] + 1] - first
            for b in range(columns.shape[1]):
                low, span = first, length
                while span > 1:
                    half = span >> 1
                    low += half * (stored[low + half] <= columns[e, b])
                    span -= half
                slots[e, a, b] = low


@kernel
def _multiply(
    start: int,
    stop: int,
    starts: Array,
    columns: Array,
    values: Array,
    x: Array,
    out: Array,
    plus: Array,
    scale: float,
    height: tuple[int, ...],
    width: tuple[int, ...],
) -> None:
    # Unsigned indices spare the test for negative ones, which would double the time.
    m, n = np.uint64(len(height)), np.uint64(len(width))
    sums = scratch((len(height), len(width)))
    for row in range(start, stop):
        for i in range(m):
            for j in range(n):
                sums[i, j] = 0.0
        for k in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
            for i in range(m):
                for j in range(n):
                    sums[i, j] += values[(k * m + i) * n + j] * x[columns[k] * n + j]
        for i in range(m):
            at, total = np.uint64(row) * m + i, 0.0
            for j in range(n):
                total += sums[i, j]
            out[at] = scale * total + (plus[at] if len(plus) else 0.0)


@kernel
def _transpose(start: int, stop: int, blocks: Array, sources: Array, turned: Array) -> None:
    for k in range(start, stop):
        for i in range(blocks.shape[1]):
            for j in range(blocks.shape[2]):
                turned[k, j, i] = blocks[sources[k], i, j]


@kernel
def _invert(blocks: Array) -> None:
    """Gauss-Jordan elimination in place."""
    size = blocks.shape[1]
    for k in range(len(blocks)):
        for p in range(size):
            pivot, blocks[k, p, p] = blocks[k, p, p], 1.0
            for j in range(size):
                blocks[k, p, j] /= pivot
            for i in range(size):
                if i != p:
                    multiple, blocks[k, i, p] = blocks[k, i, p], 0.0
                    for j in range(size):
                        blocks[k, i, j] -= multiple * blocks[k, p, j]


@kernel
def _scale_rows(
    start: int,
    stop: int,
    starts: Array,
    blocks: Array,
    factors: Array,
    height: tuple[int, ...],
    width: tuple[int, ...],
) -> None:
    m, n = len(height), len(width)
    scaled = scratch((m, n))
    for row in range(start, stop):
        for k in range(starts[row], starts[row + 1]):
            for i in range(m):
                for j in range(n):
                    total = 0.0
                    for t in range(m):
                        total += factors[row, i, t] * blocks[k, t, j]
                    scaled[i, j] = total
            for i in range(m):
                for j in range(n):
                    blocks[k, i, j] = scaled[i, j]
