"""Uniaxial fibres that follow an element's strain: smeared bars, and the springs of a hinge."""

from dataclasses import dataclass

import numpy as np

from ..jit import Array, kernel, unrolled


@dataclass
class Fibres:
    """A fibre strains by d·ε, and adds share·σ·d to its element's stress."""

    element: Array
    direction: Array  # d[fibre, component]
    share: Array  # a steel ratio, or the area of a spring

    def __post_init__(self) -> None:
        self.element = np.ascontiguousarray(self.element, np.uint32)
        self.direction = np.ascontiguousarray(self.direction, float)
        self.share = np.ascontiguousarray(self.share, float)
        self._size = unrolled(self.direction.shape[1])

    def strains(self, element_strain: Array, strain: Array) -> None:
        _strains(self.element, self.direction, element_strain, strain, self._size)

    def add_stress(self, stress: Array, total: Array) -> None:
        _add_stress(self.element, self.direction, self.share, stress, total, self._size)

    def add_tangent(self, tangent: Array, total: Array) -> None:
        _add_tangent(self.element, self.direction, self.share, tangent, total, self._size)


def stretch_along(axes: Array) -> Array:
    """d for bars along unit vectors n: the strain of a bar is n·ε·n."""
    x, y, *z = axes.T
    if not z:
        return np.column_stack([x * x, y * y, x * y])
    return np.column_stack([x * x, y * y, z[0] ** 2, x * y, y * z[0], x * z[0]])


@kernel
def _strains(element: Array, d: Array, whole: Array, strain: Array, size: tuple[int, ...]) -> None:
    for f in range(len(element)):
        for q in range(whole.shape[1]):
            total = 0.0
            for i in range(len(size)):
                total += d[f, i] * whole[element[f], q, i]
            strain[f, q, 0] = total


@kernel
def _add_stress(
    element: Array, d: Array, share: Array, stress: Array, whole: Array, size: tuple[int, ...]
) -> None:
    for f in range(len(element)):
        e = element[f]
        for q in range(whole.shape[1]):
            force = share[f] * stress[f, q, 0]
            for i in range(len(size)):
                whole[e, q, i] += force * d[f, i]


@kernel
def _add_tangent(
    element: Array, d: Array, share: Array, tangent: Array, whole: Array, size: tuple[int, ...]
) -> None:
    for f in range(len(element)):
        e = element[f]
        for q in range(whole.shape[1]):
            stiffness = share[f] * tangent[f, min(q, tangent.shape[1] - 1), 0, 0]
            for i in range(len(size)):
                for j in range(len(size)):
                    whole[e, q, i, j] += stiffness * d[f, i] * d[f, j]
