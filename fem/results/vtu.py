"""Writes VTK's XML files: a grid for each step, and the index of those.

meshio reads them. Its own writer takes as long as a wall's step does, and as long again to import.
"""

from binascii import b2a_base64
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...jit import Array

if TYPE_CHECKING:
    import meshio

_CELL_TYPES = {"line": 3, "triangle": 5, "quad": 9, "tetra": 10, "hexahedron": 12, "wedge": 13}
_CELL_TYPES |= {"line3": 21, "triangle6": 22, "quad8": 23, "quad9": 28}
_CELL_TYPES |= {"tetra10": 24, "hexahedron20": 25}
_WEDGE = [0, 2, 1, 3, 5, 4]  # as meshio reads it; VTK 9.7 turns the triangles the other way
_NUMBER_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}
INDEX_START = '<?xml version="1.0"?>\n<VTKFile type="Collection">\n<Collection>\n'
INDEX_END = "</Collection>\n</VTKFile>\n"
Encoded = dict[tuple[str, str], tuple[bytes, bytes]]  # each array's bytes, and their text


@dataclass(frozen=True)
class Grid:
    """Points, blocks of cells by the name of their shape, and fields over all of either."""

    points: Array
    cells: list[tuple[str, Array]]
    on_points: dict[str, Array]
    on_cells: dict[str, Array]

    def to_meshio(self) -> "meshio.Mesh":
        import meshio

        ends = np.cumsum([len(corners) for _, corners in self.cells])[:-1]
        by_block = {name: np.split(values, ends) for name, values in self.on_cells.items()}
        cells = [(shape, corners.copy()) for shape, corners in self.cells]
        return meshio.Mesh(self.points, cells, self.on_points, by_block)

    def to_vtu(self, earlier: Encoded | None = None) -> bytes:
        """Pass one dictionary for a series, and what has not changed is not encoded again."""
        return b"".join(self._pieces({} if earlier is None else earlier))

    def _pieces(self, earlier: Encoded) -> Iterator[bytes]:
        shapes = [shape for shape, _ in self.cells]
        corners = [block[:, _WEDGE] if shape == "wedge" else block for shape, block in self.cells]
        counts = [len(block) for block in corners]
        cells = {
            "connectivity": np.concatenate([block.ravel() for block in corners]),
            "offsets": np.repeat([block.shape[1] for block in corners], counts).cumsum(),
            "types": np.repeat(np.array([_CELL_TYPES[shape] for shape in shapes], "u1"), counts),
        }
        yield (
            '<?xml version="1.0"?>\n'
            '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">\n'
            "<UnstructuredGrid>\n"
            f'<Piece NumberOfPoints="{len(self.points)}" NumberOfCells="{sum(counts)}">\n'
        ).encode()
        yield from _section("Points", {"Points": self.points}, earlier)
        yield from _section("Cells", cells, earlier)
        yield from _section("PointData", self.on_points, earlier)
        yield from _section("CellData", self.on_cells, earlier)
        yield b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"


def _section(tag: str, arrays: Mapping[str, Array], earlier: Encoded) -> Iterator[bytes]:
    yield f"<{tag}>\n".encode()
    for name, values in arrays.items():
        kind = f"{_NUMBER_TYPES[values.dtype.kind]}{8 * values.itemsize}"
        components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
        yield f'<DataArray type="{kind}" Name="{name}"{components} format="binary">\n'.encode()
        raw = values.nbytes.to_bytes(4, "little") + values.tobytes()
        if (tag, name) not in earlier or earlier[tag, name][0] != raw:
            earlier[tag, name] = raw, b2a_base64(raw)
        yield earlier[tag, name][1]
        yield b"</DataArray>\n"
    yield f"</{tag}>\n".encode()


def index_entry(step: int, file: str) -> str:
    return f'<DataSet timestep="{step}" file="{file}"/>\n'
