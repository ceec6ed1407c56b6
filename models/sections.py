"""The constants of a section."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ..errors import InputError
from ..fem.members import Stiffness
from ..materials.law import Material
from .deck.schema import Deck
from .deck.section import Section, is_absent

SHEAR_FACTOR = 1.2  # of a rectangle


@dataclass(frozen=True, eq=False)
class Profile:
    """A section with its materials."""

    keys: Section
    material: Material
    materials: Mapping[str, Material]

    @property
    def E(self) -> float:
        return float(vars(self.material)["E"])

    @property
    def nu(self) -> float:
        return float(vars(self.material)["nu"])

    @property
    def G(self) -> float:
        return self.E / (2 * (1 + self.nu))

    @cached_property
    def strips(self) -> list[tuple[float, float, float]]:
        """The width, bottom and top of each rectangle, from mid-depth."""
        keys = self.keys
        half = keys.depth / 2
        if keys.shape == "rectangle":
            return [(keys.width, -half, half)]
        inner = half - (keys.flange or keys.web)
        web = keys.web * (2 if keys.shape == "box" else 1)
        return [(keys.width, -half, -inner), (web, -inner, inner), (keys.width, inner, half)]

    @property
    def shear_area(self) -> float | None:
        """A/1.2, the clear web of an I, or both webs of a box between its flanges' centres."""
        keys = self.keys
        if keys.by_constants:
            return keys.shear_area
        if keys.shape == "rectangle":
            return keys.width * keys.depth / SHEAR_FACTOR
        web, bottom, top = self.strips[1]
        return web * (top - bottom + (keys.flange or keys.web) * (keys.shape == "box"))

    @cached_property
    def stiffness(self) -> Stiffness:
        keys, GA = self.keys, self.shear_area and self.G * self.shear_area
        if keys.by_constants:
            return Stiffness(
                self.E * (keys.I or 0), keys.area and self.E * keys.area, keys.I and GA
            )
        EA = self.E * sum(width * (top - bottom) for width, bottom, top in self.strips)
        EI = self.E * sum(width * (top**3 - bottom**3) / 3 for width, bottom, top in self.strips)
        return Stiffness(EI, EA, GA)

    @property
    def plastic_moment(self) -> float | None:
        fy = getattr(self.material, "fy", None)
        if self.keys.plastic_moment or self.keys.by_constants or not fy:
            return self.keys.plastic_moment
        return fy * sum(
            w * (top * abs(top) - bottom * abs(bottom)) / 2 for w, bottom, top in self.strips
        )

    def outline(self, user: str) -> tuple[float, float]:
        """Width and depth."""
        if not (self.keys.width and self.keys.depth):
            raise InputError(f"the section of {user} needs a `width` and a `depth` for this")
        return self.keys.width, self.keys.depth


class Profiles:
    """Finds the profile of a table's cell, each distinct one once."""

    def __init__(self, deck: Deck, material: str | None = None) -> None:
        self._deck, self._material = deck, material
        self._known: dict[int, Profile] = {}

    def of(self, cell: str | Section | None, user: str) -> Profile | None:
        if is_absent(cell):
            return None
        keys = cell if isinstance(cell, Section) else self._deck.sections[str(cell)]
        if id(keys) not in self._known:
            if not (name := keys.material or self._material):
                raise InputError(f"the section of {user} has no `material`")
            material = self._deck.materials[name]
            if not {"E", "nu"} <= vars(material).keys():
                raise InputError(f"'{name}', the material of {user}, has no modulus")
            self._known[id(keys)] = Profile(keys, material, self._deck.materials)
        return self._known[id(keys)]
