"""The plan of a sparse Cholesky factorisation: the order of the nodes, and their fronts.

Liu, "The multifrontal method for sparse matrix solution: theory and practice" (1992).
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import spilu

from ..jit import Array, kernel


@dataclass(frozen=True)
class Fronts:
    """Dense fronts in the order of elimination, children before their parent. Counts are nodes."""

    order: Array  # the nodes, as they are eliminated
    first: Array  # of each front's own nodes in `order`, and one past the last
    parent: Array  # or −1
    depth: Array
    starts: Array  # of each front in `rows`
    rows: Array  # a front's own nodes and then those that it updates, as places in `order`

    def position(self, front: Array, row: Array) -> Array:
        """Where a row stands within a front."""
        owner = np.repeat(np.arange(len(self.parent)), np.diff(self.starts))
        keys = owner * len(self.order) + self.rows
        return np.searchsorted(keys, front * len(self.order) + row) - self.starts[front]


def plan(graph: sp.csr_array, block: int) -> Fronts:
    """Fronts for a symmetric pattern with `block` unknowns a node."""
    order = _minimum_degree(graph)
    count = len(order)
    leader, parent, width, below, place, depth = np.zeros((6, count), np.int64)
    free = np.empty(count + 1, np.int64)
    _grow_tree(*_permuted(graph, order), block, leader, parent, width, below, place, depth, free)

    leaders = np.flatnonzero(leader == np.arange(count))
    leaders = leaders[np.argsort(place[leaders])]
    number = np.full(count + 1, -1)
    number[leaders] = np.arange(len(leaders))
    regrouped = np.argsort(number[leader], kind="stable")
    order, front = order[regrouped], number[leader][regrouped]
    parent = np.where(parent[leaders] < 0, -1, number[leader[parent[leaders]]])

    first = np.concatenate([[0], np.cumsum(width[leaders])])
    starts = np.concatenate([[0], np.cumsum((width + below)[leaders])])
    rows = np.empty(starts[-1], np.int64)
    _list_rows(*_permuted(graph, order), front, parent, starts[:-1].copy(), rows)
    return Fronts(order, first, parent, depth[leaders], starts, rows)


def _minimum_degree(graph: sp.csr_array) -> Array:
    """SuperLU's multiple minimum degree order, which SciPy offers only with a factorisation.

    An incomplete one that drops everything costs next to nothing.
    """
    dominant = sp.csc_matrix(graph.astype(float) + 1e9 * sp.eye_array(graph.shape[0]))
    options = {"SymmetricMode": True}
    factor = spilu(dominant, 1.0, 1, None, "MMD_AT_PLUS_A", 0.0, 1, 1, options)
    return np.argsort(factor.perm_c)


def _permuted(graph: sp.csr_array, order: Array) -> tuple[Array, Array]:
    rows = graph[order]
    return rows.indptr.astype(np.int64), np.argsort(order)[rows.indices]


@kernel
def _grow_tree(
    starts: Array,
    columns: Array,
    block: int,
    leader: Array,
    parent: Array,
    width: Array,
    below: Array,
    place: Array,
    depth: Array,
    free: Array,
) -> None:
    """The elimination tree, with nodes merged into fronts under the `leader` at their top."""
    count = len(parent)
    seen = leader  # borrowed until the tree stands
    for i in range(count):
        parent[i], seen[i], width[i] = -1, i, 1
        for k in range(starts[i], starts[i + 1]):
            j = columns[k]
            while j < i and seen[j] != i:
                seen[j] = i
                below[j] += 1
                if parent[j] < 0:
                    parent[j] = i
                j = parent[j]

    # A child joins its parent if few zeros come with it: small fronts waste the BLAS.
    zeros, fronts = depth, place
    for j in range(count):
        p, leader[j] = parent[j], j
        fronts[j] += 1
        if p >= 0:
            merged = width[j] + width[p]
            added = width[j] * (width[p] + below[p] - below[j])
            share = 0.3 if merged * block <= 8 else 0.1 if merged * block <= 48 else 0.05
            total = zeros[j] + zeros[p] + added
            if added == 0 or total <= share * merged * (below[p] + 0.5 * (merged + 1)):
                leader[j], width[p], zeros[p] = p, merged, total
                fronts[j] -= 1
            fronts[p] += fronts[j]

    # From the roots down, each subtree takes the last free places of its parent's range.
    free[count] = count
    for j in range(count - 1, -1, -1):
        if leader[j] != j:
            leader[j] = leader[leader[j]]
            continue
        p = leader[parent[j]] if parent[j] >= 0 else count
        depth[j] = depth[p] + 1 if p < count else 0
        free[j] = free[p] - 1
        free[p] -= fronts[j]
        place[j] = free[j]


@kernel
def _list_rows(
    starts: Array, columns: Array, front: Array, parent: Array, filled: Array, rows: Array
) -> None:
    for i in range(len(front)):
        rows[filled[front[i]]] = i
        filled[front[i]] += 1
        for k in range(starts[i], starts[i + 1]):
            if columns[k] < i:
                f = front[columns[k]]
                while rows[filled[f] - 1] != i:
                    rows[filled[f]] = i
                    filled[f] += 1
                    f = parent[f]
