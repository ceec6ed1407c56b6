"""The keys of a section."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from ...errors import Fault
from ...inputs import (
    Area,
    Either,
    Inertia,
    Length,
    MaterialName,
    PositiveMoment,
    Spec,
    Text,
    fold,
    key,
    named,
)


class Section(Spec):
    """A rectangle by `width` and `depth`, a steel shape, or any section by its constants."""

    shape: Literal["rectangle", "I", "box"] = key("An I bends about its strong axis.", "rectangle")
    width: Length = key("Across the frame.", None)
    depth: Length = key("In the plane of the frame.", None)
    web: Length = key("Thickness of the web of an I, or of each wall of a box.", None)
    flange: Length = key("Thickness of a flange. Default for a box: `web`.", None)
    material: MaterialName = key("Default: the frame's.", None)
    I: Inertia = key("Second moment of area. It makes this a section by its constants.", None)
    area: Area = key("With `I`. Without it the member does not stretch.", None)
    shear_area: Area = key("With `I`. Without it the member does not shear.", None)
    plastic_moment: PositiveMoment = key("For a fishbone. Default: from the shape and fy.", None)

    @property
    def by_constants(self) -> bool:
        return bool(self.I or (self.area and not self.width))

    def faults(self) -> Iterator[Fault]:
        plates = ["web", "flange"] if self.shape != "rectangle" else []
        needed = [] if self.by_constants else ["width", "depth", *plates[: 1 + (self.shape == "I")]]
        if missing := [name for name in needed if getattr(self, name) is None]:
            yield Fault(f"`{missing[0]}` is missing")
            return
        barred = ["web", "flange"] if self.by_constants or not plates else []
        for name in barred + ([] if self.by_constants else ["area", "shear_area"]):
            if getattr(self, name) is not None:
                yield Fault("this does not go with the other keys of the section", (name,))
        if plates and not self.by_constants:
            webs = self.web * (2 if self.shape == "box" else 1)
            if webs >= self.width or 2 * (self.flange or self.web) >= self.depth:
                yield Fault("the plates are thicker than the section")


SectionName = Annotated[Text, named("sections")]


def is_absent(value: Any) -> bool:
    return value is None or (isinstance(value, str) and fold(value) == "none")


def _cell(value: Any) -> Any:
    return Any if is_absent(value) else Section if isinstance(value, dict) else SectionName


SectionCell = Annotated[Any, Either(_cell, lambda: [Text, Section, None])]
