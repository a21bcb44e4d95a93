"""Set up a model for a site: lay out its patches, describe each, and guess their first state."""

import numpy as np

from catchment.engine.blocks import cut_into_blocks
from catchment.engine.model import Model
from catchment.engine.state import State
from catchment.inputs.site import Site
from catchment.lateral.topmodel import surface_transmissivity
from catchment.project import Project
from patches import allocation
from patches.initial import guess_state
from patches.parameters.records import pack
from patches.plant.phenology import onset_degree_days
from patches.weather.air import air_pressure
from patches.weather.sun import sun_incidence

_RUNOFF_RATIO = 0.4  # of the world's land; it sets only the first guess at the water table


def build_model(site: Site, project: Project, workers: int | None = None) -> Model:
    parameters = project.parameters
    patches, forcing = site.terrain.patches, site.forcing
    incidence = sun_incidence(
        np.radians(site.latitude), patches.slope, patches.aspect, patches.horizons
    )
    blocks = cut_into_blocks(patches.hillslope, patches.wetness_index, incidence)
    state = State(blocks)

    surface_area = np.hypot(1, patches.slope)  # per unit of map area
    state.rise = patches.elevation - forcing.station_elevation
    state.pressure = air_pressure(patches.elevation)
    state.precip_multiplier = site.precip_multiplier
    state.sky_exposure = patches.sky_view * surface_area
    state.terrain_exposure = (1 - patches.sky_view) * surface_area
    state.prescribed_lai = -1.0 if site.prescribed_lai is None else site.prescribed_lai
    state.rooting_depth = site.rooting_depth
    for name, share in allocation.constant(parameters.vegetation)._asdict().items():
        setattr(state, name, share)

    climate = parameters.climate
    lapse_rate = 1e-3 * (climate.dry_lapse_rate + climate.wet_lapse_rate) / 2
    temperature = forcing.mean_temperature - lapse_rate * state.rise
    precip = forcing.mean_precip * state.precip_multiplier
    state.onset_degree_days = onset_degree_days(temperature)
    first_day = (forcing.spinup or forcing.years)[0].days[0]
    guess_state(state, parameters, temperature, precip, first_day["season_day"])

    # TOPMODEL's steady state, deficit = m ln(T0 tan(beta) / (recharge a)).
    recharge = np.maximum(_RUNOFF_RATIO * precip / 365e3, 1e-6)  # m/d
    depth = np.log(surface_transmissivity(parameters) / recharge) - patches.wetness_index
    state.saturation_deficit = 1000 * parameters.lateral.m * np.maximum(depth, 0)
    return Model(patches, parameters, pack(parameters, site.latitude), blocks, state, workers)
