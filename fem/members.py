"""The members of plane frames as blocks: one model for linear, buckling and pushover analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..elements.discrete import Discrete
from ..elements.member import END, NODES, SPAN, SPRING, MemberForms, times
from ..errors import InputError
from ..jit import Array
from ..materials.elastic import linear_law
from ..materials.law import Law
from .block import Block, Lines
from .model import Model


@dataclass(frozen=True)
class Stiffness:
    """Of a section. None is rigid, and with EI = 0 a member is a pin-ended bar."""

    EI: float
    EA: float | None = None
    GA: float | None = None  # on the shear area

    def without(self, *names: str) -> "Stiffness":
        """The same, made rigid in these respects."""
        return Stiffness(self.EI, *(None if n in names else getattr(self, n) for n in ("EA", "GA")))


@dataclass(frozen=True)
class Spring:
    """A rotational spring. With no stiffness it is a release."""

    stiffness: float
    strength: float | None = None


@dataclass
class Member:
    """A straight member. Pairs are for the ends A and B."""

    name: str
    joints: tuple[int, int]
    stiffness: Stiffness
    arms: list[float] = field(default_factory=lambda: [0.0, 0.0])
    springs: list[Spring | None] = field(default_factory=lambda: [None, None])
    panels: list[int | None] = field(default_factory=lambda: [None, None])  # their nodes


class Members:
    """Adds members to a model. The axial stiffness is EA over the whole length, arms included."""

    def __init__(self, model: Model, members: Sequence[Member]) -> None:
        self.model, self.members = model, members
        joints = np.array([member.joints for member in members])
        self.ends = model.points[joints]
        chord = self.ends[:, 1] - self.ends[:, 0]
        length, arms = np.linalg.norm(chord, axis=1), np.array([m.arms for m in members], float)
        for e in np.flatnonzero(arms.sum(axis=1) >= length * (1 - 1e-6))[:1]:
            raise InputError(
                f"the rigid zones of {members[e].name} overlap: they are {arms[e, 0]:.4g} and "
                f"{arms[e, 1]:.4g} long, and it is {length[e]:.4g} between its joints"
            )
        self.EI, self.EA, self.GA = (
            np.array([getattr(m.stiffness, name) or 0.0 for m in members])
            for name in ("EI", "EA", "GA")
        )
        panels = np.array([[-1 if p is None else p for p in m.panels] for m in members])
        springs = np.array([[s is not None for s in m.springs] for m in members])
        hinges = np.zeros_like(springs)
        forms = MemberForms(
            chord / length[:, None], length, arms, panels >= 0, springs, hinges, self.GA > 0
        )
        forms.bend = [times(self.EI > 0, form) for form in forms.bend]
        self.forms = forms
        self.faces = self.ends + (arms * [1, -1])[:, :, None] * forms.axis[:, None]

        # A node that a member lacks is its joint again, with zeros in every form.
        self.nodes = np.repeat(joints[:, :1], NODES, axis=1)
        self.nodes[:, :END] = np.hstack([joints, np.where(panels < 0, joints, panels)])
        inner = springs | hinges
        self.nodes[:, END:SPAN][inner] = model.add_nodes(self.faces[inner], internal=True)
        centres = self.faces.mean(axis=1)[forms.shears]
        self.nodes[forms.shears, SPAN] = model.add_nodes(centres, internal=True)

        self.spans = self._add_spans()
        self._add_springs()
        rigid = self.EA == 0
        model.constraints.equate(
            self.dofs[rigid][:, ::-1], self.flat(forms.stretch)[rigid][:, ::-1]
        )

    @property
    def dofs(self) -> Array:
        return self.model.dofs(self.nodes).reshape(len(self.nodes), -1)

    @staticmethod
    def flat(form: Array) -> Array:
        return form.reshape(len(form), -1)

    def _add_spans(self) -> Block:
        """Stresses are N and the end moments, from the flexibility L′/(6EI)·[2, −1; −1, 2]."""
        forms = self.forms
        D = np.zeros((len(self.EI), 3, 3))
        D[:, 0, 0] = self.EA / forms.length
        flexibility = (forms.clear / 6)[:, None, None] * np.array([[2, -1], [-1, 2]])
        D[:, 1:, 1:] = self.EI[:, None, None] * np.linalg.inv(flexibility)
        B = np.stack([forms.stretch, *forms.bend], axis=1)
        return self.add_block("members", B, linear_law(D))

    def add_block(
        self, name: str, B: Array, law: Law, stiff: int | None = None, more: Array | None = None
    ) -> Block:
        """A block of all the members. B may run on over `more` nodes."""
        nodes = self.nodes if more is None else np.hstack([self.nodes, more])
        needed = np.abs(B).sum(axis=(0, 1, 3)) > 0
        needed[:2] = True
        motion = np.zeros((len(B), 2, 2, *B.shape[2:]))
        motion[..., :NODES, :] = self.forms.joint_motion()
        elements = Discrete(nodes[:, needed], np.ones(len(B)), B[:, :, needed], stiff)
        block = Block(name, elements, law, Lines(self.ends, motion[..., needed, :]))
        self.model.blocks.append(block)
        return block

    def _add_springs(self) -> None:
        shears = np.flatnonzero(self.forms.shears)
        stiffness = (self.GA * self.forms.clear)[shears]
        add_springs(
            self.model,
            "shear springs",
            self.nodes[shears, SPAN],
            0,
            self.nodes[shears, 0],
            stiffness,
        )
        found = [
            (e, end, spring.stiffness)
            for e, member in enumerate(self.members)
            for end, spring in enumerate(member.springs)
            if spring and spring.stiffness
        ]
        if found:
            e, end, stiffness = map(np.array, zip(*found, strict=True))
            add_springs(
                self.model,
                "connections",
                self.nodes[e, END + end],
                SPRING,
                self.nodes[e, end],
                stiffness,
            )


def add_springs(
    model: Model, name: str, nodes: Array, direction: int, joints: Array, stiffness: Array
) -> None:
    """Springs on an unknown of internal nodes. They are drawn as points that move with `joints`."""
    if len(nodes):
        B = np.zeros((len(nodes), 1, 2, 3))
        B[:, 0, 1, direction] = 1.0
        elements = Discrete(np.column_stack([joints, nodes]), np.ones(len(nodes)), B)
        law = linear_law(stiffness[:, None, None])
        model.blocks.append(Block(name, elements, law, point_outline(model.points[nodes])))


def add_panels(model: Model, joints: Array, stiffness: Array) -> list[int]:
    """Let joints shear. Returns the node of each panel."""
    nodes = model.add_nodes(model.points[joints], internal=True)
    add_springs(model, "panels", nodes, 0, joints, stiffness)
    return nodes.tolist()


def point_outline(points: Array) -> Lines:
    """For elements of two nodes, of which the first is a joint."""
    motion = np.zeros((len(points), 2, 2, 2, 3))
    motion[:, :, :, 0] = np.eye(2, 3)
    return Lines(np.repeat(points[:, None], 2, axis=1), motion)
