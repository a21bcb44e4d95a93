import numpy as np
import pytest

from catchment.synthetic.erosion import drain, erode

# Falls by 1 a cell towards the west.
PLANE = np.tile(np.arange(6.0), (5, 1))


def test_a_plane_drains_along_its_rows():
    drainage = drain(PLANE, least_drop=0.01)
    assert list(drainage.cells_drained().reshape(5, 6)[2]) == [5, 4, 3, 2, 1, 1]
    assert list(np.flatnonzero(drainage.basin(14))) == [14, 15, 16]


def test_a_pit_is_filled_to_just_above_its_spill():
    pitted = PLANE.copy()
    pitted[2, 3] = -5
    expected = PLANE.copy()
    expected[2, 3] = 2.01
    np.testing.assert_allclose(drain(pitted, least_drop=0.01).surface, expected)


def test_one_step_of_incision():
    eroded = erode(PLANE, steps=1, erodibility=0.5, creep=0, least_drop=0.01)
    # Four cells drain through the lowest one, so z = 1 - 0.5 * sqrt(4) * z.
    assert eroded[2, 1] == pytest.approx(0.5)
    np.testing.assert_array_equal(eroded[:, [0, -1]], PLANE[:, [0, -1]])
