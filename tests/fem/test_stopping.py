"""The rules that end a run early."""

import numpy as np

import tekkin


def tie(left, right, analysis, **keys):
    """Two cells in a row, pulled at the right end."""
    materials = {
        "elastic": {"type": "elastic", "E": 30_000, "nu": 0},
        "concrete": {"type": "concrete", "fc": 30, "nu": 0, "fracture_energy": 2},
    }
    parts = [
        {"at": {"x": at}, "material": name, "thickness": 100}
        for at, name in (([0, 100], left), ([100, 200], right))
    ]
    model = {
        "grid": {"size": [200, 100], "divisions": [2, 1]},
        "parts": parts,
        "supports": [{"at": {"x": 0}, "fix": "x"}, {"at": {"x": [0, 200]}, "fix": "y"}],
        "ties": [{"at": {"x": 200}, "directions": "x"}],
        "loads": [{"at": {"x": 200}, "force": {"x": 1000}}],
    }
    deck = {"units": "N-mm", "materials": materials, "model": model | keys, "analysis": analysis}
    return tekkin.run(deck)


def test_a_run_ends_when_the_loads_leave_its_gauge_behind():
    analysis = {"type": "pushover", "displacement": 0.01, "stop_at_load_ratio": 0}
    result = tie("elastic", "concrete", analysis, control={"at": {"x": 100}, "displacement": "x"})
    assert result.summary["status"] == "failed_structure"
    assert "the displacement that is followed falls" in result.summary["stop_reason"]
    cracking_stretch = 0.33 * np.sqrt(30) / 30_000 * 100
    assert 0.95 * cracking_stretch < result.curve["displacement"].max() <= cracking_stretch
