"""Concrete: its inputs, and the published formulas behind their defaults."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ..base.errors import Fault
from ..base.inputs import Distance, Energy, Poisson, Share, Strain, Strength, key
from ..base.units import Units
from ..jit import Array
from . import concrete_curve, concrete_plane, concrete_solid, concrete_spring
from .law import STEEL_DIRECTIONS, Cracks, Law, Material, Site, StrainType

_LAWS = {"uniaxial": concrete_spring, "plane_stress": concrete_plane, "solid": concrete_solid}
_LOOP = 0.25  # calibrated on tested columns: the stress on unloading over that on reloading
_CRITICAL_CRACK = 50  # calibrated on tested beams: see `crack_shear_limit`
_GREATEST_ROOT = 8.0  # of fc in MPa (CSA A23.3, 11.3.4): stronger concrete cracks no later
_FINE_MESH, _SPREADING = 24, 0.4  # set by halving the meshes of beams: see `_crack_band`
_DILATANCY = 1.1  # see `dilation_rate`
_LEAST_WEB_STEEL = 0.08  # ρ·fy over √fc, in MPa (Eurocode 2), with which no crack is critical


def aij_modulus(fc: float) -> float:
    """E = 33 500·(γ/24)²·(fc/60)^(1/3) in MPa (AIJ Standard for Structural Calculation of RC).

    γ is the standard's weight of plain concrete of normal aggregate, in kN/m³.
    """
    rounded = round(fc, 6)  # a change of units must not carry a strength into the next class
    unit_weight = 23.0 if rounded <= 36 else 23.5 if rounded <= 48 else 24.0
    return 33_500 * (unit_weight / 24) ** 2 * (fc / 60) ** (1 / 3)


def _crack_band(size: Array, widest_spacing: Array) -> Array:
    """The width over which a crack's energy is spread: h·(s/24h)^0.4, and at least the size h.

    Where bars hold a web without steel from one side, a crack on a fine mesh opens several cells
    side by side. If each took the whole fracture energy, a finer mesh would be stronger.
    """
    return size * np.maximum(widest_spacing / (_FINE_MESH * size), 1) ** _SPREADING


class Concrete(Material):
    """Darwin and Pecknold's equivalent-uniaxial concrete, with rotating cracks."""

    type: Literal["concrete"] = key("Names this material type.")
    fc: Strength = key("Cylinder strength.")
    E: Strength = key(
        "Initial modulus. Default: 33 500·(γ/24)²·(fc/60)^(1/3) MPa (AIJ), with γ in kN/m³.", None
    )
    nu: Poisson = key("Poisson's ratio before cracking.", 0.2)
    ft: Strength = key(
        "Cracking strength. Default: 0.33·√fc MPa (Vecchio and Collins), with √fc at most 8.", None
    )
    peak_strain: Strain = key(
        "Strain at fc. Default: 0.00094·fc^(1/4) (Popovics), and at least 1.1·fc/E.", None
    )
    fracture_energy: Energy = key(
        "Energy of a crack per area. Default: 0.073·fc^0.18 N/mm (fib Model Code 2010).", None
    )
    crushing_energy: Energy = key(
        "Energy of crushing per area. Default: 8.8·√fc N/mm (Nakamura and Higai).", None
    )
    residual: Share = key("Share of the peak stress left after crushing (Kent and Park).", 0.2)
    softening: Literal["zhang_hsu", "vecchio_collins", "constant", "none"] = key(
        "How cracks weaken the concrete between them: by either law of the crack strain, to "
        "Omura's constant 0.65·fc, or not at all.",
        "zhang_hsu",
    )
    tension_stiffening: bool = key("Whether bonded steel keeps cracked concrete in tension.", True)
    dilation: bool = key(
        "In a solid: whether crushing spreads it sideways, against its hoops.", True
    )
    crack_shear: bool = key("Whether a wide crack without web steel fails to pass shear.", True)
    aggregate: Distance = key(
        "The largest size of aggregate. Default: 16 mm, falling to 0 between an fc of 60 and 70 "
        "MPa, where cracks run through it (Bentz, Vecchio and Collins).",
        None,
    )

    def faults(self) -> Iterator[Fault]:
        if self.ft is not None and self.ft >= self.fc:
            yield Fault(f"ft ({self.ft:g}) must be below fc ({self.fc:g})", ("ft",))

    def complete(self, units: Units) -> None:
        fc = self.fc / units.mpa
        # The second bound acts only past any real strength: a slip of units gets its warning.
        self.E = self.E or max(aij_modulus(fc), 200 * fc) * units.mpa
        self.ft = self.ft or min(0.33 * min(fc**0.5, _GREATEST_ROOT), 0.5 * fc) * units.mpa
        least = concrete_curve.LEAST_STIFFNESS_RATIO * self.fc / self.E
        if self.peak_strain is not None and self.peak_strain < least * (1 - 1e-12):
            raise ValueError(f"peak_strain must be at least 1.1·fc/E = {least:.4g}")
        self.peak_strain = self.peak_strain or max(0.00094 * fc**0.25, least)
        if self.peak_strain >= 0.1:
            raise ValueError(
                f"the strain at fc would be {self.peak_strain:.3g}. Check the units: fc is "
                f"{fc:.4g} MPa and E is {self.E / units.mpa:.4g} MPa."
            )
        if self.aggregate is None:
            self.aggregate = 16 * min(max((70 - fc) / 10, 0), 1) * units.mm
        per_area = units.newton / units.mm
        self.fracture_energy = self.fracture_energy or 0.073 * fc**0.18 * per_area
        self.crushing_energy = self.crushing_energy or 8.8 * fc**0.5 * per_area

    def law(self, strain: StrainType, site: Site) -> Law:
        module = _LAWS.get(strain)
        if module is None:
            return super().law(strain, site)
        parameters = self._parameters(site)
        if module is concrete_spring:
            parameters = {name: parameters[name] for name in concrete_spring.PARAMETERS}
        return Law.of(module.update, len(site), parameters, module.STATE)

    def _crack_parameters(self, site: Site) -> dict[str, Any]:
        units, cracks = site.units, site.cracks
        if cracks is None:
            cracks = Cracks(site.size, np.zeros((1, 3)), np.full(1, np.inf))
        root = (self.fc / units.mpa) ** 0.5
        unheld = np.maximum(1 - cracks.web_steel / (_LEAST_WEB_STEEL * root * units.mpa), 0)
        critical = cracks.spacing * unheld * self.crack_shear
        band = _crack_band(site.size, unheld * critical.max())
        return {
            "per_opening_range": self.ft * band / self.fracture_energy,
            # Where nothing holds a crack, its strain gathers in one element.
            "crack_spacing": cracks.spacing - unheld * np.maximum(cracks.spacing - site.size, 0),
            "smoothing": 24 * _CRITICAL_CRACK * critical / (self.aggregate + 16 * units.mm),
            "interlock": 0.18 / root,
            "tie": cracks.tie,
            "tie_cos": cracks.tie[:, 0] ** 2 - 0.5,
            "tie_sin": cracks.tie[:, 0] * cracks.tie[:, 1],
        }

    def _parameters(self, site: Site) -> dict[str, Any]:
        hoop_stress = np.multiply(site.hoops.ratio, site.hoops.fy)
        pressure = 0.5 * np.multiply(site.hoops.effectiveness, hoop_stress)
        gain = concrete_curve.mander_gain(pressure / self.fc) + site.hoops.restraint
        # The hoops' share of the ultimate strain, after Paulay and Priestley.
        hoop_strain = 1.4 * hoop_stress * np.asarray(site.hoops.ultimate_strain) / (gain * self.fc)
        hoop_strain = hoop_strain * np.where(site.hoops.band, site.hoops.band / site.size, 1.0)
        confined = hoop_stress > 0
        tied = site.cracks is not None and site.cracks.web_steel.any()
        stiffened = self.tension_stiffening and site.steel is not None
        steel: Any = site.steel if stiffened else np.zeros((1, STEEL_DIRECTIONS, 5))
        peak_strain = self.peak_strain * (1 + 5 * (gain - 1))
        crushing_range = 1.5 * (self.crushing_energy / (self.fc * site.size) + hoop_strain)
        # Reciprocals spare the kernels their divisions, which would otherwise set their speed.
        return {
            "E": self.E,
            "nu": self.nu,
            "ft": self.ft,
            "fc": gain * self.fc,
            "cracking_strain": self.ft / self.E,
            "elastic_peak_strain": gain * self.fc / self.E,
            "peak_strain": peak_strain,
            "per_peak_strain": 1 / peak_strain,
            "per_cracking_strain": self.E / self.ft,
            "per_crushing_range": 1 / crushing_range,
            "poisson_gain": 1 / (1 - self.nu**2),
            # `confinement` already stands for what the hoops would do about it.
            "dilatancy": np.where(confined, 0.0, _DILATANCY * (self.dilation and tied)),
            "cracked_strength": min(5.8 / (self.fc / site.units.mpa) ** 0.5, 0.9),
            "residual": np.where(confined | (not site.degrades), self.residual, 0.0),
            "loop": _LOOP if site.degrades else 1.0,
            "per_ultimate_strain": confined / (peak_strain + crushing_range / 1.5),
            "softening": concrete_curve.SOFTENING[self.softening],
            "per_unconfined_peak_strain": 1 / self.peak_strain,
            "flexibility": 1 / self.E,
            "steel_axes": steel[..., :3],
            # cos²θ to a plane's axis is ½ + these times cos 2θ and sin 2θ.
            "steel_cos": steel[..., 0] ** 2 - 0.5,
            "steel_sin": steel[..., 0] * steel[..., 1],
            "steel_strength": steel[..., 3],
            "per_yield_strain": steel[..., 4],
        } | self._crack_parameters(site)
