"""The files that Tekkin writes are read back by meshio and by VTK."""

from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
import pyvista

from tekkin.elements.shapes import SHAPES
from tekkin.fem.results.folder import FolderRecord
from tekkin.fem.results.vtu import Grid


class AnyShape:
    """A snapshot with two cells of every shape."""

    def __init__(self):
        rng = np.random.default_rng(0)
        cells = [(name, rng.integers(9, size=(2, len(s.corners)))) for name, s in SHAPES.items()]
        count = 2 * len(cells)
        on_cells = {"block": np.arange(count) // 2, "stress": rng.normal(size=(count, 6))}
        self.made = Grid(rng.normal(size=(9, 3)), cells, {"u": rng.normal(size=(9, 3))}, on_cells)

    def grid(self):
        return self.made


@pytest.mark.parametrize("read", [meshio.read, lambda path: pyvista.to_meshio(pyvista.read(path))])
def test_other_programs_read_every_digit(tmp_path, read):
    grid = AnyShape().grid()
    (tmp_path / "a.vtu").write_bytes(grid.to_vtu())
    mesh = read(tmp_path / "a.vtu")
    assert np.array_equal(mesh.points, grid.points)
    assert np.array_equal(mesh.point_data["u"], grid.on_points["u"])
    for found, (shape, corners) in zip(mesh.cells, grid.cells, strict=True):
        # Readers differ on which way the triangles of a wedge turn.
        turned = [corners[:, [0, 2, 1, 3, 5, 4]].tolist()] if shape == "wedge" else []
        assert found.type == shape
        assert found.data.tolist() in [corners.tolist(), *turned]
    for name, values in grid.on_cells.items():
        assert np.array_equal(np.concatenate(mesh.cell_data[name]), values)


def test_the_index_is_whole_and_in_order_after_every_step(tmp_path):
    record, steps = FolderRecord(tmp_path), [0, 2, 10, 5, 11]
    with record:
        for count, step in enumerate(steps, 1):
            record.add_fields(step, AnyShape())
            record.finish_writing()
            listed = list(ElementTree.parse(tmp_path / "fields.pvd").iter("DataSet"))
            assert [int(entry.get("timestep")) for entry in listed] == sorted(steps[:count])
            assert all((tmp_path / entry.get("file")).exists() for entry in listed)
