"""The stress of concrete along one direction: envelopes, unloading and reloading.

Every function returns a stress with its slope. Compression is counted positive in the functions
that deal with nothing else. `concrete` is one element's record of parameters.
"""

import math
from typing import Any

import numpy as np

from ..jit import Array, inlined, kernel
from .law import MODULUS_FLOOR, STEEL_DIRECTIONS

LEAST_STIFFNESS_RATIO = 1.1  # E0/Es: nearer to 1, the curve would have a corner at its peak
SOFTENING = {"none": 0.0, "vecchio_collins": 1.0, "constant": 2.0, "zhang_hsu": 3.0}
STATE = ("opening", "shortening", "cracking", "crushing")

Vector = tuple[float, float, float]


@inlined
def saenz(E0: float, peak: float, peak_strain: float, strain: float) -> tuple[float, float]:
    """σ = E0·ε/(1 + (E0/Es − 2)·x + x²), with x = ε/εc and Es = σc/εc (Saenz, 1964).

    Where E0/Es < 2 that curve would start stiffer than E0, so it begins with a straight part just
    long enough to leave E0/Es = 2 for the rest.
    """
    straight = 2 * peak / E0 - peak_strain if 2 * peak > E0 * peak_strain else 0.0
    if strain <= straight:
        return E0 * strain, E0
    span = peak_strain - straight
    x = (strain - straight) / span
    secant = 1 / (1 + (E0 * span / (peak - E0 * straight) - 2) * x + x * x)
    return E0 * (straight + span * x * secant), E0 * (1 - x * x) * secant * secant


@inlined
def strain_at_peak(concrete: Any, s: float) -> float:
    """Darwin and Pecknold's strain at a peak stress of s·fc."""
    ratio = 3.15 * s - 2.15 if s >= 1 else s * (0.35 + s * (2.25 - 1.6 * s))
    return max(
        ratio * concrete.peak_strain, LEAST_STIFFNESS_RATIO * s * concrete.elastic_peak_strain
    )


@inlined
def mander_gain(pressure: Any) -> Any:
    """fcc/fc = −1.254 + 2.254·√(1 + 7.94·p) − 2p, for a lateral pressure p·fc.

    Mander, Priestley and Park, "Theoretical stress-strain model for confined concrete" (1988).
    The curve turns down past p = 2.4, where it is held.
    """
    p = np.minimum(pressure, 2.4)
    return 1 + 2.254 * (np.sqrt(1 + 7.94 * p) - 1) - 2 * p


@inlined
def compression(concrete: Any, s: float, peak_strain: float, strain: float) -> tuple[float, float]:
    """Saenz's curve up to s·fc, then Feenstra's parabola, whose area is the crushing energy."""
    peak = s * concrete.fc
    if strain <= peak_strain:
        return saenz(concrete.E, peak, peak_strain, strain)
    x = (strain - peak_strain) * concrete.per_crushing_range
    if 1 - x * x <= concrete.residual:
        return concrete.residual * peak, 0.0
    return peak * (1 - x * x), -2 * peak * x * concrete.per_crushing_range


@inlined
def plastic_strain(concrete: Any, shortening: float) -> float:
    """εp/εc = 0.145·x² + 0.13·x (Karsan and Jirsa, 1969), straight from x = 2.

    It is kept small enough for unloading to be no stiffer than E0.
    """
    limit = shortening - concrete.elastic_peak_strain
    if limit <= 0:
        return 0.0
    x = shortening * concrete.per_peak_strain
    ratio = (0.145 * x + 0.13) * x if x < 2 else 0.84 + 0.71 * (x - 2)
    return min(ratio * concrete.peak_strain, limit)


@inlined
def steel_reserve(concrete: Any, crossing: Vector, strain: float) -> tuple[float, float]:
    """What the bars can add at a crack: Σ ρ·(fy − fs)·cos²θ (Vecchio and Collins, 1986).

    `crossing` is cos²θ for each direction of steel. A term starts from 2·ft at most, so that
    heavy steel does not drop the concrete's tension all at once as it yields.
    """
    reserve, slope = 0.0, 0.0
    for k in range(STEEL_DIRECTIONS):
        strength = min(concrete.steel[k, 3] * crossing[k], 2 * concrete.ft)
        rate = crossing[k] * concrete.steel[k, 4]
        if rate * strain < 1:
            reserve += strength * (1 - rate * strain)
            slope -= strength * rate
    return reserve, slope


@inlined
def cracked_tension(concrete: Any, crossing: Vector, opening: float) -> tuple[float, float]:
    """The greater of softening and stiffening, at a strain `opening` beyond cracking.

    Softening is the bilinear law of the fib Model Code 2010: 0.2·ft at a width Gf/ft and nothing
    at five times that. Stiffening is ft/(1 + √(500·ε)) (Collins and Mitchell, 1991), up to the
    reserve of the steel.
    """
    ft, x = concrete.ft, opening * concrete.per_opening_range
    stress, slope = 0.0, 0.0
    if x < 1:
        stress, slope = ft * (1 - 0.8 * x), -0.8 * ft * concrete.per_opening_range
    elif x < 5:
        stress, slope = ft * (0.25 - 0.05 * x), -0.05 * ft * concrete.per_opening_range
    reserve, reserve_slope = steel_reserve(concrete, crossing, opening + concrete.cracking_strain)
    if reserve <= stress:
        return stress, slope
    root = math.sqrt(500 * opening)
    stiffening = ft / (1 + root)
    if stiffening <= stress:
        return stress, slope
    if reserve < stiffening:
        return reserve, reserve_slope
    return stiffening, -250 * stiffening / (root * (1 + root))


@inlined
def tension(concrete: Any, crossing: Vector, strain: float, opening: float) -> tuple[float, float]:
    """After a greatest `opening` so far. A crack closes along its secant."""
    if strain - concrete.cracking_strain > opening:
        return cracked_tension(concrete, crossing, strain - concrete.cracking_strain)
    secant = concrete.E
    if opening > 0:
        secant = cracked_tension(concrete, crossing, opening)[0] / (
            concrete.cracking_strain + opening
        )
    return secant * strain, secant


@inlined
def intact(
    concrete: Any, crossing: Vector, strain: float, opening: float, widest: float
) -> tuple[float, float]:
    """The further tension along a direction that has opened less than the widest crack.

    The rotating axes all take the widest crack's law, and this acts beside them on a fixed axis.
    So the stress has a potential, without which an iteration circles as the axes turn.
    """
    stress, slope = tension(concrete, crossing, strain, opening)
    lost, lost_slope = tension(concrete, crossing, strain, widest)
    return stress - lost, max(slope - lost_slope, 0.0)


@inlined
def excursion(elastic: float, plastic: float, shortening: float) -> tuple[float, float]:
    """The greatest shortening, this strain included, and the share of its stress that acts now.

    Unloading and reloading share the line from the plastic strain to the envelope.
    """
    if plastic - elastic >= shortening:
        return plastic - elastic, 1.0
    return shortening, max(-elastic, 0.0) / max(shortening - plastic, 1e-30)


@inlined
def pressed(
    concrete: Any, s: float, peak_strain: float, elastic: float, plastic: float, shortening: float
) -> tuple[float, float, float]:
    """Stress, slope and the greatest shortening, at a negative strain beyond the plastic one."""
    reached, share = excursion(elastic, plastic, shortening)
    stress, slope = compression(concrete, s, peak_strain, reached)
    if share < 1:
        slope = stress / (shortening - plastic)
    return -share * stress, slope, reached


@inlined
def poisson_strain(
    concrete: Any, elastic: float, plastic: float, shortening: float
) -> tuple[float, float]:
    """The part of an equivalent strain that spreads sideways, and its rate.

    The rate stands for Darwin and Pecknold's √(E/E0): it falls from 1 to 0 at the compressive
    peak, and is 0 once a crack opens.
    """
    if elastic >= 0:
        return (
            (elastic, 1.0)
            if elastic < concrete.cracking_strain
            else (concrete.cracking_strain, 0.0)
        )
    reached, share = excursion(elastic, plastic, shortening)
    x = min(reached * concrete.per_peak_strain, 1.0)
    return -share * concrete.peak_strain * x * (1 - x * x / 3), 1 - x * x


@inlined
def biaxial_gain(concrete: Any, elastic: float, plastic: float, shortening: float) -> float:
    """s = (1 + 3.65α)/(1 + α)² (Kupfer and Gerstle), α being the lateral stress over s·fc.

    The strains are those across the main compression. Two sweeps settle s within 0.1 %.
    """
    lateral, share = excursion(elastic, plastic, shortening)
    s = 1.0
    for _ in range(2):
        peak_strain = strain_at_peak(concrete, s)
        peak = s * concrete.fc
        alpha = share * saenz(concrete.E, peak, peak_strain, min(lateral, peak_strain))[0] / peak
        s = (1 + 3.65 * alpha) / (1 + alpha) ** 2
    return s


@inlined
def tension_loss(concrete: Any, lateral_stress: float, crack_strain: float) -> float:
    """The share of fc left under lateral tension, and beside cracks that are open now.

    Uncracked, s = (1 + 3.28α)/(1 + α)², and 0.65 from α = −0.17 (Darwin and Pecknold). Cracked,
    s = min(5.8/√fc, 0.9)/√(1 + 400·ε1) (Zhang and Hsu, 1998), or 1/(0.8 + 0.34·ε1/εc) (Vecchio and
    Collins, 1986). Since no iteration can settle on a jump, the first comes in over a crack strain
    of εc, and Omura's constant over one cracking strain.
    """
    s = 1.0
    if lateral_stress > 0:
        # α = −σ1/(s·fc), with s taken from the chord of the envelope; over one denominator.
        sigma2 = max(concrete.fc - 1.5 * lateral_stress, 0.65 * concrete.fc)
        sigma1 = min(lateral_stress, 0.17 * sigma2)
        s = max(sigma2 * (sigma2 - 3.28 * sigma1) / (sigma2 - sigma1) ** 2, 0.65)
    opening = crack_strain - concrete.cracking_strain
    if opening <= 0:
        return s
    if concrete.softening == 3:
        loss = 1 - concrete.cracked_strength / math.sqrt(1 + 400 * crack_strain)
        return min(s, 1 - loss * min(opening * concrete.per_unconfined_peak_strain, 1.0))
    if concrete.softening == 1:
        return min(s, 1 / (0.8 + 0.34 * crack_strain * concrete.per_unconfined_peak_strain))
    if concrete.softening == 2:
        return min(s, max(1 - 0.35 * opening * concrete.per_cracking_strain, 0.65))
    return s


@kernel
def update(
    parameters: Array, strain: Array, committed: Array, trial: Array, stress: Array, tangent: Array
) -> None:
    """Uniaxial concrete, for the springs of a hinge."""
    for e in range(strain.shape[0]):
        concrete = parameters[e]
        for q in range(strain.shape[1]):
            old, new = committed[e, q], trial[e, q]
            plastic = plastic_strain(concrete, old.shortening)
            elastic = strain[e, q, 0] + plastic
            if elastic >= 0:
                sigma, slope = tension(concrete, (0.0, 0.0, 0.0), elastic, old.opening)
                new.shortening = old.shortening
            else:
                sigma, slope, new.shortening = pressed(
                    concrete, 1.0, concrete.peak_strain, elastic, plastic, old.shortening
                )
            stress[e, q, 0], tangent[e, q, 0, 0] = sigma, max(slope, MODULUS_FLOOR * concrete.E)
            new.opening = max(old.opening, elastic - concrete.cracking_strain)
            new.cracking = max(old.cracking, elastic * concrete.per_cracking_strain)
            new.crushing = new.shortening * concrete.per_peak_strain
