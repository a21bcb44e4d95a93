"""Reading a boundary or mapped streams onto the DEM's grid."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from rasterio.crs import CRS
from rasterio.features import rasterize

from grids.coordinates import is_on_earth, move_points
from grids.dem import Dem
from grids.errors import GridError
from grids.grid import Bools, Floats

_LINE, _POLYGON = 1, 2  # dimensions
# Cells along an outline fall in or out by chance, so a smaller loss is not reported.
_NOTABLE_LOSS = 0.02


def boundary_cells(path: Path, dem: Dem, notices: list[str]) -> Bools:
    """The valid cells whose centres lie inside the file's polygons, or inside its closed lines."""
    shapes = _read_shapes(path, dem, notices)
    polygons = shapes[shapely.get_dimensions(shapes) == _POLYGON]
    if polygons.size == 0:
        polygons = shapely.get_parts(shapely.polygonize(shapes))
    if polygons.size == 0:
        raise GridError(f"{path} holds no polygon. Give --boundary the catchment's outline.")
    if polygons.size > 1:
        notices.append(f"{path.name} holds {polygons.size} polygons, and all are simulated.")
    covered = _rasterize(polygons, dem)
    inside = covered & ~np.isnan(dem.elevation)
    if not inside.any():
        raise GridError(_misses_dem(path, dem, polygons))
    outline = shapely.union_all(shapely.make_valid(polygons))
    rows, cols = dem.grid.shape
    size, west, north = dem.grid.cell_size, dem.grid.transform.c, dem.grid.transform.f
    off_grid = outline - shapely.box(west, north - rows * size, west + cols * size, north)
    lost = (off_grid.area + (covered & ~inside).sum() * size**2) / outline.area
    if lost > _NOTABLE_LOSS:
        notices.append(
            f"{dem.path.name} has no heights for {lost:.0%} of the area inside {path.name}. "
            "Only the rest is simulated."
        )
    return inside


def stream_cells(path: Path, dem: Dem, notices: list[str]) -> Bools:
    """The valid cells that the file's lines run through."""
    shapes = _read_shapes(path, dem, notices)
    lines = shapes[shapely.get_dimensions(shapes) == _LINE]
    if lines.size == 0:
        raise GridError(f"{path} holds no line. Give --streams the mapped channels as lines.")
    crossed = _rasterize(lines, dem) & ~np.isnan(dem.elevation)
    if not crossed.any():
        raise GridError(_misses_dem(path, dem, lines))
    return crossed


def polygon_cells(path: Path, dem: Dem, where: Mapping[str, object], notices: list[str]) -> Bools:
    """The cells whose centres lie inside those polygons whose attributes match `where`."""
    shapes = _read_shapes(path, dem, notices, where)
    polygons = shapes[shapely.get_dimensions(shapes) == _POLYGON]
    if polygons.size == 0:
        raise GridError(f"{path} holds no polygon. Give a zone's outline as polygons.")
    return _rasterize(polygons, dem)


def _matching(table: Any, where: Mapping[str, object], path: Path) -> Any:
    for column, wanted in where.items():
        if column not in table:
            known = ", ".join(map(str, table.columns.drop("geometry"))) or "none"
            raise GridError(f"{path} has no attribute called {column}. It has: {known}.")
        matches = table[column].isin(wanted if isinstance(wanted, list) else [wanted])
        if not matches.any():
            seen = ", ".join(map(repr, table[column].drop_duplicates().head(10).tolist()))
            raise GridError(f"No shape in {path} has {column} = {wanted!r}. Some have: {seen}.")
        table = table[matches]
    return table


def _read_shapes(
    path: Path, dem: Dem, notices: list[str], where: Mapping[str, object] | None = None
) -> np.ndarray:
    """The single-part geometries of the file's first layer, in the grid's coordinates."""
    if not path.exists():
        raise GridError(f"{path}: no such file. Check the path.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            layers = geopandas.list_layers(path).dropna()["name"].tolist()
            columns: list[str] | None = None if where else []
            table = geopandas.read_file(path, layer=layers[0], columns=columns) if layers else None
    except (DataSourceError, DataLayerError, shapely.errors.ShapelyError) as error:
        raise GridError(
            f"{path} cannot be read as shapes: it is damaged or of another kind. "
            "Give a GeoPackage, GeoJSON or a shapefile with its side files."
        ) from error
    if table is None:
        raise GridError(f"{path} holds no shapes. Give a GeoPackage, GeoJSON or a shapefile.")
    table = _matching(table, where or {}, path)
    if len(layers) > 1:
        notices.append(f"{path.name} has several layers; the first, {layers[0]}, was read.")
    crs = CRS.from_wkt(table.crs.to_wkt()) if table.crs else None
    if not is_on_earth(crs) or dem.file_crs is None:
        crs = dem.file_crs
        notices.append(f"{path.name} was taken to share the coordinates of {dem.path.name}.")

    def onto_grid(points: Floats) -> Floats:
        moved = np.column_stack(move_points(points[:, 0], points[:, 1], crs, dem.grid.crs))
        if not np.isfinite(moved).all():
            raise GridError(f"{path} has coordinates that do not fit its CRS. Correct its CRS.")
        return moved

    # Twice, since a collection may hold multi-part geometries.
    parts = shapely.get_parts(shapely.get_parts(table.geometry.to_numpy()))
    return shapely.transform(parts[~shapely.is_empty(parts)], onto_grid)


def _rasterize(shapes: np.ndarray, dem: Dem) -> Bools:
    burnt = rasterize(shapes, out_shape=dem.grid.shape, transform=dem.grid.transform, dtype="uint8")
    return burnt.astype(bool)


def _misses_dem(path: Path, dem: Dem, shapes: np.ndarray) -> str:
    west, south, east, north = shapely.total_bounds(shapes)
    x, y = dem.grid.x, dem.grid.y
    mend = (
        "The DEM has no CRS: name it with terrain.crs."
        if dem.grid.crs is None
        else "Check that both show the same place, and that each has the right CRS."
    )
    return (
        f"{path} covers no valid cell of {dem.path}: it spans x {west:.0f} to {east:.0f} and "
        f"y {south:.0f} to {north:.0f}, and the DEM x {x[0]:.0f} to {x[-1]:.0f} and "
        f"y {y[-1]:.0f} to {y[0]:.0f}. {mend}"
    )
