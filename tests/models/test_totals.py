"""The total load is that of the deck, and the reactions balance it, in every kind of study."""

import pytest
from pytest import approx
from support import example, summary

import tekkin
from tekkin.app.terminal import describe

FRAME = {
    "units": "kN-m",
    "materials": {"e": {"type": "elastic", "E": "25 GPa"}},
    "frame": {
        "material": "e",
        "spans": [5, 7],
        "storeys": [3],
        "columns": {"width": 0.5, "depth": 0.5},
        "beams": {"width": 0.3, "depth": 0.6},
        "lateral_loads": [40],
        "beam_loads": [{"uniform": 10}],
    },
}


def balanced(found):
    opposite = {axis: -value for axis, value in found["total_load"].items()}
    size = max(map(abs, opposite.values()))
    assert found["total_reaction"] == approx(opposite, abs=0.01 * size)
    return found["total_load"]


@pytest.mark.parametrize("analysis", [{"type": "linear", "method": "all"}, {"type": "buckling"}])
def test_a_frame_by_every_method(analysis):
    found = summary(FRAME | {"analysis": analysis})
    for answer in (found, *found.get("methods", {}).values()):
        assert balanced(answer) == approx({"x": 40, "y": -120})


def test_each_load_case_has_its_own():
    frame = FRAME["frame"] | {"load_cases": {"wind": {"lateral_loads": [-7]}}}
    found = summary(FRAME | {"frame": frame, "analysis": {"type": "linear"}})
    assert balanced(found["load_cases"]["wind"]) == approx({"x": -7, "y": 0})
    assert "Total load in 'wind'" in describe(found)


@pytest.mark.parametrize("name", ["wall", "column", "joint"])
def test_a_pushover_gives_those_of_its_last_step(name):
    result = tekkin.run(
        example(name, {"analysis": {"type": "pushover", "drift": 5e-4, "steps": 2}})
    )
    expected = {"x": result.curve["load"][-1], "y": -result.deck[name]["axial_load"]}
    assert balanced(result.summary) == approx(expected)


@pytest.mark.parametrize("direction", ["x", "y"])
def test_a_building_has_its_base_shear_in_plan_and_its_weight_once_along_z(direction):
    changes = {"analysis.drift": 5e-4, "analysis.steps": 2, "building.direction": direction}
    result = tekkin.run(example("building", changes))
    keys, load = result.deck["building"], balanced(result.summary)
    assert load[keys["direction"]] == approx(result.curve["load"][-1])
    assert load["z"] == approx(-sum(keys["weights"]))


def test_a_fishbone_carries_its_base_shear():
    found = summary(example("semi-rigid"))
    assert balanced(found) == approx({"x": found["storey_shears"][0], "y": 0})


def test_a_section_has_no_forces_in_space():
    assert "total_load" not in summary(example("column", {"analysis": {"type": "section"}}))


def test_the_report_shows_them(tmp_path):
    tekkin.run(example("pressure-patch", folder="tests/cases"), out=tmp_path / "r")
    page = (tmp_path / "r/report.html").read_text("utf-8")
    assert "Total load</th><td>x 0; y -30 kN" in page
    assert "Total reaction</th><td>x 0; y 30 kN" in page
