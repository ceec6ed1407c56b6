"""Each published formula of concrete, called as plain Python, against values worked by hand."""

import numpy as np
import pytest
from pytest import approx

from tekkin.base.units import Units
from tekkin.materials import concrete_curve as curve
from tekkin.materials.concrete import Concrete
from tekkin.materials.law import Hoops, Site

CRACKING = 1e-4
NO_STEEL = (0.0, 0.0, 0.0)


def concrete(site=None, **keys):
    """The parameters of an element 100 mm wide."""
    usual = {"type": "concrete", "fc": 30, "E": 30_000, "ft": 3, "peak_strain": 0.002}
    material = Concrete.model_validate(usual | keys)
    law = material.law("plane_stress", Site(Units(), np.array([100.0]), **(site or {})))
    return law.parameters.view(np.recarray)[0]


def reinforced(strength):
    """With one direction of steel, of this ρ·fy, that yields at a strain of 0.002."""
    steel = np.zeros((1, 3, 5))
    steel[0, 0] = 1, 0, 0, strength, 500
    return concrete({"steel": steel}, fracture_energy=1e-3)


@pytest.mark.parametrize(
    ("fc", "crack_strain", "share"),
    [(30, 0.0075, 0.9 / 2), (30, 0.02, 0.9 / 3), (64, 0.0075, 0.725 / 2), (100, 0.02, 0.58 / 3)],
)
def test_zhang_and_hsus_softening(fc, crack_strain, share):
    parameters = concrete(fc=fc, E=40_000, peak_strain=0.003)
    assert curve.tension_loss(parameters, 0.0, crack_strain) == approx(share)


@pytest.mark.parametrize(
    ("softening", "share"), [("vecchio_collins", 0.4), ("constant", 0.65), ("none", 1)]
)
def test_the_other_laws_of_softening(softening, share):
    assert curve.tension_loss(concrete(softening=softening), 0.0, 0.01) == approx(share)


@pytest.mark.parametrize(("alpha", "share"), [(0.05, 0.92632), (0.08, 0.87146), (0.25, 0.65)])
def test_darwin_and_pecknolds_strength_under_lateral_tension(alpha, share):
    # The law only estimates α, which costs little up to the usual ft of 0.075·fc.
    found = curve.tension_loss(concrete(), alpha * share * 30, 0.0)
    assert found == approx(share, rel=0.005)


@pytest.mark.parametrize(("s", "ratio"), [(1.2, 1.63), (1, 1), (0.8, 0.9008), (0.5, 0.5375)])
def test_darwin_and_pecknolds_strain_at_the_peak(s, ratio):
    assert curve.strain_at_peak(concrete(), s) == approx(0.002 * ratio)


def test_kupfer_and_gerstles_gain_under_equal_pressures():
    assert curve.biaxial_gain(concrete(), -0.004, 0.0, 0.0) == approx(4.65 / 4)


def test_saenzs_curve_halfway_to_its_peak():
    # E0/Es = 3, so the denominator is 1 + 0.5 + 0.25.
    stress, slope = curve.saenz(concrete(), 30, 0.003, 0.0015)
    assert (stress, slope) == approx((45 / 1.75, 30_000 * 0.75 / 1.75**2))


def test_crushing_falls_on_feenstras_parabola_to_a_fifth():
    parameters = concrete(crushing_energy=40)
    span = 1.5 * 40 / (30 * 100)
    assert curve.compression(parameters, 1.0, 0.002, 0.002 + span / 2)[0] == approx(22.5)
    assert curve.compression(parameters, 1.0, 0.002, 0.002 + span)[0] == approx(6)


@pytest.mark.parametrize(("x", "ratio"), [(1, 0.275), (1.9, 0.77045), (2.5, 1.195), (3, 1.55)])
def test_karsan_and_jirsas_plastic_strain_goes_on_along_its_tangent(x, ratio):
    assert curve.plastic_strain(concrete(), 0.002 * x) == approx(0.002 * ratio)


@pytest.mark.parametrize(("pressure", "gain"), [(0, 1), (0.1, 1.5650), (0.3, 2.2912)])
def test_manders_gain(pressure, gain):
    assert curve.mander_gain(pressure) == approx(gain, abs=1e-4)


def test_hoops_raise_the_peak_and_lengthen_the_fall():
    # The pressure is 0.5·0.75·0.02·400 = 0.1·fc.
    parameters = concrete({"hoops": Hoops(0.02, 400, 0.75, 0.1)}, crushing_energy=40)
    fcc, at_peak = 1.565 * 30, 0.002 * (1 + 5 * 0.565)
    span = 1.5 * (40 / (30 * 100) + 1.4 * 0.02 * 400 * 0.1 / fcc)  # Paulay and Priestley
    assert parameters.peak_strain == approx(at_peak, rel=1e-4)
    stress, _ = curve.compression(parameters, 1.0, at_peak, at_peak + span / 2)
    assert stress == approx(0.75 * fcc, rel=1e-4)


@pytest.mark.parametrize(("width", "share"), [(0, 1), (0.5, 0.6), (1, 0.2), (3, 0.1), (5, 0)])
def test_a_crack_softens_on_the_model_codes_two_lines(width, share):
    """The width is in units of Gf/ft, here 0.04 mm."""
    stress, _ = curve.cracked_tension(concrete(fracture_energy=0.12), NO_STEEL, width * 0.04 / 100)
    assert stress == approx(3 * share)


def test_collins_and_mitchells_stiffening():
    stress, slope = curve.cracked_tension(reinforced(8), (1.0, 0.0, 0.0), 5e-4)
    assert (stress, slope) == approx((3 / 1.5, -3 * 500 / 1.5**2))


def test_stiffening_is_no_more_than_light_steel_can_add_at_a_crack():
    # At 45° the steel has half the crack's strain, and so a quarter of its yield stress.
    stress, _ = curve.cracked_tension(reinforced(2), (0.5, 0.0, 0.0), 1e-3 - CRACKING)
    assert stress == approx(2 * 0.75 * 0.5)


@pytest.mark.parametrize(("width", "rate"), [(0.5, -0.8), (3, -0.05), (5.5, 0)])
def test_the_slopes_of_a_softening_crack(width, rate):
    _, slope = curve.cracked_tension(concrete(fracture_energy=0.12), NO_STEEL, width * 4e-4)
    assert slope == approx(rate * 3 / 4e-4)


def test_the_slope_halfway_down_the_parabola_of_crushing():
    _, slope = curve.compression(concrete(crushing_energy=40), 1.0, 0.002, 0.012)
    assert slope == approx(-30 / 0.02)


def test_omuras_constant_comes_in_over_one_cracking_strain():
    share = curve.tension_loss(concrete(softening="constant"), 0.0, 1.5 * CRACKING)
    assert share == approx((1 + 0.65) / 2)
