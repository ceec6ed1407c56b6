import csv
import os
import shutil
import sys

import numpy as np
import pytest
import pyvista
from english import left_in_english
from pytest import approx
from support import ROOT, command, example

import tekkin
from tekkin.app.plots.figures import available
from tekkin.app.report.page import render

TITLE = "</title></script><script>document.title='run'</script> $\\x$ 壁"
QUICK = {"analysis.steps": 10}
KINDS = {
    "wall": (QUICK, {"curve", "fields"}),
    "joint": (QUICK | {"analysis.drift": 0.005}, {"curve", "joint"}),
    "panel": ({}, {"curve", "fields"}),
    "frame": ({"analysis.method": None, "frame.rigid_zones": "aij"}, {"diagrams"}),
    "frame-pushover": (QUICK, {"curve", "diagrams", "hinges"}),
    "column": ({"analysis": {"type": "section"}}, {"curve", "interaction"}),
    "buckling": ({}, {"modes", "estimates"}),
    "semi-rigid": ({}, {"drift_parts"}),
    "rigid-zone": ({"analysis.converge": False}, {"rigid_zone", "fields"}),
    "specimen-03": (
        {"analysis": {"type": "strengthen", "steps": 8}},
        {"strengthening", "storeys", "plan"},
    ),
}


@pytest.fixture(scope="module")
def browser():
    program = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    if not program:
        assert not os.environ.get("CI")
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking"]
        )


@pytest.fixture(scope="module")
def wall(tmp_path_factory):
    return tekkin.run(example("wall", QUICK), tmp_path_factory.mktemp("wall"), report=False)


@pytest.mark.parametrize("name", KINDS)
def test_a_report_opens_offline_and_its_slider_moves(name, browser, tmp_path):
    changes, pictures = KINDS[name]
    result = tekkin.run(example(name, changes | {"title": TITLE}), tmp_path)
    assert pictures <= available(result).keys()
    page, trouble = browser.new_page(offline=True), []
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))
    page.goto((tmp_path / "report.html").as_uri())
    assert page.title() == page.inner_text("h1") == TITLE
    assert page.inner_text("#verdict").strip().endswith(".")
    assert page.locator("h2").all_inner_texts()[:: len(page.locator("h2").all()) - 1] == [
        "Results",
        "Inputs",
    ]
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.locator("tr.default").count() > 0 or name == "rigid-zone"
    if name in ("wall", "joint", "panel", "frame-pushover", "specimen-03"):
        drawn = "document.getElementById('view-0').toDataURL()"
        before = page.evaluate(drawn)
        page.locator("#step").fill("0")
        assert page.inner_text("#step-label").startswith("Step 0:")
        assert page.evaluate(drawn) != before
    assert not trouble
    assert left_in_english(render(result, "ja")) == []


def test_inputs_have_units_and_mark_their_defaults(tmp_path):
    deck = example("column", {"units": "kN-m", "title": "=1+1", "analysis.steps": 2})
    deck["materials"] = {
        name: {k: v if k == "type" else f"{v} MPa" for k, v in m.items()}
        for name, m in deck["materials"].items()
    }
    deck["sections"]["C"].update(width=0.55, depth=0.55)
    deck["column"]["height"] = 1.2
    result = tekkin.run(deck, tmp_path, report=False)
    rows = {
        row[0]: row[1:]
        for row in csv.reader((tmp_path / "inputs.csv").read_text("utf-8-sig").splitlines())
    }
    assert rows["materials.concrete.fc"] == ["23100", "kN/m²", "given"]
    assert rows["sections.C.cover"] == ["0.04", "m", "default"]
    assert rows["title"][0] == "'=1+1" and "=1+1" in result.tables["inputs"]["value"]
    axes = result.plot().axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("displacement, mm", "load, kN")
    assert result.plot()._repr_png_().startswith(b"\x89PNG")


def test_the_series_opens_in_pyvista_with_the_right_values(wall):
    reader = pyvista.get_reader(wall.folder / "fields.pvd")
    assert reader.time_values == list(range(len(wall.curve["load"])))
    reader.set_active_time_point(5)
    grid = reader.read()[0]
    top = grid.points[:, 1] == grid.points[:, 1].max()
    assert grid["displacement"][top, 0] == approx(wall.curve["displacement"][5], rel=1e-3)
    sized = grid.compute_cell_sizes()
    shear = np.sum(sized["stress"][:, 3] * sized["Area"]) * 102 / 3810
    assert shear == approx(wall.curve["load"][5], rel=5e-3)
    assert tekkin.open(wall.folder).to_pyvista(5)["stress"] == approx(grid["stress"])


def test_check_draws_the_model(tmp_path):
    done = command("check", ROOT / "examples/joint.yaml", "--plot", cwd=tmp_path)
    assert done.returncode == 0 and [p.name for p in tmp_path.iterdir()] == ["joint.model.png"]


def test_view_takes_a_screenshot(wall, tmp_path):
    from matplotlib.image import imread

    done = command(
        "view", wall.folder, "--field", "stress_yy", "--screenshot", "a.png", cwd=tmp_path
    )
    if "OpenGL" in done.stderr and not os.environ.get("CI"):
        pytest.skip("there is no OpenGL")
    assert done.returncode == 0 and len(np.unique(imread(tmp_path / "a.png")[..., 0])) > 30
    assert (
        "Did you mean 'crushing'"
        in command("view", wall.folder, "--field", "crush", cwd=tmp_path).stderr
    )


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a signal")
def test_a_crash_of_vtk_becomes_a_hint(wall, tmp_path):
    (tmp_path / "pyvista.py").write_text("import os, signal\nos.kill(os.getpid(), signal.SIGSEGV)")
    paths = filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")])  # tekkin may be found there
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    done = command("view", wall.folder, "--screenshot", "a.png", cwd=tmp_path, env=environment)
    assert done.returncode == 1 and "libosmesa6" in done.stderr and "Traceback" not in done.stderr
    assert (
        command("run", ROOT / "examples/panel.yaml", cwd=tmp_path, env=environment).returncode == 0
    )


def test_a_key_in_a_warning_is_code_and_a_users_text_stays_text():
    result = tekkin.run(example("frame"))
    result.summary["warnings"] = ["Give `<i>ties</i>` to <b>C1</b> & `fc`, or a lone ` mark."]
    shown = (
        "Give <code>&lt;i&gt;ties&lt;/i&gt;</code> to &lt;b&gt;C1&lt;/b&gt; &amp; "
        "<code>fc</code>, or a lone ` mark."
    )
    assert shown in render(result)
    assert shown in result._repr_html_()
