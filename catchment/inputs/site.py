"""Everything that a project's files say about its site, read and checked before a run starts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import grids
from catchment.errors import InputError
from catchment.inputs import places, zones
from catchment.inputs.forcing import Forcing, load_forcing
from catchment.inputs.layers import per_patch
from catchment.inputs.memo import Memo
from catchment.inputs.streamflow import read_streamflow
from catchment.project import Project, preset_names
from patches.weather.sun import sun_incidence

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Site:
    terrain: grids.Terrain
    latitude: float
    incidence: Floats  # of the sun, by patch and declination node
    forcing: Forcing
    precip_multiplier: Floats
    cover: zones.Cover
    cuts: Floats  # by harvest: the felled and the removed share of each patch
    routed: bool
    points: places.Places
    gauges: places.Places
    observed: pd.Series | None  # mm/d
    notices: list[str]


@contextmanager
def as_input_error() -> Iterator[None]:
    try:
        yield
    except grids.GridError as error:
        raise InputError(str(error)) from None


def load_terrain(project: Project) -> grids.Terrain:
    """Condition the project's DEM, delineate its catchment and describe its patches."""
    options = project.terrain.model_dump()
    if options["cell_size"] == "native":
        options["cell_size"] = None
    with as_input_error():
        return grids.derive_terrain(
            project.dem,
            outlet=project.outlet,
            boundary=project.boundary,
            streams=project.streams,
            **options,
        )


@as_input_error()
def load_site(project: Project, memo: Memo | None = None) -> Site:
    """A `memo` serves projects of one terrain and one set of zones."""
    memo = memo or Memo()
    notices = memo.notices
    terrain = memo.get(lambda _: load_terrain(project), "terrain")
    patches, latitude = terrain.patches, terrain.latitude
    notices += terrain.notices
    if latitude is None:
        raise InputError(
            f"{project.dem} has no coordinate system, so its latitude is unknown. Set "
            "terrain.latitude (degrees north) or terrain.crs."
        )
    forcing = load_forcing(project, latitude, float(patches.elevation.min()), memo)

    climate = project.climate
    hundreds = (patches.elevation - forcing.station_elevation) / 100
    multiplier = per_patch("climate.precip_multiplier", climate.precip_multiplier, terrain, memo)
    multiplier = multiplier * np.maximum(1 + climate.precip_gradient * hundreds, 0)
    inside = {
        name: memo.get(partial(zones.find_zone, name, zone, terrain), "zone", name)
        for name, zone in project.zones.items()
    }
    cover = zones.describe_cover(project, terrain, inside, memo)
    cuts = zones.schedule_harvests(project, inside, cover, forcing.years, notices)
    points = memo.get(lambda _: places.locate_points(project, terrain), "points", project.points)
    gauges = memo.get(partial(places.locate_gauges, project, terrain), "gauges", project.gauges)
    observed = memo.get(partial(_read_observed, project.observed, terrain), project.observed)
    incidence = memo.get(
        lambda _: sun_incidence(
            np.radians(latitude), patches.slope, patches.aspect, patches.horizons
        ),
        "incidence",
    )
    _note_settings(project, notices)
    return Site(
        terrain=terrain,
        latitude=latitude,
        incidence=incidence,
        forcing=forcing,
        precip_multiplier=multiplier,
        cover=cover,
        cuts=cuts,
        routed=project.lateral.scheme == "routed",
        points=points,
        gauges=gauges,
        observed=observed,
        notices=list(dict.fromkeys(notices)),
    )


def _read_observed(path: Path | None, terrain: grids.Terrain, notices: list[str]) -> Any:
    if path is None:
        return None
    observed, remarks = read_streamflow(path, len(terrain.patches) * terrain.grid.cell_size**2)
    notices += remarks
    return observed


def _note_settings(project: Project, notices: list[str]) -> None:
    where = "outside the zones" if project.zones else "everywhere"
    for table, preset in (("vegetation", "type"), ("soil", "texture")):
        current = getattr(project, table)
        chosen = getattr(current, preset)
        if chosen == type(current).model_fields[preset].default:
            notices.append(f"The {table} is {chosen} {where}, the default ({table}.{preset}).")
        plain = type(current)(**{preset: chosen})
        changed = [k for k in preset_names(current) if getattr(current, k) != getattr(plain, k)]
        if changed:
            notices.append(f"These differ from the usual {chosen} {table}: {', '.join(changed)}.")
    if project.lateral == type(project.lateral)(scheme=project.lateral.scheme):
        notices.append(
            "The [lateral] settings are the defaults, not a fit to this catchment's flow."
        )
