"""Steel: its inputs, their defaults, and the choice of its laws."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from ..base.errors import Fault
from ..base.inputs import Factor, Poisson, Share, Strain, Strength, key
from ..base.units import Units
from .bar import bar_law, bilinear_law
from .bar_failure import failure_parameters, gauge_parameters
from .law import Law, Material, Site, StrainType
from .mises import mises_law

# Calibrated on tested columns. Mander, Panthaki and Kasalanati's bare bars give 0.16.
_FRACTURE_STRAIN = 0.2
_DUCTILE_GRADE = 550  # MPa: a stronger bar breaks sooner, in proportion
_MEAN_STRAIN = 0.6  # of a wall's bar, over its strain at a crack; calibrated on tested walls


class Steel(Material):
    """Bilinear steel with kinematic hardening, for bars and plates."""

    type: Literal["steel"] = key("Names this material type.")
    fy: Strength = key("Yield strength.")
    fu: Strength = key("Tensile strength, at which hardening ends. Default: 1.25·fy.", None)
    E: Strength = key("Young's modulus. Default: 200 GPa.", None)
    nu: Poisson = key("Poisson's ratio, for plates.", 0.3)
    ultimate_strain: Strain = key("Strain at which `fu` is reached.", 0.1)
    hardening: Share = key(
        "Slope after yield over E. Default: the slope that reaches `fu` at `ultimate_strain`.", None
    )
    bauschinger: bool = key(
        "Whether a bar that has yielded reverses on a smooth curve. Default: in a cyclic analysis.",
        None,
    )
    slenderness: Factor = key(
        "Of a bar: its unsupported length over its diameter. Default: from the ties.", None
    )
    fracture_strain: Strain = key(
        "The plastic strain at which a bar breaks in one pull. Cycles break it sooner. Default: "
        "0.2 in a member or up a wall, and less in proportion where fy is over 550 MPa.",
        None,
    )

    def faults(self) -> Iterator[Fault]:
        if self.fu is not None and self.fu < self.fy:
            yield Fault(f"fu ({self.fu:g}) is below fy ({self.fy:g})", ("fu",))

    def complete(self, units: Units) -> None:
        self.E = self.E or 200_000 * units.mpa
        plastic_range = self.ultimate_strain - self.fy / self.E
        if plastic_range <= 0:
            raise ValueError(
                f"the yield strain fy/E is {self.fy / self.E:.3g}, beyond `ultimate_strain`. "
                f"Check the units: fy is {self.fy / units.mpa:.4g} MPa."
            )
        if self.hardening is None:
            self.fu = self.fu or 1.25 * self.fy
            self.hardening = min((self.fu - self.fy) / plastic_range / self.E, 0.5)
        self.fu = self.fu or self.fy + self.hardening * self.E * plastic_range

    def law(self, strain: StrainType, site: Site) -> Law:
        if strain == "uniaxial":
            return self._bar_law(site)
        if strain in ("plane_stress", "solid"):
            return mises_law(len(site), self.E, self.nu, self.fy, self.fu, self.hardening)
        return super().law(strain, site)

    def _bar_law(self, site: Site) -> Law:
        law = bilinear_law(len(site), self.E, self.fy, self.fu, self.hardening)
        smooth = site.cyclic if self.bauschinger is None else self.bauschinger
        if not (smooth or site.degrades or self.slenderness or self.fracture_strain):
            return law
        fy = self.fy / site.units.mpa
        slenderness = np.asarray(self.slenderness or site.slenderness)
        parameter = np.sqrt(fy / 100) * slenderness
        by_grade = _FRACTURE_STRAIN * min(1, _DUCTILE_GRADE / fy) if site.degrades else np.inf
        fracture = np.asarray(self.fracture_strain or by_grade)
        failure = failure_parameters(self.E, self.fy, self.fu, self.hardening, parameter, fracture)
        if site.diameter:
            for name in ("per_fracture_strain", "per_fatigue_strain"):
                failure[name] = failure[name] / _MEAN_STRAIN
        spread = -self.fy / self.E, self.ultimate_strain
        failure |= gauge_parameters(spread, site.size, site.diameter, slenderness)
        curved = site.degrades and "hardening" not in self.model_fields_set
        per_range = 1 / (self.ultimate_strain - self.fy / self.E) if curved else 0.0
        return bar_law(law, smooth, per_range, failure)
