from itertools import pairwise

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx

from tekkin.base.errors import NumericalError
from tekkin.solvers.cholesky import Cholesky
from tekkin.solvers.driver import Driver, NotConverged
from tekkin.solvers.matrix import BlockMatrix
from tekkin.solvers.product import Galerkin, smooth
from tekkin.solvers.symmetric import SymmetricMatrix
from tekkin.solvers.system import System


def random_matrix(seed, nodes, width):
    rng = np.random.default_rng(seed)
    graph = sp.random_array((nodes, nodes), density=min(3 / nodes, 1), rng=rng)
    A = sp.kron(graph, np.ones((width, width)), "csr")
    A.data = rng.normal(size=A.nnz)
    A = A + A.T
    blocks = sp.bsr_array(A + sp.diags_array(abs(A).sum(axis=1) + 1), blocksize=(width, width))
    blocks.sort_indices()
    starts, columns = blocks.indptr.astype(np.int64), blocks.indices.astype(np.uint32)
    return BlockMatrix(starts, columns, blocks.data, nodes), blocks.toarray()


@pytest.mark.parametrize(("nodes", "width"), [(1, 2), (7, 3), (60, 2), (300, 3)])
def test_cholesky_equals_a_dense_solve(nodes, width):
    matrix, dense = random_matrix(nodes, nodes, width)
    solver = Cholesky(matrix, np.ones(nodes, bool))
    solver.factorise()
    load = np.random.default_rng(0).normal(size=len(dense))
    assert solver.solve(load) == approx(np.linalg.solve(dense, load))


def test_cholesky_refuses_an_indefinite_matrix():
    matrix, _ = random_matrix(0, 20, 2)
    matrix.blocks *= -1
    with pytest.raises(NumericalError, match="not positive definite"):
        Cholesky(matrix, np.ones(20, bool)).factorise()


@pytest.mark.parametrize("shares", [1, 3])
@pytest.mark.parametrize(("width", "modes"), [(3, 6), (2, 3)])
def test_the_products_of_multigrid_equal_the_dense_ones(monkeypatch, shares, width, modes):
    def in_shares(function, count, work, *arguments):
        for share in pairwise(count * n // shares for n in range(shares + 1)):
            function(*share, *arguments)

    rng, (A, a) = np.random.default_rng(0), random_matrix(1, 30, width)
    X = BlockMatrix.zeros(sp.csr_array(rng.random((30, 7)) < 0.2), width, modes)
    X.blocks[:], damped = rng.normal(size=X.blocks.shape), rng.normal(size=(30, width, width))
    P = BlockMatrix.zeros(A.pattern() @ X.pattern(), width, modes, np.float32)
    for module in ("product", "matrix", "symmetric"):
        monkeypatch.setattr(f"tekkin.solvers.{module}.in_parallel", in_shares)
    triangle = SymmetricMatrix(A)
    triangle.take_values(A)
    smooth(triangle, damped, X, P)
    galerkin = Galerkin(triangle, P)
    galerkin.update()
    x, p = X.to_scipy().toarray(), P.to_scipy().toarray().astype(float)
    load, few, out = rng.normal(size=len(a)), rng.normal(size=7 * modes), np.empty(len(a))
    assert p == approx(x - sp.block_diag(damped) @ a @ x, rel=1e-6)
    assert galerkin.coarse.to_scipy().toarray() == approx(p.T @ a @ p, rel=1e-11)
    assert P.multiply_transposed(load) == approx(p.T @ load)
    assert P.multiply(few, out) == approx(p @ few)
    assert triangle.multiply(load, out, -2.0, load) == approx(load - 2 * a @ load, rel=1e-12)
    assert triangle.rounded().multiply(load, out) == approx(a @ load, abs=1e-5)


@pytest.mark.parametrize("unit", [1e-50, 1e50])
def test_a_rounded_matrix_holds_stiffnesses_beyond_single_precision(unit):
    A, a = random_matrix(2, 30, 3)
    A.blocks *= unit
    triangle = SymmetricMatrix(A)
    triangle.take_values(A)
    product = triangle.rounded().multiply(np.ones(90), np.empty(90))
    assert product / unit == approx(a.sum(axis=1), abs=1e-5)


class Springs(System):
    """An elastic spring in series with one whose force is u·exp(1 − u), loaded at the far end."""

    size = 1.0

    def __init__(self, stiffness):
        super().__init__(np.array([0.0, 1.0]), np.ones(2))
        self.k = stiffness

    def deforming(self):
        return []

    def balancing(self):
        def balance():
            u, end = self.port.q
            force = self.k * (end - u)
            self.port.residual[:] = force - u * np.exp(1 - u), self.port.factor[0] - force

        return [balance]

    def factorising(self):
        def factorise():
            u = self.port.q[0]
            slope = max((1 - u) * np.exp(1 - u), 1e-4)
            self.flexibility = np.linalg.inv([[slope + self.k, -self.k], [-self.k, self.k]])

        return [factorise]

    def solving(self):
        return [lambda: np.dot(self.flexibility, self.port.push, self.port.motion)]

    def complying(self):
        return [lambda: np.dot(self.flexibility, self.pattern, self.port.compliance)]


@pytest.mark.parametrize("stiffness", [5.0, 0.2], ids=["softening", "snap-back"])
def test_driver_passes_the_peak_in_equilibrium(stiffness):
    system = Springs(stiffness)
    states = list(Driver(system, np.zeros(2), 1e-9).follow(10.0, 200, system.pattern))
    (u, end), load = np.array([s.q for s in states]).T, np.array([s.factor for s in states])
    assert end[-1] == approx(10)
    assert load == approx(u * np.exp(1 - u), abs=1e-8)
    assert load.max() == approx(1, abs=1e-3) and load[-1] < 0.01


def test_driver_lands_on_a_gauge_that_does_no_work_with_the_load():
    *_, last = Driver(Springs(5.0), np.zeros(2), 1e-10).follow(2.0, 7, np.array([1.0, 0.0]))
    assert last.q[0] == approx(2, rel=1e-5)
    assert last.factor == approx(2 / np.e, rel=1e-5)


def test_a_load_past_the_peak_is_never_accepted():
    driver = Driver(Springs(5.0), np.zeros(2), 1e-9)
    with pytest.raises(NotConverged):
        list(driver.follow(1.5, 10))
    assert driver.state.factor == approx(1, abs=0.01)
