"""Everything that a project's files say about its site, read and checked before a run starts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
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
from catchment.inputs.series import read_gpp, read_stem_increment
from catchment.inputs.stand import as_stand, level_ground
from catchment.inputs.streamflow import compare_with_rain, read_streamflow
from catchment.project import Project, preset_names
from catchment.scores import growth_year_ends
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
    observed: dict[str, pd.Series]  # by date, under the names that catchment.scores knows
    notices: list[str]


@contextmanager
def as_input_error() -> Iterator[None]:
    try:
        yield
    except grids.GridError as error:
        raise InputError(str(error)) from None


def load_terrain(project: Project, *, to_run: bool = False) -> grids.Terrain:
    """Condition the project's DEM, delineate its catchment and describe its patches."""
    if project.dem is None:
        raise InputError("No DEM was given. Name one with --dem, or as dem in the project file.")
    options = project.terrain.model_dump()
    if options["cell_size"] == "native":
        options["cell_size"] = None
    if not to_run:
        options["max_patches"] = None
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
    if project.dem is None:
        project = as_stand(project)
        terrain = _stand_terrain(project, memo)
    else:
        terrain = memo.get(lambda _: load_terrain(project, to_run=True), "terrain")
    patches, latitude = terrain.patches, terrain.latitude
    notices += terrain.notices
    if latitude is None:
        raise InputError(
            f"{project.dem} has no coordinate system, so its latitude is unknown. Set "
            "terrain.latitude (degrees north) or terrain.crs."
        )
    forcing = load_forcing(project, latitude, terrain if project.dem else None, memo)

    climate = project.climate
    hundreds = (patches.elevation - forcing.elevations[forcing.station]) / 100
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
    observed = memo.get(
        partial(_read_observed, project, terrain), project.observed, project.observed_flow
    )
    if observed is not None:
        notices += compare_with_rain(observed, forcing.precip * multiplier.mean())
    files = project.observed_gpp, project.observed_stem
    growth = memo.get(partial(_read_growth, project, latitude), "growth", files)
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
        observed=({} if observed is None else {"flow": observed}) | growth,
        notices=list(dict.fromkeys(notices)),
    )


def _stand_terrain(project: Project, memo: Memo) -> grids.Terrain:
    """The stand is as high as its weather station."""
    latitude = project.terrain.latitude
    assert latitude is not None
    return level_ground(latitude, load_forcing(project, latitude, None, memo).elevations[0])


def _read_growth(project: Project, latitude: float, notices: list[str]) -> dict[str, pd.Series]:
    series = {}
    if project.observed_gpp:
        series["gpp"], remarks = read_gpp(project.observed_gpp)
        notices += remarks
    if project.observed_stem:
        yearly, remarks = read_stem_increment(project.observed_stem)
        name = "stem_index" if str(yearly.name).endswith("index") else "stem_increment"
        series[name] = yearly.set_axis(growth_year_ends(yearly.index, latitude))
        notices += remarks
    return series


def _read_observed(project: Project, terrain: grids.Terrain, notices: list[str]) -> Any:
    if project.observed is None:
        return None
    how, area = project.observed_flow, len(terrain.patches) * terrain.grid.cell_size**2
    observed, remarks = read_streamflow(project.observed, area, how, how.extra_files)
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


def note_drainage(project: Project) -> list[str]:
    """For any work but a calibration."""
    if project.dem and project.lateral == type(project.lateral)(scheme=project.lateral.scheme):
        return ["The [lateral] settings are the defaults, not a fit to this catchment's flow."]
    return []
