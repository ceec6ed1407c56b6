import numpy as np
import pytest
from pytest import approx
from support import Point, example, summary, work, zigzag

import tekkin
from tekkin.materials.law import Hoops


def concrete(strain="uniaxial", **keys):
    return Point(strain, **({"type": "concrete", "fc": 30} | keys))


def plain_panel(stress, strain=0.012, **keys):
    changes = {"panel.reinforcement": None, "panel.stress": stress, "analysis.strain": strain}
    return example("panel", changes | {f"materials.concrete.{k}": v for k, v in keys.items()})


def test_compression_follows_saenz():
    point = concrete(E=30000, peak_strain=0.0025)
    strain = np.linspace(0, 0.0025, 30)
    x = strain / 0.0025
    assert -point.follow(-strain) == approx(30000 * strain / (1 + 0.5 * x + x**2))


@pytest.mark.parametrize("fc", [12, 30, 60, 130])
def test_curve_peaks_at_fc_and_is_never_stiffer_than_it_starts(fc):
    point = concrete(fc=fc)
    strain = np.linspace(0, point.material.peak_strain, 200)
    stress = -point.follow(-strain)
    slopes = np.diff(stress) / np.diff(strain)
    assert stress[-1] == approx(fc)
    assert slopes.min() > 0 and slopes.max() <= point.material.E * (1 + 1e-9)


@pytest.mark.parametrize("alpha", [0, 0.2, 0.5, 0.8, 1])
def test_biaxial_peaks_lie_on_the_envelope(alpha):
    peak = summary(plain_panel({"x": -alpha, "y": -1}))["peak_load"]
    assert peak / 19.6 == approx((1 + 3.65 * alpha) / (1 + alpha) ** 2, rel=0.005)


def test_lateral_tension_lowers_the_peak():
    peak = summary(plain_panel({"x": 0.05, "y": -1}, 0.004))["peak_load"]
    assert peak / 19.6 == approx((1 - 3.28 * 0.05) / 0.95**2, rel=0.01)


def test_biaxial_tension_cracks_at_ft():
    peak = summary(plain_panel({"x": 1, "y": 1}, 2e-4))["peak_load"]
    assert peak == approx(0.33 * 19.6**0.5, rel=0.02)


def test_high_strength_concrete_cracks_no_later_than_that_of_64_mpa():
    assert concrete(fc=100).material.ft == concrete(fc=64).material.ft == approx(0.33 * 8)


def test_small_strains_are_isotropic_with_poisson_coupling():
    curve = tekkin.run(plain_panel({"y": -1}, 1e-6, E=20000, nu=0.18)).curve
    assert curve["load"][-1] == approx(20000e-6, rel=1e-3)
    assert curve["strain_x"][-1] == approx(0.18e-6, rel=1e-3)


@pytest.mark.parametrize("size", [20, 100, 300])
def test_cracks_and_crushing_take_their_energy_at_any_size(size):
    point = concrete(size=size, fracture_energy=0.12)
    strain = np.linspace(0, 0.5 / size, 4000)
    stored = point.material.ft**2 / (2 * point.material.E)
    assert (work(strain, point.follow(strain))[-1] - stored) * size == approx(0.12, rel=0.01)

    point = concrete(size=size, crushing_energy=50, residual=0)
    strain = -np.linspace(point.material.peak_strain, 0.01 + 3 / size, 4000)
    assert work(strain, point.follow(strain))[-1] * size == approx(50, rel=0.01)


def test_cracks_weaken_the_struts_between_them():
    def strength(softening):
        point = concrete("plane_stress", softening=softening, peak_strain=0.002, nu=0)
        return -point.follow([[0.01, -e, 0] for e in np.linspace(0, 0.003, 600)])[:, 1].min() / 30

    assert strength("vecchio_collins") == approx(1 / (0.8 + 0.34 * 0.01 / 0.002), rel=0.002)
    assert strength("constant") == approx(0.65, rel=0.002)
    assert strength("none") == approx(1, rel=0.002)


def test_stiffening_needs_steel_and_ends_when_it_yields():
    steel = np.zeros((1, 3, 5))
    steel[0, 0] = 1, 0, 0, 0.02 * 400, 500
    point = concrete("plane_stress", size=1000, nu=0, site={"steel": steel})
    ft, E = point.material.ft, point.material.E
    assert point.at([1e-3, 0, 0])[0] == approx(ft / (1 + np.sqrt(500 * (1e-3 - ft / E))))
    assert point.at([0, 1e-3, 0])[1] == 0
    assert point.at([2.1e-3, 0, 0])[0] == 0


def test_confinement_follows_mander():
    point = concrete(site={"hoops": Hoops(0.02, 400, 0.75, 0.1)})
    strain = np.linspace(0, 0.02, 2001)
    stress = -point.follow(-strain)
    # Mander's chart gives 1.565 for equal lateral pressures of 0.1·fc.
    assert stress.max() / 30 == approx(1.565, abs=0.002)
    assert strain[stress.argmax()] / point.material.peak_strain == approx(3.825, rel=0.005)


def test_unloading_leaves_karsan_and_jirsas_plastic_strain():
    point = concrete(peak_strain=0.002)
    point.follow([-0.003])
    plastic = 0.002 * (0.145 * 1.5**2 + 0.13 * 1.5)
    assert point.at(-plastic)[0] == approx(0, abs=1e-9)
    assert point.at(-(plastic + 0.003) / 2)[0] == approx(point.at(-0.003)[0] / 2)


@pytest.mark.parametrize(
    ("history", "strain", "tolerance"),
    [
        ([0, 0, 0], [1e-5, -2e-5, 1e-5], 0.02),
        ([0, 0, 0], [2e-3, -6e-4, 1e-3], 0.001),
        ([4e-3, -2e-3, 2e-3], [2e-3, -1.5e-3, 7 / 6 * 1e-3], 0.001),
    ],
)
def test_tangent_matches_finite_differences(history, strain, tolerance):
    point = concrete("plane_stress", size=2000, softening="none", nu=0.2 * (tolerance > 0.01))
    point.follow([history])
    tangent, differences = point.tangents(np.array(strain))
    assert tangent == approx(differences, abs=tolerance * np.abs(differences).max())


def test_stress_turns_with_the_strain():
    rng = np.random.default_rng(1)
    path = np.cumsum(rng.normal(0, 4e-4, (60, 3)), axis=0)
    c, s = np.cos(0.7), np.sin(0.7)
    T = np.array(
        [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    )
    turned = concrete("plane_stress").follow(path @ T.T)
    assert turned @ T == approx(concrete("plane_stress").follow(path), abs=1e-8)


def test_stress_is_continuous_where_the_axes_are_undefined():
    point = concrete("plane_stress")
    point.follow([[3e-4, 0, 0]])
    around = [point.at(np.array([1e-4, 1e-4, 0]) + 1e-12 * d) for d in [*np.eye(3), *-np.eye(3)]]
    assert np.ptp(around, axis=0).max() < 1e-5


@pytest.mark.parametrize(("shortening", "tolerance"), [(2e-4, 1e-6), (2.5e-3, 3e-3)])
def test_monotonic_stress_does_not_hang_on_the_step(shortening, tolerance):
    """Past the peak, softening follows one of the 200 steps late."""
    target = np.array([6e-3, -shortening, 1.2 * shortening])
    fine = concrete("plane_stress").follow(np.outer(zigzag([1]), target))[-1]
    assert concrete("plane_stress").at(target) == approx(fine, rel=tolerance)


def test_pv20_fails_near_its_test_and_before_the_yield_of_both_steels():
    peak = summary(example("panel"))["peak_load"]
    assert peak == approx(4.26, rel=0.1) and peak < 4.67


def test_a_panel_that_has_crushed_past_its_peak_names_that_failure():
    assert summary(example("panel"))["failure_mode"] == "shear: web crushing"
