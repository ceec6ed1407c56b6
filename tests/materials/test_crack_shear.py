"""Struts beside a crack that cannot pass their shear."""

import numpy as np
import pytest
from pytest import approx
from support import Point, example, summary

from tekkin.base.units import Units
from tekkin.fem.bars import Bar
from tekkin.fem.crack_spacing import cracks_of
from tekkin.materials.law import Cracks


def strut(kind, tie, web_steel=0.0, **keys):
    """The strength along x, beside a crack strain of 0.002 and with cracks 900 mm apart."""
    cracks = Cracks(np.array([900.0]), np.array([tie], float), np.array([web_steel]))
    point = Point(
        kind, site={"cracks": cracks}, type="concrete", fc=36, nu=0, ft=1e-3, dilation=False, **keys
    )
    strains = np.zeros((400, 3 if kind == "plane_stress" else 6))
    strains[:, 1], strains[5:, 0] = 0.002, -np.linspace(0, 0.003, 395)
    return -point.follow(strains)[:, 0].min()


@pytest.mark.parametrize("kind", ["plane_stress", "solid"])
def test_a_flat_strut_is_held_to_the_shear_of_vecchio_and_collins(kind):
    v = 0.18 * 6 / (0.31 + 24 * 50 * 0.002 * 900 / (16 + 16))
    assert strut(kind, (1, 0, 0)) == approx(v / 0.054, rel=0.02)


@pytest.mark.parametrize(
    "case", [{"tie": (0.6, 0.8, 0)}, {"web_steel": 0.48}, {"crack_shear": False}]
)
def test_a_steep_strut_or_one_with_web_steel_is_only_softened(case):
    softened = 36 * (1 - (1 - 0.9 / 1.8**0.5) * 0.002 / (0.00094 * 36**0.25))
    assert strut("plane_stress", **{"tie": (1, 0, 0)} | case) == approx(softened, rel=0.01)


def test_cracks_lie_farther_apart_with_the_distance_from_steel():
    centres = np.array([[500.0, 0], [500, 400], [1500, 0]])
    bar = Bar(np.array([[0.0, 0], [1000, 0]]), 500, None, 25)
    alone = cracks_of(centres, [], [bar], np.zeros(3), Units())
    assert alone.spacing == approx([50, 850, 1050])
    stirrups = [(np.array([0.0, 1]), np.full(3, 0.005))]
    held = cracks_of(centres, stirrups, [bar], np.zeros(3), Units())
    assert held.spacing == approx([50, 250, 250])
    assert held.tie[:, :2] == approx(np.array([[1, 0], [0, 1], [0, 1]]))


def test_a_large_beam_without_stirrups_fails_near_the_load_of_eurocode_2():
    found = summary(example("beam-without-stirrups", folder="tests/cases"))
    assert 350e3 < found["peak_load"] < 450e3
    assert (found["status"], found["failure_mode"]) == (
        "failed_structure",
        "shear: diagonal tension",
    )


def shear_stress(scale, cells=12, area=600):
    """At the peak of a beam without stirrups, 250 mm deep at a scale of one."""
    k = scale
    bars = [{"at": 20 * k, "area": area * k * k, "diameter": 16 * k, "steel": "s"}]
    beam = {"span": 1500 * k, "width": 200 * k, "depth": 250 * k, "concrete": "c", "bars": bars}
    beam |= {"loads": [{"at": 750 * k, "plate": 60 * k}], "support_plate": 60 * k}
    materials = {"c": {"type": "concrete", "fc": 30}, "s": {"type": "steel", "fy": 700}}
    analysis = {"type": "pushover", "displacement": 8 * k, "stop_at_load_ratio": 0.8}
    deck = {"units": "N-mm", "materials": materials, "beam": beam, "analysis": analysis}
    return summary(deck | {"mesh": {"size": 250 * k / cells}})["peak_load"] / k**2


def test_a_beam_four_times_as_large_fails_at_a_lower_stress():
    """Eurocode 2's size factor, 1 + √(200/d), falls from 1.93 to 1.47."""
    assert shear_stress(4) / shear_stress(1) == approx(1.47 / 1.93, rel=0.15)


def test_a_beam_without_stirrups_is_no_stronger_on_half_the_mesh_size():
    """With the whole fracture energy in every cell, it would gain 7 %."""
    assert 0.92 < shear_stress(1, cells=24, area=300) / shear_stress(1, area=300) < 1.05
