"""The way to the outlet: slow groundwater and the lag.

Both are linear, so a store on each patch adds up to exactly one store for the catchment.
"""

from patches.kernel.compiler import Day, Traits, process
from patches.kernel.tiles import Patch
from patches.water.retention import MM, root_zone_saturation


@process
def discharge(p: Patch, day: Day, traits: Traits) -> None:
    """Send all runoff through two reservoirs in series (Nash 1957), whose delays sum to the lag."""
    lateral = traits.lateral
    released = p.groundwater / (1.0 + lateral.groundwater_days)
    p.groundwater -= released
    p.deep_loss = lateral.deep_loss * released
    p.groundwater_flow = released - p.deep_loss

    overland = p.infiltration_excess + p.saturation_excess + p.return_flow
    passing_share = 1.0 / (1.0 + 0.5 * lateral.lag)
    in_transit = p.runoff_in_transit + overland + p.baseflow + p.groundwater_flow
    passed_on = passing_share * in_transit
    p.runoff_in_transit = in_transit - passed_on
    in_channel = p.channel_water + passed_on
    p.streamflow = passing_share * in_channel
    p.channel_water = in_channel - p.streamflow

    p.soil_moisture = traits.soil.porosity * root_zone_saturation(p, traits.soil)
    p.water_table_depth = p.saturation_deficit / (MM * traits.soil.drainable_porosity)
    p.saturated = 1.0 if p.saturation_deficit <= 0.0 else 0.0
