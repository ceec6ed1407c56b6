"""Smoothed-aggregation multigrid, as a preconditioner.

Vaněk, Mandel and Brezina, "Algebraic multigrid by smoothed aggregation for second and fourth
order elliptic problems" (1996), with the polynomial smoother of Adams, Brezina, Hu and Tuminaro,
"Parallel multigrid smoothing: polynomial versus Gauss-Seidel" (2003).
"""

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from ..jit import Array
from .aggregation import tentative_prolongator
from .cholesky import Cholesky
from .matrix import BlockMatrix
from .product import Product

_COARSEST = 600  # unknowns that are factorised


class Multigrid:
    """One level of the hierarchy. Aggregates and patterns are found once, values at each update."""

    def __init__(self, matrix: BlockMatrix, modes: Array) -> None:
        self._A, self._modes = matrix, modes
        self._diagonal = matrix.diagonal_slots()
        self._inverse = BlockMatrix.diagonal(matrix.blocks[self._diagonal])
        self._x, self._residual, self._work = np.empty((3, modes.shape[0] * modes.shape[1]))
        self._coarse: Multigrid | Cholesky | None = None

    def update(self) -> None:
        self._inverse.blocks[:] = self._A.blocks[self._diagonal]
        self._inverse.invert_blocks()
        radius = self._spectral_radius()
        if self._coarse is None:
            self._coarse = self._plan()
        # P = (I − ω·D⁻¹·A)·T, with ω = 4/(3ρ).
        P = self._AT.update()
        P.scale_rows(self._inverse.blocks * (-4 / 3 / radius))
        P.blocks[self._own] += self._T.blocks
        P.transpose_into(self._R, self._transposed)
        self._AP.update()
        coarse = self._RAP.update()
        # An aggregate with too few free nodes for every mode leaves empty equations.
        node, mode = self._empty
        coarse.blocks[coarse.diagonal_slots()[node], mode, mode] = 1.0
        self._coarse.update() if isinstance(self._coarse, Multigrid) else self._coarse.factorise()
        self._damping = 1.6 / radius

    def _plan(self) -> "Multigrid | Cholesky":
        self._T, modes = tentative_prolongator(self._A, self._inverse.blocks, self._modes)
        self._AT = Product(self._A, self._T)
        P = self._AT.result
        self._own = P.find(self._T.rows()[:, None], self._T.columns[:, None]).ravel()
        self._R, self._transposed = P.transposed()
        self._AP = Product(self._A, P)
        self._RAP = Product(self._R, self._AP.result)
        self._empty = np.nonzero(~modes.any(axis=2))
        self._restricted = np.empty(modes.shape[0] * modes.shape[1])
        coarse = self._RAP.result
        if len(self._restricted) <= _COARSEST or coarse.height > 0.6 * self._A.height:
            return Cholesky(coarse, np.ones(coarse.height, bool))
        return Multigrid(coarse, modes)

    def _spectral_radius(self) -> float:
        """A little above the largest eigenvalue of D⁻¹·A, by ten steps of Lanczos."""
        v = np.random.default_rng(0).standard_normal(len(self._x))
        v = self._A.multiply(self._inverse.multiply(v, self._x), v)
        previous, beside = np.zeros_like(v), []
        diagonal: list[Array] = []
        for _ in range(10):
            z = self._inverse.multiply(v, self._x)
            size = max(float(z @ v), 0.0) ** 0.5
            if diagonal and size < 1e-8:
                break
            v, following = v / size, self._A.multiply(z, self._work, 1 / size)
            diagonal.append(following @ z / size)
            beside.append(size)
            previous, v = v, following - diagonal[-1] * v - size * previous
        return 1.05 * eigvalsh_tridiagonal(diagonal, beside[1:])[-1]

    def apply(self, load: Array) -> Array:
        """One symmetric V-cycle from zero. The result is overwritten by the next."""
        x, residual = self._x, self._residual
        self._inverse.multiply(load, x, self._damping)
        self._A.multiply(x, residual, -1.0, load)
        restricted = self._R.multiply(residual, self._restricted)
        assert self._coarse is not None
        if isinstance(self._coarse, Multigrid):
            correction = self._coarse.apply(restricted)
        else:
            correction = self._coarse.solve(restricted)
        self._AT.result.multiply(correction, x, 1.0, x)
        self._AP.result.multiply(correction, residual, -1.0, residual)
        return self._inverse.multiply(residual, x, self._damping, x)
