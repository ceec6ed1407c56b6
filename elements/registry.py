"""The elements that a deck can name."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from . import forms

FORMS: dict[str, Callable[..., forms.Formed]] = {
    "isoparametric": forms.isoparametric,
    "incompatible": forms.incompatible,
    "four_triangles": forms.four_triangles,
    "two_triangles": forms.two_triangles,
}

if TYPE_CHECKING:
    Form = str
else:
    Form = Literal[tuple(FORMS)]
