"""Elements given by their matrix B: bars, links and the members of frames."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..jit import Array, kernel


@dataclass
class Discrete:
    """ε = B·u at one point an element, where ε may be any generalised strain."""

    nodes: Array
    weights: Array
    B: Array  # [element, component, node, direction]
    stiff: int | None = None  # how many leading components store energy; all by default

    def __post_init__(self) -> None:
        self.nodes = np.ascontiguousarray(self.nodes, np.uint32)
        self.weights = np.ascontiguousarray(self.weights, float).reshape(-1, 1)
        self.B = np.ascontiguousarray(self.B, float)
        self.components = self.B.shape[1]

    def strains(self, u: Array, strain: Array) -> None:
        _strains(self.nodes, self.B, u, strain)

    def add_forces(self, stress: Array, force: Array) -> None:
        _forces(self.nodes, self.B, self.weights, stress, force)

    def add_stiffness(self, tangent: Array, slots: Array, blocks: Array, nodes: int) -> None:
        _stiffness(self.B, self.weights, tangent, slots, blocks)

    def mark_used(self, used: Array) -> None:
        e, a, i = np.nonzero(self.B.any(axis=1))
        used[self.nodes[e, a], i] = True

    def operator(self, size: int, width: int) -> sp.csr_array:
        """The strains that store energy, as a matrix on all `size` displacements."""
        B = self.B[:, : self.stiff]
        e, k, a, i = np.nonzero(B)
        places = (e * B.shape[1] + k, self.nodes[e, a].astype(np.int64) * width + i)
        return sp.csr_array((B[e, k, a, i], places), shape=(len(B) * B.shape[1], size))


@kernel
def _strains(nodes: Array, B: Array, u: Array, strain: Array) -> None:
    for e in range(B.shape[0]):
        for k in range(B.shape[1]):
            total = 0.0
            for a in range(B.shape[2]):
                for i in range(B.shape[3]):
                    total += B[e, k, a, i] * u[nodes[e, a], i]
            strain[e, 0, k] = total


@kernel
def _forces(nodes: Array, B: Array, weights: Array, stress: Array, force: Array) -> None:
    for e in range(B.shape[0]):
        for k in range(B.shape[1]):
            resultant = weights[e, 0] * stress[e, 0, k]
            for a in range(B.shape[2]):
                for i in range(B.shape[3]):
                    force[nodes[e, a], i] += B[e, k, a, i] * resultant


@kernel
def _stiffness(B: Array, weights: Array, tangent: Array, slots: Array, blocks: Array) -> None:
    _, components, count, width = B.shape
    BD = np.empty(components)
    for e in range(B.shape[0]):
        for a in range(count):
            for i in range(width):
                for m in range(components):
                    total = 0.0
                    for k in range(components):
                        total += B[e, k, a, i] * tangent[e, 0, k, m]
                    BD[m] = weights[e, 0] * total
                for m in range(components):
                    if BD[m] != 0:
                        for b in range(count):
                            for j in range(width):
                                blocks[slots[e, a, b], i, j] += BD[m] * B[e, m, b, j]
