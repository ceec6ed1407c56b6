"""The keys of `analysis` and `mesh`."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from ... import limits
from ...elements.shapes import Form
from ...errors import Fault
from ...inputs import (
    Coordinate,
    Count,
    Drift,
    Force,
    Length,
    Number,
    OneOrMore,
    Share,
    Spec,
    key,
    one_of,
)
from .joint import CrossMember, SolidMember

Method = Literal[
    "stiffness",
    "slope_deflection",
    "slope_deflection_aij",
    "stiffness_aij",
    "stiffness_formula",
    "stiffness_fem",
    "continuum",
    "all",
]
_TARGETS = ("drift", "displacement", "strain", "load", "load_factor")


class MeshOptions(Spec):
    """How a wall, a joint or a continuum frame is meshed."""

    size: Length = key("About this edge length. The default suits the structure.", None)
    element: Form = key(
        "The quadrilateral with 2×2 points; the same with incompatible modes; Omura's four "
        "triangles about a centre node; or two constant-strain triangles.",
        "isoparametric",
    )
    x: list[Coordinate] = key(
        "For a continuum frame: its own grid lines, in place of `size`.", None
    )
    y: list[Coordinate] = key("As `x`.", None)


class Analysis(Spec):
    type: str
    solver: Literal["auto", "direct", "cg"] = key(
        "Sparse Cholesky, or multigrid conjugate gradients. `auto` takes `cg` for large solids.",
        "auto",
    )


class Linear(Analysis):
    """All loads at once, on the stiffness that the materials start with."""

    type: Literal["linear"] = key("Names this analysis.")
    method: OneOrMore[Method] = key("For a frame: one or several. Default: `stiffness`.", None)


class Buckling(Spec):
    """The elastic critical load of a frame."""

    type: Literal["buckling"] = key("Names this analysis.")
    modes: Annotated[Count, Field(le=100)] = key("How many to find.", 3)


class Family(Spec):
    """Every member with every cross member."""

    members: list[SolidMember] = key("Default: the joint's.", [])
    crosses: list[CrossMember] = key("Default: the joint's.", [])


class RigidZone(Spec):
    """The rigid zone of a joint, from a model of bricks."""

    type: Literal["rigid_zone"] = key("Names this analysis.")
    converge: bool = key("Also refine the paper's mesh, and extrapolate.", False)
    fit: Family = key("Fit the formula's coefficients to these joints.", None)


class Nonlinear(Analysis):
    steps: Count = key("Equal steps to the farthest target. Steps are cut where needed.", 100)
    stop_at_load_ratio: Share = key("Stop once the load falls below this share of its peak.", 0.5)
    save_every: Count = key("Keep the fields of every so many steps, and of the last.", 1)

    def faults(self) -> Iterator[Fault]:
        if self.steps > limits.STEPS:
            yield Fault(f"the limit is {limits.STEPS:,} steps", ("steps",))


class Pushover(Nonlinear):
    """Constant loads first, then the others in proportion, up to one target."""

    type: Literal["pushover", "nonlinear"] = key("Names this analysis.")
    drift: Drift = key("Target displacement over the height.", None)
    displacement: Coordinate = key("Target displacement.", None)
    strain: Drift = key("A panel's target: stress·strain over the largest of `stress`.", None)
    load: Force = key("Target load, under load control.", None)
    load_factor: Number = key("Target multiple of the loads or moves that the deck gives.", None)

    @property
    def has_target(self) -> bool:
        return any(getattr(self, name) is not None for name in _TARGETS)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from one_of(self, *_TARGETS, required=False)
        for name in _TARGETS:
            if getattr(self, name) == 0:
                yield Fault("the target must not be zero", (name,))


ANALYSES: dict[str, type[Spec]] = {
    "linear": Linear,
    "pushover": Pushover,
    "nonlinear": Pushover,
    "buckling": Buckling,
    "rigid_zone": RigidZone,
}
