"""Smoothed-aggregation multigrid, as a preconditioner.

Vaněk, Mandel and Brezina, "Algebraic multigrid by smoothed aggregation for second and fourth
order elliptic problems" (1996), with one step of damped block Jacobi before and after.

The cycle is symmetric and positive definite however its matrix and prolongator are rounded, so it
reads both in single precision. Reading them is most of its work.
"""

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from ..jit import Array
from .aggregation import tentative_prolongator
from .cholesky import Cholesky
from .matrix import BlockMatrix
from .product import Galerkin, smooth
from .symmetric import SymmetricMatrix

_COARSEST = 600  # unknowns that are factorised
_DAMPING = 1.6  # ω·ρ(D⁻¹·A). For the prolongator too it takes fewer iterations than the usual 4/3.


class Multigrid:
    """One level of the hierarchy. Aggregates and patterns are found once, values at each update.

    Unless updates are `repeated`, it lets go of all that the cycle does not read.
    """

    def __init__(self, matrix: SymmetricMatrix, modes: Array, repeated: bool) -> None:
        self._A, self._modes, self._repeated = matrix, modes, repeated
        self._x, self._work = np.empty((2, modes.shape[0] * modes.shape[1]))
        self._coarse: Multigrid | Cholesky | None = None

    def update(self) -> None:
        self._inverse = BlockMatrix.diagonal(self._A.diagonal())
        self._inverse.invert_blocks()
        self._rounded = self._A.rounded()
        radius = self._spectral_radius()
        if self._coarse is None:
            self._coarse = self._plan()
        self._damping, coarse = _DAMPING / radius, self._galerkin.coarse
        smooth(self._A, self._damping * self._inverse.blocks, self._T, self._P)
        self._galerkin.update()
        if not self._repeated:
            del self._T, self._galerkin
        # An aggregate with too few free nodes for every mode leaves empty equations.
        node, mode = self._empty
        coarse.blocks[coarse.diagonal_slots()[node], mode, mode] = 1.0
        if isinstance(self._coarse, Multigrid):
            self._coarse._A.take_values(coarse)
            del coarse  # the next level needs the memory
            self._coarse.update()
        else:
            self._coarse.factorise()

    def _plan(self) -> "Multigrid | Cholesky":
        self._T, modes = tentative_prolongator(self._A, self._inverse.blocks, self._modes)
        width, count = self._T.blocks.shape[1:]
        pattern = self._A.pattern() @ self._T.pattern()
        del self._modes
        self._P = BlockMatrix.zeros(pattern, width, count, np.float32)
        self._galerkin = Galerkin(self._A, self._P)
        coarse = self._galerkin.coarse
        self._empty = np.nonzero(~modes.any(axis=2))
        if coarse.height * count <= _COARSEST or coarse.height > 0.6 * self._A.height:
            return Cholesky(coarse, np.ones(coarse.height, bool))
        return Multigrid(SymmetricMatrix(coarse), modes, self._repeated)

    def _spectral_radius(self) -> float:
        """A little above the largest eigenvalue of D⁻¹·A, by ten steps of Lanczos."""
        v = np.random.default_rng(0).standard_normal(len(self._x))
        v = self._rounded.multiply(self._inverse.multiply(v, self._x), v)
        previous, beside = np.zeros_like(v), []
        diagonal: list[Array] = []
        for _ in range(10):
            z = self._inverse.multiply(v, self._x)
            size = max(float(z @ v), 0.0) ** 0.5
            if diagonal and size < 1e-8:
                break
            v, following = v / size, self._rounded.multiply(z, self._work, 1 / size)
            diagonal.append(following @ z / size)
            beside.append(size)
            previous, v = v, following - diagonal[-1] * v - size * previous
        return 1.05 * eigvalsh_tridiagonal(diagonal, beside[1:])[-1]

    def apply(self, load: Array) -> Array:
        """One symmetric V-cycle from zero. The result is overwritten by the next."""
        x = self._inverse.multiply(load, self._x, self._damping)
        residual = self._rounded.multiply(x, self._work, -1.0, load)
        restricted = self._P.multiply_transposed(residual)
        assert self._coarse is not None
        if isinstance(self._coarse, Multigrid):
            correction = self._coarse.apply(restricted)
        else:
            correction = self._coarse.solve(restricted)
        self._P.multiply(correction, x, 1.0, x)
        residual = self._rounded.multiply(x, self._work, -1.0, load)
        return self._inverse.multiply(residual, x, self._damping, x)
