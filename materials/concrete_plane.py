"""Concrete in plane stress: two equivalent uniaxial strains along rotating principal axes.

Darwin and Pecknold, "Nonlinear biaxial stress-strain law for concrete" (1977), integrated in total
strains. Plastic strain and the greatest opening and shortening are kept as tensors, so that damage
stays with the direction in which it was done, and the axes are those of the elastic strain
(Vecchio, "Towards cyclic load modeling of reinforced concrete", 1999).
"""

import math
from typing import Any

from ..jit import Array, inlined, kernel
from .concrete_curve import (
    Vector,
    biaxial_gain,
    intact,
    plastic_strain,
    poisson_strain,
    pressed,
    strain_at_peak,
    tension,
    tension_loss,
)
from .law import MODULUS_FLOOR

STATE = (
    *(f"{name}_{ij}" for name in ("plastic", "opening", "shortening") for ij in ("xx", "yy", "xy")),
    *("cracking", "crushing"),
)


@inlined
def _on_axes(tensor: Vector, cos2: float, sin2: float) -> tuple[float, float]:
    """The normal components of a history tensor on axes at θ, from cos 2θ and sin 2θ."""
    mean = 0.5 * (tensor[0] + tensor[1])
    half_difference = (tensor[0] - mean) * cos2 + tensor[2] * sin2
    return max(mean + half_difference, 0.0), max(mean - half_difference, 0.0)


@inlined
def _crossing(steel: Array, cos2: float, sin2: float) -> Vector:
    """cos² of the angle from an axis at θ to each direction of steel."""
    return (
        0.5 + (steel[0, 0] ** 2 - 0.5) * cos2 + steel[0, 0] * steel[0, 1] * sin2,
        0.5 + (steel[1, 0] ** 2 - 0.5) * cos2 + steel[1, 0] * steel[1, 1] * sin2,
        0.5 + (steel[2, 0] ** 2 - 0.5) * cos2 + steel[2, 0] * steel[2, 1] * sin2,
    )


@inlined
def _plus(tensor: Vector, first: float, second: float, cos2: float, sin2: float) -> Vector:
    """A tensor xx, yy, xy plus one with these principal values on axes at θ."""
    mean, half = 0.5 * (first + second), 0.5 * (first - second)
    return tensor[0] + mean + half * cos2, tensor[1] + mean - half * cos2, tensor[2] + half * sin2


@inlined
def _equivalent_strains(
    concrete: Any, e1: float, e2: float, past1: tuple[float, float], past2: tuple[float, float]
) -> Vector:
    """ε1u = ε1 + ν·ε2u and its twin, with the Poisson ratio that still couples them."""
    nu = concrete.nu
    guess1 = (e1 + nu * poisson_strain(concrete, e2, past2[0], past2[1])[0]) * concrete.poisson_gain
    guess2 = (e2 + nu * poisson_strain(concrete, e1, past1[0], past1[1])[0]) * concrete.poisson_gain
    spread1, rate1 = poisson_strain(concrete, guess1, past1[0], past1[1])
    spread2, rate2 = poisson_strain(concrete, guess2, past2[0], past2[1])
    return e1 + nu * spread2, e2 + nu * spread1, nu * min(rate1, rate2)


@inlined
def _principal(tensor: Vector) -> tuple[float, float, float, float]:
    """The centre and radius of Mohr's circle, and cos 2θ and sin 2θ of the major axis."""
    centre = 0.5 * (tensor[0] + tensor[1])
    radius = math.sqrt((tensor[0] - centre) ** 2 + tensor[2] ** 2)
    if radius > 1e-30:
        return centre, radius, (tensor[0] - centre) / radius, tensor[2] / radius
    return centre, radius, 1.0, 0.0


@inlined
def _along(
    concrete: Any,
    crossing: Vector,
    widest: float,
    s: float,
    elastic: float,
    plastic: float,
    shortening: float,
) -> tuple[float, float, float, float]:
    """Stress, slope, shortening, and the demand on cracking or, with a minus sign, on crushing."""
    if elastic < 0:
        peak_strain = strain_at_peak(concrete, s)
        stress, slope, reached = pressed(concrete, s, peak_strain, elastic, plastic, shortening)
        return stress, slope, reached, (elastic - plastic) / peak_strain
    stress, slope = tension(concrete, crossing, elastic, widest)
    return stress, slope, shortening, elastic * concrete.per_cracking_strain


@kernel
def update(
    parameters: Array, strain: Array, committed: Array, trial: Array, stress: Array, tangent: Array
) -> None:
    for e in range(strain.shape[0]):
        concrete = parameters[e]
        floor = MODULUS_FLOOR * concrete.E
        for q in range(strain.shape[1]):
            old, new = committed[e, q], trial[e, q]
            plastic = (old.plastic_xx, old.plastic_yy, old.plastic_xy)
            opening = (old.opening_xx, old.opening_yy, old.opening_xy)
            shortening = (old.shortening_xx, old.shortening_yy, old.shortening_xy)

            # Mohr's circle of elastic strain.
            xx, yy = strain[e, q, 0] - plastic[0], strain[e, q, 1] - plastic[1]
            centre, radius, cos2, sin2 = _principal((xx, yy, 0.5 * strain[e, q, 2] - plastic[2]))

            # As the circle shrinks the axes lose their meaning, so the history is averaged.
            aim = 1.0
            if 2 * radius < abs(centre):
                aim = 2 * radius / abs(centre)
                aim *= aim * (3 - 2 * aim)
            crossing1 = _crossing(concrete.steel, aim * cos2, aim * sin2)
            crossing2 = (1 - crossing1[0], 1 - crossing1[1], 1 - crossing1[2])
            open1, open2 = _on_axes(opening, cos2, sin2)
            middle, spread, crack_cos2, crack_sin2 = _principal(opening)
            widest = middle + spread
            short1, short2 = _on_axes(shortening, aim * cos2, aim * sin2)
            set1, set2 = plastic_strain(concrete, short1), plastic_strain(concrete, short2)
            e1, e2, nu = _equivalent_strains(
                concrete, centre + radius, centre - radius, (set1, short1), (set2, short2)
            )

            s = biaxial_gain(concrete, max(e1, e2), set1, short1) if e1 < 0 else 1.0
            sigma1, E1, shortened1, demand1 = _along(
                concrete, crossing1, widest, s, e1, set1, short1
            )
            s2 = s * tension_loss(concrete, max(sigma1, 0.0), e1) if e2 < 0 else 1.0
            sigma2, E2, shortened2, demand2 = _along(
                concrete, crossing2, widest, s2, e2, set2, short2
            )

            beside = 0.5 * (e1 + e2 - (e1 - e2) * (cos2 * crack_cos2 + sin2 * crack_sin2))
            kept, kept_slope = 0.0, 0.0
            if beside > 0 and spread > 0:
                crossing = _crossing(concrete.steel, -crack_cos2, -crack_sin2)
                kept, kept_slope = intact(concrete, crossing, beside, middle - spread, widest)
            stress[e, q, 0], stress[e, q, 1], stress[e, q, 2] = _plus(
                _plus((0.0, 0.0, 0.0), 0.0, kept, crack_cos2, crack_sin2),
                sigma1,
                sigma2,
                cos2,
                sin2,
            )
            flow1 = set1 - plastic_strain(concrete, shortened1) if shortened1 > short1 else 0.0
            flow2 = set2 - plastic_strain(concrete, shortened2) if shortened2 > short2 else 0.0
            new.plastic_xx, new.plastic_yy, new.plastic_xy = _plus(
                plastic, flow1, flow2, cos2, sin2
            )
            wider1 = max(e1 - concrete.cracking_strain - open1, 0.0)
            wider2 = max(e2 - concrete.cracking_strain - open2, 0.0)
            opening = _plus(opening, wider1, wider2, cos2, sin2)
            wider = max(
                beside - concrete.cracking_strain - _on_axes(opening, crack_cos2, crack_sin2)[1],
                0.0,
            )
            new.opening_xx, new.opening_yy, new.opening_xy = _plus(
                opening, 0.0, wider, crack_cos2, crack_sin2
            )
            new.shortening_xx, new.shortening_yy, new.shortening_xy = _plus(
                shortening, shortened1 - short1, shortened2 - short2, cos2, sin2
            )
            new.cracking = max(old.cracking, max(demand1, demand2))
            new.crushing = max(old.crushing, -min(demand1, demand2))

            # Darwin and Pecknold's matrix, but for the shear term of rotating axes.
            D11, D22, D12 = max(E1, floor), max(E2, floor), 0.0
            if nu > 0:
                D11, D22 = D11 / (1 - nu * nu), D22 / (1 - nu * nu)
                D12 = nu * math.sqrt(D11 * D22)
            G = 0.25 * (D11 + D22 - 2 * D12)
            if radius > 1e-9:
                G = min(max(0.25 * (sigma1 - sigma2) / radius, floor), concrete.E)
            first = (0.5 + 0.5 * cos2, 0.5 - 0.5 * cos2, 0.5 * sin2)
            second, shear = (first[1], first[0], -first[2]), (-sin2, sin2, cos2)
            lane = (0.5 - 0.5 * crack_cos2, 0.5 + 0.5 * crack_cos2, -0.5 * crack_sin2)
            for i in range(3):
                for j in range(3):
                    tangent[e, q, i, j] = (
                        (D11 * first[i] + D12 * second[i]) * first[j]
                        + (D12 * first[i] + D22 * second[i]) * second[j]
                        + G * shear[i] * shear[j]
                        + kept_slope * lane[i] * lane[j]
                    )
