"""The half of the interface that describes grids: the catchment's map, and single numbers."""

from abc import abstractmethod
from typing import NoReturn

import numpy as np
from bmipy import Bmi
from numpy.typing import NDArray

from catchment.bmi.items import MAP, SCALAR
from catchment.errors import InputError
from grids import Terrain


class Raster:
    """The smallest box of cells around the patches. Its rows run from south to north."""

    def __init__(self, terrain: Terrain) -> None:
        row, col, grid = terrain.patches.row, terrain.patches.col, terrain.grid
        self.y = grid.y[row.min() : row.max() + 1][::-1]
        self.x = grid.x[col.min() : col.max() + 1]
        self.spacing = grid.cell_size
        self.nodes = (row.max() - row) * len(self.x) + col - col.min()  # of each patch


class Geometry(Bmi):
    @property
    @abstractmethod
    def _raster(self) -> Raster: ...

    def get_grid_type(self, grid: int) -> str:
        return "uniform_rectilinear" if self.get_grid_rank(grid) else "scalar"

    def get_grid_rank(self, grid: int) -> int:
        return len(self._axes(grid))

    def get_grid_size(self, grid: int) -> int:
        return int(np.prod([len(axis) for axis in self._axes(grid)]))

    def get_grid_node_count(self, grid: int) -> int:
        return self.get_grid_size(grid)

    def get_grid_shape(self, grid: int, shape: NDArray) -> NDArray:
        shape[:] = [len(axis) for axis in self._axes(grid)]
        return shape

    def get_grid_spacing(self, grid: int, spacing: NDArray) -> NDArray:
        spacing[:] = [self._raster.spacing for _ in self._axes(grid)]
        return spacing

    def get_grid_origin(self, grid: int, origin: NDArray) -> NDArray:
        origin[:] = [axis[0] for axis in self._axes(grid)]
        return origin

    def get_grid_x(self, grid: int, x: NDArray) -> NDArray:
        x[:] = (self._axes(grid) or _has_no(grid, "x"))[1]
        return x

    def get_grid_y(self, grid: int, y: NDArray) -> NDArray:
        y[:] = (self._axes(grid) or _has_no(grid, "y"))[0]
        return y

    def get_grid_z(self, grid: int, z: NDArray) -> NDArray:
        _has_no(grid, "z")

    def get_grid_edge_count(self, grid: int) -> int:
        _has_no(grid, "list of edges")

    def get_grid_face_count(self, grid: int) -> int:
        _has_no(grid, "list of faces")

    def get_grid_edge_nodes(self, grid: int, edge_nodes: NDArray) -> NDArray:
        _has_no(grid, "list of edges")

    def get_grid_face_edges(self, grid: int, face_edges: NDArray) -> NDArray:
        _has_no(grid, "list of faces")

    def get_grid_face_nodes(self, grid: int, face_nodes: NDArray) -> NDArray:
        _has_no(grid, "list of faces")

    def get_grid_nodes_per_face(self, grid: int, nodes_per_face: NDArray) -> NDArray:
        _has_no(grid, "list of faces")

    def _axes(self, grid: int) -> tuple[NDArray, ...]:
        if grid not in (MAP, SCALAR):
            raise InputError(f"There is no grid {grid}: {MAP} is the map, and {SCALAR} a scalar.")
        return (self._raster.y, self._raster.x) if grid == MAP else ()


def _has_no(grid: int, what: str) -> NoReturn:
    raise NotImplementedError(f"Grid {grid} has no {what}.")
