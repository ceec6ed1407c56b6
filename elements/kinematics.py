"""What a batch of elements is to the engine."""

from typing import Protocol

from ..jit import Array, Call


class Kinematics(Protocol):
    """Many elements of one type. Displacements and forces are shaped [node, direction].

    Three methods return a call, which serves again whenever its arrays have changed in place.
    """

    nodes: Array  # [element, node], as uint32
    weights: Array  # [element, point]: the volume that each point stands for
    components: int  # of strain

    def straining(self, u: Array, strain: Array) -> Call:
        """Fills strain[element, point] with ε = B·u."""

    def forcing(self, stress: Array, force: Array) -> Call:
        """Adds Σ w·Bᵀ·σ."""

    def stiffening(self, tangent: Array, slots: Array, blocks: Array, nodes: int) -> Call:
        """Adds Σ w·Bᵀ·D·B, the part for nodes a and b of element e to blocks[slots[e, a, b]]."""

    def mark_used(self, used: Array) -> None:
        """Set used[node, direction] wherever a displacement strains an element."""
