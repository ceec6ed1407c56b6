"""The joint between a wall and its footing: it bears, opens, and slides on friction and dowels."""

import math

import numpy as np

from ..jit import Array, inlined, kernel
from .law import MODULUS_FLOOR, Law

_FRICTION = 1.0  # ACI 318-19, table 22.9.4.2: concrete cast against a roughened surface
_WORN_FRICTION = 0.5  # EN 1992-1-1, 6.2.5: a very smooth joint
_GRINDING = 10.0  # mm of slip that grind half the roughness away; calibrated on tested walls
_WORN_DOWEL = 0.5  # of the first strength, under reversals (Vintzeleou and Tassios, 1987)
_DOWEL = 1.3  # Rasmussen (1963), and EN 1998-1, 5.5.3.4.4
_DOWEL_SLIP, _SLID = 0.1, 0.2  # diameters: the fib Model Code 2010's range for a dowel's peak
_KINK = 10.0  # diameters over which a bar bends in broken concrete; calibrated on tested walls
_SHEAR_MODULUS = 0.4  # over E


def dowel_strength(area: Array, fc: Array, fy: float) -> Array:
    """1.3·As·√(fc·fy), and no more than the bar's own strength in shear."""
    return area * np.minimum(_DOWEL * np.sqrt(fc * fy), fy / math.sqrt(3))


def base_joint_law(
    bearing: Array,
    interlock: Array,
    yield_force: Array,
    bar_stiffness: Array,
    dowels: Array,
    diameter: Array,
    mm: float,
) -> Law:
    """Strains are the slip and the opening, and stresses are forces. The bars' pull is not in it.

    `bearing` is the stiffness of the closed joint, and `interlock` its area times 0.18·√fc. The
    rest describes the bars that cross it.
    """
    parameters: dict[str, Array | float] = {
        "bearing": bearing,
        "interlock": interlock,
        "yield_force": yield_force,
        "bar_stiffness": bar_stiffness,
        "dowels": dowels,
        "diameter": diameter,
        "mm": mm,
    }
    state = ("compression", "opening", "widest", "friction_slip", "travel", "dowel_slip", "sliding")
    return Law.of(_update, len(bearing), parameters, state)


@inlined
def _slider(stiffness: float, strength: float, slip: float, slid: float) -> tuple[float, float]:
    """The force and slope of a spring that slides at its strength."""
    force = stiffness * (slip - slid)
    if abs(force) <= strength:
        return force, stiffness
    return math.copysign(strength, force), 0.0


@kernel
def _update(
    parameters: Array, strain: Array, committed: Array, trial: Array, stress: Array, tangent: Array
) -> None:
    """Shear friction (Birkeland and Birkeland, 1966), with dowels that kink (Paulay, Park and
    Phillips, "Horizontal construction joints in cast-in-place reinforced concrete", 1974).

    Friction acts on the compression, and on the force that the bars can still gain before they
    first yield, as the rough faces ride up. So a fresh joint has μ·(N + As·fy). Once the bars have
    yielded, what is left is the interlock of a crack twice as wide as the opening, since they pull
    out of the wall too (Vecchio and Collins, 1986). Slip grinds the faces smooth, and dowels wear
    as their bars yield. Strengths are those of the last step, which keeps the tangent symmetric.
    """
    for e in range(strain.shape[0]):
        joint, old, new = parameters[e], committed[e, 0], trial[e, 0]
        slip, opening = strain[e, 0, 0], strain[e, 0, 1]
        new.compression = joint.bearing * max(-opening, 0.0)
        new.opening, new.widest = max(opening, 0.0), max(old.widest, opening)
        new.sliding = max(old.sliding, abs(slip) / (_SLID * joint.diameter))

        reserve = max(joint.yield_force - joint.bar_stiffness * old.widest, 0.0)
        fresh = reserve / joint.yield_force if joint.yield_force > 0 else 1.0
        dowels = joint.dowels * (_WORN_DOWEL + (1 - _WORN_DOWEL) * fresh)

        rough = 1 / (1 + (old.travel / (_GRINDING * joint.mm)) ** 2)
        mu = _WORN_FRICTION + (_FRICTION - _WORN_FRICTION) * rough
        interlock = rough * joint.interlock / (0.31 + 0.75 * 2 * old.opening / joint.mm)
        strength = mu * old.compression + max(mu * reserve, interlock)
        stuck = _SHEAR_MODULUS * joint.bearing
        friction, slope = _slider(stuck, strength, slip, old.friction_slip)
        new.friction_slip = slip - friction / stuck
        new.travel = old.travel + abs(new.friction_slip - old.friction_slip)

        travel = _DOWEL_SLIP * joint.diameter
        share, rate = _slider(1 / travel, 1.0, slip, old.dowel_slip)
        new.dowel_slip = slip - share * travel

        kink = _KINK * joint.diameter
        chord = math.sqrt(slip * slip + kink * kink)
        slope += dowels * rate + joint.yield_force * kink * kink / chord**3

        floor = MODULUS_FLOOR**2 * joint.bearing
        stress[e, 0, 0] = friction + dowels * share + joint.yield_force * slip / chord
        stress[e, 0, 1] = -new.compression
        tangent[e, 0, 0, 0] = max(slope, floor)
        tangent[e, 0, 1, 1] = joint.bearing if opening <= 0 else floor
        tangent[e, 0, 0, 1] = tangent[e, 0, 1, 0] = 0.0
