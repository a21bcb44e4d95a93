"""What is reported: the table's variables and their sums, as daily series and as maps."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from patches.plant.phenology import DAYS_PER_YEAR
from patches.variables import (
    BUDGET_UNITS,
    BY_NAME,
    CARBON,
    NITROGEN,
    PLANT_CARBON,
    WATER,
    Role,
    budget_terms,
)

_SUFFIXES = {
    WATER: "_mm",
    CARBON: "_gc_m2",
    NITROGEN: "_gn_m2",
    "degC": "_c",
    "W/m2": "_w_m2",
    "Pa": "_pa",
    "m": "_m",
}
# As UDUNITS spells them, for NetCDF.
_CF_UNITS = {CARBON: "g m-2", NITROGEN: "g m-2", "W/m2": "W m-2", "m2/m2": "1", "m3/m3": "1"}
_CF_UNITS |= {"y": "year", "degC d": "K day"}


@dataclass(frozen=True)
class Output:
    """A signed sum of variables that share a role and a unit."""

    name: str
    meaning: str
    terms: Mapping[str, int]
    counts: str = ""  # "days" or "events", for a diagnostic that is summed over the year

    @property
    def role(self) -> Role:
        return BY_NAME[next(iter(self.terms))].role

    @property
    def unit(self) -> str:
        return BY_NAME[next(iter(self.terms))].unit

    @property
    def column(self) -> str:
        return self.name + _SUFFIXES.get(self.unit, "")

    def of(self, values: Mapping[str, Any]) -> Any:
        return sum(sign * values[name] for name, sign in self.terms.items())

    def yearly(self, total: Any, days: int) -> Any:
        """A flux's total for a year, a diagnostic's mean, or a store as it ended."""
        if self.role is Role.FLUX or self.counts:
            return total * (1 if days >= 365 else DAYS_PER_YEAR / days)
        return total / days if self.role is Role.DIAGNOSTIC else total

    def attributes(self, per: str) -> dict[str, str]:
        """CF attributes, with a flux counted per "day" or per "year"."""
        units, label = _CF_UNITS.get(self.unit, self.unit), self.unit
        if self.counts:
            units, label = ("day year-1", "d/y") if self.counts == "days" else ("year-1", "1/y")
        elif self.role is Role.FLUX:
            units, label = f"{units} {per}-1", f"{label}/{per[0]}"
        return {"long_name": self.meaning, "units": units, "display_units": label}


@dataclass(frozen=True)
class Ratio:
    """One yearly total over another. Its mean over years or patches is the ratio of their sums."""

    name: str
    meaning: str
    top: Output
    bottom: Output
    unit: str = "1"
    cf_unit: str = "1"
    scale: float = 1.0

    @property
    def column(self) -> str:
        return self.name

    def attributes(self, per: str) -> dict[str, str]:
        return {"long_name": self.meaning, "units": self.cf_unit, "display_units": self.unit}


def quotient(top: Any, bottom: Any) -> Any:
    """0 where there is nothing to divide by, as for shares where nothing grew."""
    return np.divide(top, bottom, out=np.zeros(np.shape(top)), where=np.asarray(bottom) > 1e-12)


def _sum(name: str, meaning: str, *added: str, less: tuple[str, ...] = ()) -> Output:
    return Output(name, meaning, dict.fromkeys(added, 1) | dict.fromkeys(less, -1))


_PLANT_RESPIRATION = ("maintenance_respiration", "growth_respiration")
_GROWTH = ("leaf_npp", "stem_increment", "coarse_root_npp", "fine_root_npp")
_SUMS = (
    _sum("et", "Evapotranspiration",
         "canopy_evaporation", "transpiration", "soil_evaporation", "sublimation"),
    _sum("npp", "Net primary production", "gpp", less=_PLANT_RESPIRATION),
    _sum("anpp", "Aboveground net primary production", "leaf_npp", "stem_increment", "fruit_npp"),
    _sum("wood_npp", "Growth of stems and coarse roots", "stem_increment", "coarse_root_npp"),
    _sum("growth", "Growth of all tissues", *_GROWTH, "fruit_npp"),
    _sum("carbohydrate", "Stored carbohydrate, with what is set aside for the next green-up",
         "labile_c", "leaf_storage_c", "leaf_transfer_c",
         "fine_root_storage_c", "fine_root_transfer_c"),
    _sum("fine_roots", "Fine roots, stored ones included",
         "fine_root_c", "fine_root_storage_c", "fine_root_transfer_c"),
    _sum("canopy", "Leaf carbon of the season's full canopy", "full_canopy_c"),
    _sum("plant_carbon", "Carbon of the living plants", *PLANT_CARBON),
    _sum("nee", "Net ecosystem exchange, positive to the air",
         *_PLANT_RESPIRATION, "heterotrophic_respiration", less=("gpp",)),
    _sum("n_loss", "Nitrogen lost to the stream, the air, deep groundwater and harvest",
         "stream_nitrate", "denitrification", "deep_n_loss", "harvest_n"),
    _sum("leaf", "Leaf carbon", "leaf_c"),
    _sum("wood", "Wood of living stems and coarse roots",
         "live_stem_c", "dead_stem_c", "live_coarse_root_c", "dead_coarse_root_c"),
    _sum("litter", "Litter and coarse woody debris",
         "debris_c", "labile_litter_c", "cellulose_litter_c", "lignin_litter_c"),
    _sum("soil_carbon", "Soil organic carbon",
         "fast_soil_c", "medium_soil_c", "slow_soil_c", "recalcitrant_soil_c"),
    _sum("mineral_n", "Soil ammonium and nitrate", "ammonium", "nitrate"),
    *(Output(f"{budget}_storage", f"All {budget} stored", budget_terms(budget, Role.STORE))
      for budget in BUDGET_UNITS),
)  # fmt: skip

OUTPUTS = {name: _sum(name, variable.meaning, name) for name, variable in BY_NAME.items()}
OUTPUTS |= {output.name: output for output in _SUMS}


def _listed(names: str) -> tuple[Output, ...]:
    return tuple(OUTPUTS[name] for name in names.split())


DAILY = _listed("""
    precip et streamflow deep_loss water_storage snow lai gpp npp nee carbon_storage
    n_input n_loss nitrogen_storage
    transpiration canopy_evaporation soil_evaporation sublimation snowmelt
    baseflow surface_runoff groundwater_flow
    return_flow saturation_excess infiltration_excess reinfiltration
    soil_moisture water_table_depth saturated water_stress
    anpp heterotrophic_respiration harvest leaf wood litter soil_carbon
    leaf_npp wood_npp fine_root_npp fruit_npp stem_increment carbohydrate
    n_mineralisation n_uptake nitrification denitrification n_leaching mineral_n
    stream_nitrate deep_n_loss harvest_n
    temperature shortwave vpd
""")

MAPPED = (
    _sum("lai", "Peak leaf area index", "peak_lai"),
    *_listed("""
        npp anpp gpp nee forgone_gpp et transpiration precip recharge capillary_rise
        n_mineralisation n_uptake nitrification denitrification n_leaching
        soil_moisture water_stress water_table_depth shortwave wood soil_carbon
        water_subsidy n_subsidy potential_transpiration rooting_depth
        leaf_npp wood_npp fine_root_npp stem_increment carbohydrate stand_age height
    """),
    Output("days_saturated", "Days with the water table at the surface", {"saturated": 1}, "days"),
)
_SHARED = _sum("tissues", "Growth of leaves, wood and fine roots, as Xia et al. count it", *_GROWTH)
RATIOS = (
    Ratio("leaf_share", "Share of growth in leaves", OUTPUTS["leaf_npp"], _SHARED),
    Ratio("wood_share", "Share of growth in wood", OUTPUTS["wood_npp"], _SHARED),
    Ratio("fine_root_share", "Share of growth in fine roots", OUTPUTS["fine_root_npp"], _SHARED),
    Ratio("wue", "Water-use efficiency, GPP over ET",
          OUTPUTS["gpp"], OUTPUTS["et"], "gC/kg", "g kg-1"),
    Ratio("iwue", "Intrinsic water-use efficiency of sunlit leaves",
          OUTPUTS["sunlit_assimilation"], OUTPUTS["sunlit_opening"],
          "umol/mol", "1e-6", 1e6),
)  # fmt: skip
DEATHS = tuple(replace(x, counts="events") for x in _listed("hydraulic_deaths starvation_deaths"))
# What the theory's maps are made from, beside MAPPED.
REGIME = _listed("""
    season_length season_supply supply_squared soil_evaporation maintenance_respiration canopy
""")
ROUTED_MAPS = _listed("upslope_water upslope_nitrate reinfiltration")

FOR_STRATEGIES = (
    MAPPED[0],
    *_listed("""
        rooting_depth npp anpp gpp root_respiration precip et transpiration potential_transpiration
        season_supply capillary_rise water_stress soil_moisture water_table_depth n_uptake
        temperature growth stand_age height wood canopy fine_roots carbohydrate
        usual_supply usual_supply_squared
    """),
    replace(OUTPUTS["season_storms"], counts="days"),
)

AT_POINTS = _listed("""
    precip et snow soil_moisture water_table_depth water_stress lai gpp npp mineral_n
    upslope_water upslope_nitrate
""")
AT_GAUGES = _listed("streamflow stream_nitrate")
DAILY_MAPS = {output.name: output for output in (*DAILY, *AT_POINTS, *MAPPED[1:-1], *ROUTED_MAPS)}
