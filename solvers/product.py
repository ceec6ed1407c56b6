"""Products of block matrices, with the pattern found once (Gustavson, 1978)."""

import numpy as np

from ..jit import Array, in_parallel, kernel, scratch, unrolled
from .matrix import BlockMatrix


class Product:
    """`result` = left·right, for the values that the two hold at each `update`."""

    def __init__(self, left: BlockMatrix, right: BlockMatrix) -> None:
        self._left, self._right = left, right
        shape = (left.blocks.shape[1], right.blocks.shape[2])
        self.result = BlockMatrix.zeros(left.pattern() @ right.pattern(), *shape)

    def update(self) -> BlockMatrix:
        left, right, result = self._left, self._right, self.result
        matrices = [(m.starts, m.columns, m.blocks.reshape(-1)) for m in (left, right, result)]
        sizes = map(unrolled, (*left.blocks.shape[1:], right.blocks.shape[2]))
        in_parallel(_multiply, left.height, 8 * left.blocks.size, *matrices, right.width, *sizes)
        return result


@kernel
def _multiply(
    start: int,
    stop: int,
    left: tuple[Array, Array, Array],
    right: tuple[Array, Array, Array],
    result: tuple[Array, Array, Array],
    columns: int,
    height: tuple[int, ...],
    inner: tuple[int, ...],
    width: tuple[int, ...],
) -> None:
    (a_starts, a_columns, A), (b_starts, b_columns, B), (c_starts, c_columns, C) = (
        left,
        right,
        result,
    )
    m, p, n = np.uint64(len(height)), np.uint64(len(inner)), np.uint64(len(width))
    a, b = scratch((len(height), len(inner))), scratch((len(inner), len(width)))
    slot = np.empty(columns, np.uint64)
    for row in range(start, stop):
        for k in range(np.uint64(c_starts[row]), np.uint64(c_starts[row + 1])):
            slot[c_columns[k]] = k * m * n
            for i in range(m * n):
                C[k * m * n + i] = 0.0
        for ka in range(np.uint64(a_starts[row]), np.uint64(a_starts[row + 1])):
            for i in range(m):
                for t in range(p):
                    a[i, t] = A[(ka * m + i) * p + t]
            via = a_columns[ka]
            for kb in range(np.uint64(b_starts[via]), np.uint64(b_starts[via + 1])):
                for t in range(p):
                    for j in range(n):
                        b[t, j] = B[(kb * p + t) * n + j]
                at = slot[b_columns[kb]]
                for i in range(m):
                    for j in range(n):
                        total = C[at + i * n + j]
                        for t in range(p):
                            total += a[i, t] * b[t, j]
                        C[at + i * n + j] = total
