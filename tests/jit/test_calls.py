"""Programs make the calls that Python would."""

from functools import partial

import numba
import numpy as np
import pytest

from tekkin.jit import Program, copying, zeroing


@numba.njit
def gather(count, rows, records, sizes, out):
    for i in range(count):
        out[i] += rows[i, -1] * records[i].weight + len(sizes)
    return out


@numba.njit
def scale(out, factor):
    out *= factor


@numba.njit
def refuse(values):
    if values[0] < 0:
        raise ValueError("below zero")


def test_kernels_and_python_are_called_in_order_on_the_same_arrays():
    rows = np.arange(24.0).reshape(3, 8)[:, ::2]
    records = np.array(
        [(1, 2.0), (1, 3.0), (1, 4.0)], np.dtype([("n", "u4"), ("weight", float)], True)
    )
    out, kept = np.ones((2, 3))
    program = Program(
        [
            zeroing(out),
            partial(gather, 2, rows, records, (0, 0, 0), out),
            partial(scale, out, 0.5),
            lambda: np.negative(out, out),
            copying(out, kept),
        ]
    )
    rows += 1
    program()
    assert kept.tolist() == [-(7 * 2 + 3) / 2, -(15 * 3 + 3) / 2, 0]
    assert (program.table[:, 0] != 0).tolist() == [True, True, False, False, True]


def interrupt(values):
    if values[0] < 0:
        raise KeyboardInterrupt("below zero")


@pytest.mark.parametrize(("check", "error"), [(refuse, ValueError), (interrupt, KeyboardInterrupt)])
def test_an_exception_ends_the_program_and_reaches_its_caller(check, error):
    values = -np.ones(1)
    program = Program([partial(check, values), zeroing(values)])
    with pytest.raises(error, match="below zero"):
        program()
    assert values[0] == -1
    values[0] = 1
    program()
    assert values[0] == 0


def test_a_kernel_with_declared_types_is_called_too():
    def double(values):
        values[0] *= 2

    values = np.ones(1)
    Program([partial(numba.njit("void(float64[:])")(double), values)])()
    assert values[0] == 2
