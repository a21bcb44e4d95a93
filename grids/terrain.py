"""From a DEM file to the terrain of a catchment."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from grids.conditioning import fill_depressions
from grids.coordinates import ground_step, longitude_latitude
from grids.delineation import cells_above, snap_outlet
from grids.dem import Dem, read_dem
from grids.dinfinity import Flow, route
from grids.errors import GridError
from grids.gaps import rim
from grids.georeference import lay_grid
from grids.grid import Bools, Floats, Grid, Ints
from grids.limits import Limits
from grids.outlines import boundary_cells, stream_cells
from grids.patch_table import PatchTable, tabulate
from grids.survey import open_survey
from grids.wetness import flow_slope, wetness_index

# Inflow across a boundary is reported when it exceeds this share of the area inside.
_NOTABLE_INFLOW = 0.25


@dataclass(frozen=True, eq=False)
class Terrain:
    """A catchment in its DEM. The 2-D arrays lie on `grid`, with NaN where the DEM has no height.

    `angle`, `slope` and `specific_area` describe the whole DEM, as TauDEM would. `patches` holds
    the network of the simulated cells alone, and inside `mask` the wetness index is theirs.
    """

    grid: Grid
    elevation: Floats  # m
    filled: Floats  # m, without depressions, and never burnt
    angle: Floats  # D-infinity, in radians anticlockwise from the grid's east
    slope: Floats  # D-infinity drop over distance; 0 on flats
    specific_area: Floats  # m
    wetness_index: Floats
    mask: Bools  # the simulated cells
    hillslopes: Ints  # patches.hillslope + 1, and 0 outside the mask
    streams: Bools  # within the mask
    latitude: float | None  # degrees, at the centre of the catchment
    longitude: float | None
    outlet: tuple[float, float] | None  # as snapped, in the grid's CRS
    notices: tuple[str, ...]
    patches: PatchTable
    source: Dem  # for placing other files and points, which may be in the DEM file's own CRS


def derive_terrain(
    dem: Path,
    *,
    cell_size: float | None = 10.0,
    crs: str | None = None,
    latitude: float | None = None,
    vertical_unit: Literal["m", "ft", "us-ft"] | None = None,
    outlet: tuple[float, float] | None = None,
    boundary: Path | None = None,
    streams: Path | None = None,
    burn_depth: float = 2.0,
    stream_area: float = 2.0,
    snap_distance: float = 50.0,
) -> Terrain:
    """Derive the patches of a catchment from a DEM, or raise GridError.

    The catchment is the inside of `boundary`, else the ground above `outlet` (in the DEM's own
    CRS, moved by up to `snap_distance` m), else every valid cell. `cell_size` is in metres, and
    None keeps the DEM's own. The lines in `streams` are lowered by `burn_depth` m, for the flow
    directions only. A stream starts where `stream_area` ha drain through a cell.
    """
    _check_settings(cell_size, latitude, burn_depth, stream_area, snap_distance)
    notices: list[str] = []
    delineating = outlet is not None or boundary is not None
    with open_survey(Path(dem), crs, vertical_unit, None, notices) as survey:
        grid, native = lay_grid(survey.path, survey.dataset, survey.crs, cell_size, None, notices)
        limits = Limits(survey.path, grid.cell_size, native, None, delineating)
        limits.check_cells(math.prod(grid.shape), 0)
        surface = read_dem(survey, grid, native, notices, bridge_holes=delineating)
    grid, size = surface.grid, surface.grid.cell_size
    inside = None if boundary is None else boundary_cells(Path(boundary), surface, notices)
    threshold = stream_area / grid.hectares(1)

    filled = routed = fill_depressions(surface.elevation)
    unburnt = whole = route(filled, size)
    if streams is not None:
        channels = stream_cells(Path(streams), surface, notices)
        routed = fill_depressions(surface.elevation - burn_depth * channels)
        whole = route(routed, size)
        notices.append(
            f"The DEM was lowered {burn_depth:g} m along {Path(streams).name} to guide the flow "
            "(terrain.burn_depth). The patches keep their own heights and slopes."
        )

    flow, snapped = whole, None
    if inside is not None:
        flow = route(np.where(inside, routed, np.nan), size)
        _report_inflow(grid, whole, inside, notices)
    if outlet is not None:
        cell = snap_outlet(outlet, surface, flow, threshold, snap_distance, notices)
        exits = flow.on_grid(np.arange(flow.angle.size) == cell, False)
        snapped = float(grid.x[exits.any(axis=0)][0]), float(grid.y[exits.any(axis=1)][0])
        if inside is None:
            flow = route(np.where(cells_above(whole, cell), routed, np.nan), size, exits)
            _report_edge(surface, flow.cells, notices)
        else:
            notices.append("The boundary, not the outlet, decides which cells are simulated.")
    elif inside is None:
        _report_exits(surface, flow, notices)

    mask = flow.cells
    latitude, longitude, grid_north = _place(grid, mask, latitude, notices)
    tan_beta = unburnt.on_grid(flow_slope(unburnt, size))
    patches = tabulate(surface, flow, tan_beta[mask], threshold, grid_north)
    specific_area = whole.on_grid(whole.network.upslope_cells * size)
    wetness = wetness_index(specific_area, tan_beta)
    wetness[mask] = patches.wetness_index
    return Terrain(
        grid=grid,
        elevation=surface.elevation,
        filled=filled,
        angle=whole.on_grid(whole.angle),
        slope=unburnt.on_grid(unburnt.slope),
        specific_area=specific_area,
        wetness_index=wetness,
        mask=mask,
        hillslopes=flow.on_grid(patches.hillslope + 1, 0),
        streams=flow.on_grid(patches.stream, False),
        latitude=latitude,
        longitude=longitude,
        outlet=snapped,
        notices=tuple(notices),
        patches=patches,
        source=surface,
    )


def _check_settings(
    cell_size: float | None,
    latitude: float | None,
    burn_depth: float,
    stream_area: float,
    snap_distance: float,
) -> None:
    if cell_size is not None and not 0.01 <= cell_size <= 1e5:
        raise GridError(f"terrain.cell_size is {cell_size:g}. Give 0.01 to 100,000 m, or native.")
    if not 0.0 < stream_area < math.inf:
        raise GridError(f"terrain.stream_area is {stream_area:g}. Give hectares above 0.")
    for name, value in (("burn_depth", burn_depth), ("snap_distance", snap_distance)):
        if not 0.0 <= value < math.inf:
            raise GridError(f"terrain.{name} is {value:g}. Give 0 or more metres.")
    if latitude is not None and not -90.0 <= latitude <= 90.0:
        raise GridError(f"terrain.latitude is {latitude:g}. Give degrees from -90 to 90.")


def _place(
    grid: Grid, mask: Bools, latitude: float | None, notices: list[str]
) -> tuple[float | None, float | None, float]:
    """Latitude, longitude and the true azimuth of grid north, at the centre of the catchment."""
    if grid.crs is None:
        return latitude, None, 0.0
    x = float(np.average(grid.x, weights=mask.sum(axis=0)))
    y = float(np.average(grid.y, weights=mask.sum(axis=1)))
    longitude, mapped = longitude_latitude(x, y, grid.crs)
    if latitude is not None and abs(latitude - mapped) > 0.5:
        notices.append(
            f"terrain.latitude = {latitude:g} is used, though the DEM lies at {mapped:.2f}."
        )
    grid_north, _ = ground_step(x, y, 0.0, grid.cell_size, grid.crs)
    return mapped if latitude is None else latitude, longitude, grid_north


def _report_edge(dem: Dem, mask: Bools, notices: list[str]) -> None:
    touching = (mask & rim(~np.isnan(dem.elevation))).sum()
    if touching:
        notices.append(
            f"The catchment touches the edge of {dem.path.name} at {touching:,} cells. Unless the "
            "DEM was clipped to it, part of the catchment may be missing."
        )


def _report_inflow(grid: Grid, whole: Flow, inside: Bools, notices: list[str]) -> None:
    feeding = (whole.network.inherit(np.where(inside[whole.cells], 0, -1)) == 0).sum()
    outside = feeding - inside.sum()
    if outside > _NOTABLE_INFLOW * inside.sum():
        notices.append(
            f"By the DEM, {grid.hectares(outside):,.1f} ha outside the boundary drain into the "
            f"{grid.hectares(inside.sum()):,.1f} ha inside it. That water is not simulated."
        )


def _report_exits(dem: Dem, flow: Flow, notices: list[str]) -> None:
    count = flow.angle.size
    notices.append(
        f"With no outlet or boundary, all {count:,} valid cells of {dem.path.name} are simulated "
        f"({dem.grid.hectares(count):,.2f} ha). Its largest basin holds "
        f"{flow.network.main_path_cells.max() / count:.0%} of them."
    )
