"""What a curve of load against displacement says of yield, and of the loss of strength."""

from dataclasses import dataclass

import numpy as np

from ...jit import Array

HELD = 0.8  # of the peak, below which strength counts as lost
MATURE = 0.7  # of the greatest load: a fall from a lower peak is only a crack
_SECANT = 0.75  # of the peak, through which the elastic line is drawn


@dataclass(frozen=True)
class Capacity:
    """The farthest displacement at which strength was held, and the step that lost it, if any."""

    displacement: float
    lost_at: int | None


def yield_displacement(displacement: Array, load: Array) -> float | None:
    """Where the secant to three quarters of the peak load reaches that peak.

    Park, "Evaluation of ductility of structures and structural assemblages from laboratory
    testing" (1989).
    """
    way = np.sign(load[np.argmax(np.abs(load))])
    level = _SECANT * np.abs(load).max()
    if not (end := int(np.argmax(way * load >= level))):
        return None
    reached = np.interp(level, way * load[end - 1 : end + 1], displacement[end - 1 : end + 1])
    return abs(float(reached)) / _SECANT


def capacity(displacement: Array, load: Array) -> Capacity:
    """Strength is lost with a fall of a fifth from the peak of that direction (Park, 1989).

    The fall counts only at the end of a half-cycle that goes about as far as any before it, since
    a smaller loop stays below the peak in a sound structure too.
    """
    greatest = np.abs(load).max()
    peak, held = {1.0: 0.0, -1.0: 0.0}, {1.0: 0.0, -1.0: 0.0}
    sides = np.sign(displacement)
    for steps in np.split(np.arange(len(load)), np.flatnonzero(np.diff(sides)) + 1):
        if not (way := float(sides[steps[0]])):
            continue
        outward = steps[: np.argmax(way * displacement[steps]) + 1]
        x, force = way * displacement[outward], way * load[outward]
        peak[way] = max(peak[way], force.max())
        level = HELD * peak[way]
        strong = np.flatnonzero(force >= level)
        fallen = int(strong[-1]) + 1 if len(strong) else 0
        if fallen:
            either_side = [min(fallen, len(x) - 1), fallen - 1]
            held[way] = max(held[way], float(np.interp(level, force[either_side], x[either_side])))
        if fallen < len(x) and x[-1] >= 0.95 * held[way] and peak[way] > MATURE * greatest:
            return Capacity(max(held.values()), int(outward[fallen if fallen else -1]))
    return Capacity(max(held.values()), None)
