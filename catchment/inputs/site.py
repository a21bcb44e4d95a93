"""Everything that a project's files say about its site, read and checked before a run starts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import grids
from catchment.errors import InputError
from catchment.inputs.forcing import Forcing, load_forcing
from catchment.inputs.strategies import rooting_depths
from catchment.inputs.streamflow import read_streamflow
from catchment.project import Project

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Site:
    terrain: grids.Terrain
    latitude: float
    forcing: Forcing
    precip_multiplier: Floats
    prescribed_lai: Floats | None
    rooting_depth: Floats
    observed: pd.Series | None  # mm/d
    notices: list[str]


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except grids.GridError as error:
        raise InputError(str(error)) from None


def load_terrain(project: Project) -> grids.Terrain:
    """Condition the project's DEM, delineate its catchment and describe its patches."""
    options = project.terrain.model_dump()
    if options["cell_size"] == "native":
        options["cell_size"] = None
    with _as_input_error():
        return grids.derive_terrain(
            project.dem,
            outlet=project.outlet,
            boundary=project.boundary,
            streams=project.streams,
            **options,
        )


def load_site(project: Project) -> Site:
    terrain = load_terrain(project)
    patches, notices = terrain.patches, list(terrain.notices)
    if terrain.latitude is None:
        raise InputError(
            f"{project.dem} has no coordinate system, so its latitude is unknown. Set "
            "terrain.latitude (degrees north) or terrain.crs."
        )
    forcing = load_forcing(project, terrain.latitude, float(patches.elevation.min()), notices)

    def per_patch(name: str, given: float | Path) -> Floats:
        if not isinstance(given, Path):
            return np.full(len(patches.x), given)
        with _as_input_error():
            values, remarks = grids.read_onto(given, terrain)
        notices.extend(remarks)
        if values.min() < 0 or values.max() > 20:
            raise InputError(
                f"{given} holds values from {values.min():g} to {values.max():g}, but {name} must "
                "lie between 0 and 20. Check the raster's scale and its nodata value."
            )
        return values

    climate, lai = project.climate, project.vegetation.lai
    hundreds = (patches.elevation - forcing.station_elevation) / 100
    multiplier = per_patch("climate.precip_multiplier", climate.precip_multiplier)
    multiplier = multiplier * np.maximum(1 + climate.precip_gradient * hundreds, 0)
    prescribed = None if lai == "dynamic" else per_patch("vegetation.lai", lai)

    observed = None
    if project.observed:
        area = len(patches.x) * terrain.grid.cell_size**2
        observed, remarks = read_streamflow(project.observed, area)
        notices.extend(remarks)
    depths = rooting_depths(project, patches, notices)
    _note_settings(project, notices)
    return Site(
        terrain, terrain.latitude, forcing, multiplier, prescribed, depths, observed, notices
    )


def _note_settings(project: Project, notices: list[str]) -> None:
    for table, preset in (("vegetation", "type"), ("soil", "texture")):
        current = getattr(project, table)
        chosen = getattr(current, preset)
        if chosen == type(current).model_fields[preset].default:
            notices.append(f"The {table} is {chosen} everywhere, the default ({table}.{preset}).")
        plain = type(current)(**{preset: chosen})
        from_preset = [
            name for name, info in type(current).model_fields.items() if info.is_required()
        ]
        changed = [name for name in from_preset if getattr(current, name) != getattr(plain, name)]
        if changed:
            notices.append(f"These differ from the usual {chosen} {table}: {', '.join(changed)}.")
    if project.lateral == type(project.lateral)():
        notices.append(
            "The [lateral] settings are the defaults, not a fit to this catchment's flow."
        )
