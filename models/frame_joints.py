"""Releases, connection springs and shearing panels of a frame."""

import numpy as np

from ..errors import InputError, within
from ..fem.members import Spring, add_panels
from .frame_layout import Layout, select


def set_connections(layout: Layout) -> None:
    """Springs at the ends of the rigid zones, so this follows them."""
    for index, keys in enumerate(layout.frame.connections):
        with within("connections", index):
            for placed, end in layout.ends(keys):
                member = placed.member
                if member.springs[end] and not member.springs[end].stiffness:  # type: ignore[union-attr]
                    continue
                clear = layout.length(placed) - sum(member.arms)
                stiffness = keys.stiffness or keys.stiffness_ratio * 6 * member.stiffness.EI / clear
                member.springs[end] = Spring(stiffness, keys.strength)


def set_panels(layout: Layout) -> None:
    """A panel resists its shear angle with the moment G·Ap·Db."""
    stiffness = {}
    for index, keys in enumerate(layout.frame.panel_zones):
        with within("panel_zones", index):
            for floor, line in select(layout.joints, keys.joint, "joint"):
                column = layout.columns.get((floor, line)) or layout.columns.get((floor + 1, line))
                beams = [
                    layout.beams[k] for k in ((floor, line - 1), (floor, line)) if k in layout.beams
                ]
                if column and beams:
                    if not (area := keys.shear_area or column.profile.shear_area):
                        raise InputError(
                            f"give a `shear_area`, since {column.member.name} has none"
                        )
                    stiffness[floor, line] = (
                        column.profile.G * area * max(beam.depth for beam in beams)
                    )
    joints = np.array([layout.joints[key] for key in stiffness], int)
    nodes = dict(
        zip(
            stiffness,
            add_panels(layout.model, joints, np.array([*stiffness.values()])),
            strict=True,
        )
    )
    for placed in layout.placed:
        placed.member.panels = [nodes.get(key) for key in placed.joints]
