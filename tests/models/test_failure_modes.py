"""Structures that can fail in only one way are said to fail in it."""

import numpy as np
import pytest
from support import example

import tekkin

MATERIALS = {"C": {"type": "concrete", "fc": 30}, "S": {"type": "steel", "fy": 400}}


def run(analysis, **structure):
    deck = {"units": "N-mm", "materials": MATERIALS, "analysis": {"type": "pushover"} | analysis}
    return tekkin.run(deck | structure)


def panel(ratio, stress, strain):
    bars = [{"angle": angle, "ratio": ratio, "steel": "S"} for angle in (0, 90) if ratio]
    keys = {"size": 200, "thickness": 70, "concrete": "C", "reinforcement": bars, "stress": stress}
    return run({"strain": strain}, panel=keys)


def wall(height, vertical, horizontal, drift, **keys):
    steel = {"vertical": vertical, "horizontal": horizontal}
    keys |= {name: {"ratio": ratio, "steel": "S"} for name, ratio in steel.items()}
    keys |= {"length": 1000, "height": height, "thickness": 100, "concrete": "C"}
    return run({"drift": drift, "steps": 50}, wall=keys, mesh={"size": 125}).summary


@pytest.mark.parametrize(
    ("ratio", "stress", "strain", "mode"),
    [
        (0, {"xy": 1}, 0.002, "shear: diagonal tension"),
        (0.06, {"xy": 1}, 0.05, "shear: web crushing"),
        (0.06, {"xy": 1}, 0.001, "shear: not reached"),
        (0, {"y": -1}, 0.02, "flexure: crushing"),
        (0.01, {"y": 1}, 0.005, "flexure: yielding"),
    ],
)
def test_a_panel_fails_as_it_is_loaded(ratio, stress, strain, mode):
    assert panel(ratio, stress, strain).summary["failure_mode"] == mode


def test_a_slender_wall_under_load_crushes_at_its_toe():
    found = wall(3500, 0.01, 0.01, 0.04, axial_load=7e5)
    assert found["strength_lost"] and found["failure_mode"].startswith("flexure: ")
    x, y = map(float, found["failure_place"].split("(")[1].strip(")").split(","))
    assert x > 600 and y < 400


def test_a_squat_wall_with_strong_flanges_fails_in_shear():
    flange = {"length": 150, "thickness": 500, "vertical": {"ratio": 0.04, "steel": "S"}}
    assert wall(800, 0.005, 0.005, 0.04, boundary=flange)["failure_mode"].startswith("shear: ")


def test_a_low_wall_without_axial_load_slides_once_its_bars_have_yielded():
    """Its web is too heavy to fail, and friction on a compression of V·h/z cannot hold V."""
    steel = {
        "vertical": {"ratio": 0.01, "steel": "S"},
        "horizontal": {"ratio": 0.02, "steel": "S"},
    }
    keys = steel | {"length": 2000, "height": 1200, "thickness": 150, "concrete": "C"}
    history = {"type": "cyclic", "drifts": [0.0025, 0.005, 0.0075, 0.01], "cycles": 2, "steps": 30}
    assert run(history, wall=keys, mesh={"size": 200}).summary["failure_mode"] == "sliding"


def test_unloading_is_no_loss_of_strength_and_a_slender_wall_does_not_slide():
    steel = {
        "vertical": {"ratio": 0.004, "steel": "S"},
        "horizontal": {"ratio": 0.01, "steel": "S"},
    }
    keys = steel | {"length": 1000, "height": 3000, "thickness": 150, "concrete": "C"}
    history = {"type": "cyclic", "drifts": [0.01, 0.02, 0.03, 0.04], "cycles": 2, "steps": 100}
    found = run(history, wall=keys | {"axial_load": 3e5}, mesh={"size": 167}).summary
    assert found["strength_lost"] and found["failure_mode"].startswith("flexure: bar")


def test_a_crack_is_as_wide_as_the_plain_panel_that_it_parts_has_stretched():
    result = panel(0, {"x": 1}, 0.002)
    stretch = 200 * (result.summary["final_displacement"] - result.summary["displacement_at_peak"])
    assert result.summary["max_crack_width"] == pytest.approx(stretch, rel=0.1)
    field = np.concatenate(result.to_meshio(result.steps[-1]).cell_data["crack_width"])
    assert field.max() == pytest.approx(result.summary["max_crack_width"], rel=1e-6)


def test_a_section_names_the_gravest_stage_it_has_reached():
    modes = [
        tekkin.run(example("column") | {"analysis": {"type": "section", "curvature": curvature}})
        for curvature in (1e-7, 5e-4)
    ]
    assert modes[0].summary["failure_mode"] == "flexure: not reached"
    assert modes[1].summary["failure_mode"].split()[-1] in ("crushing", "buckling", "fracture")


def test_one_warning_names_every_range_that_is_left():
    deck = example("beam", {"materials.concrete.fc": 130, "beam.depth": 2000, "beam.span": 40_000})
    deck["beam"] |= {"loads": [], "uniform_load": 1, "bars": deck["beam"]["bars"][:1]}
    (warning,) = tekkin.check(deck)["warnings"]
    # Under a uniform load the shear span is a quarter of the span.
    assert all(text in warning for text in ("130 MPa", "2000 mm", f"{10_000 / 1900:.4g}"))
    assert not tekkin.check(deck | {"analysis": {"type": "linear"}})["warnings"]
    (warning,) = tekkin.check(example("wall", {"wall.axial_load": 0.5 * 43.7 * 1219 * 102}))[
        "warnings"
    ]
    assert "fc·Ag is 0.5," in warning


def test_a_thin_wall_that_costs_a_frame_its_strength_governs():
    web = {"ratio": 0.0025, "steel": "SD295A"}
    walls = [{"bay": [1, 1], "thickness": 120, "vertical": web, "horizontal": web}]
    changes = {"frame.walls": walls, "frame.storeys": [3000], "frame.lateral_loads": [1]}
    found = tekkin.run(example("frame-pushover", changes | {"analysis.steps": 40})).summary
    assert found["strength_lost"] and found["failure_mode"].startswith("shear: ")
    assert found["failure_place"].startswith("the wall at")
