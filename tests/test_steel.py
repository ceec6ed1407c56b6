import numpy as np
from pytest import approx
from support import Point


def steel(strain="uniaxial", **keys):
    return Point(strain, **({"type": "steel", "fy": 400, "fu": 596} | keys))


def test_bilinear_up_to_fu():
    stress = steel().follow([0.001, 0.002, 0.051, 0.1, 0.2])
    assert stress == approx([200, 400, 498, 596, 596])


def test_hardening_is_kinematic():
    stress = steel().follow([0.012, 0.008, 0.0])
    assert stress == approx([420, -380, -396])


def test_tangent_matches_finite_differences():
    for strain in (0.001, 0.01, -0.02):
        tangent, differences = steel().tangents(np.array([strain]))
        assert tangent == approx(differences, rel=1e-5)
