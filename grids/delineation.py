"""Placing an outlet on the channel, and finding the ground that drains to it."""

import numpy as np

from grids.coordinates import WGS84, move_points
from grids.dem import Dem
from grids.dinfinity import Flow
from grids.errors import GridError
from grids.grid import Bools
from grids.rasters import outline_points

# A cell within reach that drains this many times more is another, larger channel.
_LARGER_CHANNEL = 2.0


def snap_outlet(
    outlet: tuple[float, float],
    dem: Dem,
    flow: Flow,
    stream_cells: float,
    snap_distance: float,
    notices: list[str],
) -> int:
    """The cell of `flow` that stands for the outlet: the nearest channel within reach.

    The nearest, because the cell of largest area always lies downstream of the gauge, and often
    on the river that the gauged stream joins. Where no stream is within reach, a cell that
    drains half as much as the largest there counts as a channel.
    """
    grid = dem.grid
    x, y = _onto_grid(outlet, dem, notices)
    rows, cols = np.nonzero(flow.cells)
    east, north = grid.x[cols] - x, grid.y[rows] - y
    distance = np.hypot(east, north)
    under_point = np.maximum(np.abs(east), np.abs(north)) <= grid.cell_size / 2
    near = np.flatnonzero((distance <= snap_distance) | under_point)
    if near.size == 0:
        raise GridError(
            f"The outlet {outlet[0]:.10g} {outlet[1]:.10g} is {distance.min():.0f} m from the "
            f"nearest cell of {dem.path} that can be simulated: it lies on nodata or outside the "
            "boundary. Move --outlet onto the channel, or raise terrain.snap_distance."
        )
    area = flow.network.main_path_cells
    largest = near[area[near].argmax()]
    channels = near[area[near] >= min(stream_cells, area[largest] / _LARGER_CHANNEL)]
    cell = int(channels[distance[channels].argmin()])
    notices.append(
        f"The outlet was moved {distance[cell]:.0f} m to the cell at {grid.x[cols[cell]]:.0f} "
        f"{grid.y[rows[cell]]:.0f}, which drains {grid.hectares(area[cell]):,.2f} ha."
    )
    if area[largest] > _LARGER_CHANNEL * area[cell]:
        notices.append(
            f"The outlet lies near a confluence: {distance[largest]:.0f} m from it runs a channel "
            f"that drains {grid.hectares(area[largest]):,.2f} ha. Move --outlet if that is the one."
        )
    if area[cell] < stream_cells:
        notices.append(
            f"No stream lies within {snap_distance:g} m of the outlet. If the catchment is too "
            "small, move --outlet or raise terrain.snap_distance."
        )
    return cell


def cells_above(flow: Flow, outlet: int) -> Bools:
    """The 2-D mask of the cells whose main path passes through the outlet."""
    labels = np.full(flow.angle.size, -1)
    labels[outlet] = 0
    return flow.on_grid(flow.network.inherit(labels) == 0, False)


def _onto_grid(outlet: tuple[float, float], dem: Dem, notices: list[str]) -> tuple[float, float]:
    """The outlet in the grid's CRS, read as degrees if only that puts it on the DEM."""
    grid = dem.grid
    edge_x, edge_y = outline_points(grid.shape, grid.transform)
    for crs in (dem.file_crs, WGS84):
        x, y = move_points(*outlet, crs, grid.crs)
        if edge_x.min() <= x <= edge_x.max() and edge_y.min() <= y <= edge_y.max():
            if crs != dem.file_crs:
                notices.append("The outlet was read as longitude and latitude.")
            return float(x), float(y)
    edge_x, edge_y = move_points(edge_x, edge_y, grid.crs, dem.file_crs)
    raise GridError(
        f"The outlet {outlet[0]:.10g} {outlet[1]:.10g} is outside {dem.path}, which spans "
        f"x {edge_x.min():.7g} to {edge_x.max():.7g} and y {edge_y.min():.7g} to "
        f"{edge_y.max():.7g}. Give --outlet X Y in the DEM's own coordinates, with x first."
    )
