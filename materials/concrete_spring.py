"""Uniaxial concrete, for the springs of a hinge."""

from ..jit import Array, kernel
from .concrete_curve import compression, plastic_strain, tension_softening
from .law import MODULUS_FLOOR

STATE = (
    *("opening", "shortening", "cracking", "crushing", "core_loss", "strain", "stress"),
    *("plastic", "reloading", "closing"),  # the strain, and the two secants, that follow from those
)
# A frame has thousands of springs, so each keeps only the parameters that it reads.
PARAMETERS = (
    *("E", "flexibility", "ft", "fc", "residual", "loop"),
    *("cracking_strain", "elastic_peak_strain", "peak_strain"),
    *("per_cracking_strain", "per_peak_strain", "per_ultimate_strain"),
    *("per_opening_range", "per_crushing_range"),
)


@kernel
def update(
    parameters: Array, strain: Array, committed: Array, trial: Array, stress: Array, tangent: Array
) -> None:
    """It unloads at E until it meets `loop` times the line of reloading, so a cycle takes energy.

    A crack closes along its secant. Most springs are on one of those lines, which the state keeps.
    """
    for e in range(strain.shape[0]):
        concrete = parameters[e]
        for q in range(strain.shape[1]):
            old, new, total = committed[e, q], trial[e, q], strain[e, q, 0]
            plastic, shortening, reloading = old.plastic, old.shortening, old.reloading
            elastic, closing = total + plastic, old.closing
            opening = max(old.opening, elastic - concrete.cracking_strain)
            if elastic < 0:
                sigma, slope = reloading * elastic, reloading
                if -total >= shortening:
                    shortening, plastic = -total, plastic_strain(concrete, -total)
                    sigma, slope = compression(concrete, 1.0, concrete.peak_strain, shortening)
                    sigma, reloading = -sigma, sigma / (shortening - plastic)
                elastically = old.stress + concrete.E * (total - old.strain)
                if elastically > concrete.loop * sigma:
                    sigma, slope = concrete.loop * sigma, concrete.loop * slope
                elif elastically > sigma:
                    sigma, slope = elastically, concrete.E
            elif opening > old.opening:
                sigma, slope = tension_softening(concrete, opening)
                closing = sigma / elastic
            else:
                slope = closing if opening > 0 else concrete.E
                sigma = slope * elastic
            new.plastic, new.reloading, new.closing = plastic, reloading, closing
            stress[e, q, 0], tangent[e, q, 0, 0] = sigma, max(slope, MODULUS_FLOOR * concrete.E)
            new.strain, new.stress = total, min(sigma, 0.0)
            new.opening, new.shortening = opening, shortening
            new.cracking = max(old.cracking, elastic * concrete.per_cracking_strain)
            new.crushing = shortening * concrete.per_peak_strain
            new.core_loss = shortening * concrete.per_ultimate_strain
