"""Vegetation parameters. Those without a default here come from the vegetation type."""

from typing import Any, Literal, Self

from pydantic import model_validator

from patches.parameters.declare import Table, setting
from patches.parameters.vegetation_types import TYPES, VegetationType


def _trait(unit: str, meaning: str, **limits: Any) -> Any:
    return setting(..., unit, meaning, "by vegetation type", **limits)


def _share(meaning: str) -> Any:
    return _trait("1", meaning, ge=0, le=1)


def _cn(tissue: str) -> Any:
    return _trait("gC/gN", f"C:N of {tissue}", ge=5, le=2000)


class Vegetation(Table):
    type: VegetationType = setting("deciduous-broadleaf", "", "Vegetation type", "Hwang's forest")
    phenology: Literal["weather", "fixed"] = setting(
        "weather", "", "Whether the leaves follow the weather or fixed dates",
        "fixed dates suit one site only",
    )  # fmt: skip
    leaf_on_day: int | None = setting(
        None, "day of year", "Start of green-up under fixed phenology",
        "105 (Hwang Table 3); half a year later in the south", ge=1, le=365,
    )  # fmt: skip
    leaf_off_day: int | None = setting(
        None, "day of year", "Start of leaf fall under fixed phenology",
        "260 (Hwang Table 3); half a year later in the south", ge=1, le=365,
    )  # fmt: skip
    greenup_days: int = setting(35, "d", "Length of green-up", "Hwang Table 3", ge=1, le=120)
    fall_days: int = setting(50, "d", "Length of leaf fall", "Hwang Table 3", ge=1, le=120)
    evergreen: bool = _trait("", "Whether leaves fall all year round, not in autumn")

    sla: float = _trait("m2/kgC", "Specific leaf area, mean of the canopy", ge=1, le=200)
    shade_sla_ratio: float = _trait("1", "Specific leaf area, shaded over sunlit", ge=1, le=5)
    extinction: float = _trait("1", "Light extinction with the sun overhead", ge=0.1, le=1.5)
    clumping: float = _trait("1", "Foliage clumping index", ge=0.1, le=1)
    albedo: float = _share("Albedo of the canopy")
    stem_area: float = _trait("m2/m2", "Stem area of a mature stand", ge=0, le=5)
    interception: float = _trait(
        "mm", "Water caught in a day by a unit of plant area", fit=(0.05, 1, "log"), ge=0, le=3
    )

    max_conductance: float = _trait(
        "m/s", "Highest stomatal conductance", fit=(0.002, 0.012, "log"), gt=0, le=0.05
    )
    light_response: float = _trait("m2 s/umol", "Opening of stomata with light", gt=0, le=1)
    vpd_open: float = _trait("Pa", "VPD at which stomata start to close", ge=0, le=1e4)
    vpd_close: float = _trait("Pa", "VPD at which stomata are shut", gt=0, le=2e4)
    psi_open: float = _trait("MPa", "Soil water potential where stomata start to close", le=0)
    psi_close: float = _trait("MPa", "Soil water potential where stomata are shut", ge=-15, le=-0.1)
    co2_response: float = setting(
        0.21, "1", "Share of stomatal conductance lost when CO2 doubles from 350 ppm",
        "Medlyn et al. (2001)", ge=0, le=0.9,
    )  # fmt: skip
    rubisco_n_fraction: float = _trait("1", "Share of leaf nitrogen in Rubisco", gt=0, le=0.5)
    vmax_photoperiod: float = setting(
        2.0, "1", "Power of the relative day length that scales Vmax; 0 as in Hwang",
        "Bauerle et al. (2012)", ge=0, le=5,
    )  # fmt: skip
    vmax_drought: float = setting(
        1.0, "1", "Share of the stomata's water stress that Vmax also suffers; 0 as in Hwang",
        "the Community Land Model (Oleson et al. 2013)", ge=0, le=1,
    )  # fmt: skip

    maintenance_rate: float = _trait("gC/gN/d", "Maintenance respiration at 20 degC", ge=0, le=1)
    q10: float = _trait("1", "Q10 of maintenance respiration", ge=1, le=5)
    growth_cost: float = _trait("gC/gC", "Growth respiration per unit of new tissue", ge=0, le=1)

    fine_root_to_leaf: float = _trait("1", "New fine root over new leaf carbon", ge=0, le=20)
    stem_to_leaf: float = _trait("1", "New stem over new leaf carbon", ge=0, le=20)
    coarse_root_to_stem: float = _trait("1", "New coarse root over new stem carbon", ge=0, le=5)
    live_wood_fraction: float = _share("Share of new wood that respires")
    current_growth: float = _share("Share of leaf and fine-root growth that is not stored")
    carbon_reserve: float = setting(
        0.5, "1", "Carbohydrate kept back from growth, over the full canopy's carbon",
        "pays for a leafless season's respiration", ge=0, le=5,
    )  # fmt: skip
    nitrogen_reserve: float = setting(
        1.0, "1", "Nitrogen that the plant tries to hold ready, over the full canopy's",
        "enough to build one canopy", ge=0, le=5,
    )  # fmt: skip

    leaf_cn: float = _cn("leaves")
    leaf_litter_cn: float = _cn("fallen leaves")
    fine_root_cn: float = _cn("fine roots")
    live_wood_cn: float = _cn("live wood")
    dead_wood_cn: float = _cn("dead wood")

    leaf_turnover: float = _trait("1/y", "Leaf turnover, apart from autumn's fall", ge=0, le=20)
    fine_root_turnover: float = _trait("1/y", "Turnover of fine roots", gt=0, le=1)
    live_wood_turnover: float = setting(
        0.7, "1/y", "Turnover of live wood into dead wood", "BIOME-BGC", gt=0, le=10
    )
    branch_turnover: float = setting(
        0.01, "1/y", "Wood shed by living plants", "RHESSys", ge=0, le=1
    )
    mortality: float = _trait("1/y", "Whole-plant mortality", gt=0, le=1)

    leaf_cellulose: float = _share("Share of cellulose in leaf litter")
    leaf_lignin: float = _share("Share of lignin in leaf litter")
    root_cellulose: float = _share("Share of cellulose in fine-root litter")
    root_lignin: float = _share("Share of lignin in fine-root litter")
    wood_lignin: float = _share("Share of lignin in wood; the rest is cellulose")

    @model_validator(mode="before")
    @classmethod
    def _fill_from_type(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        default = TYPES["deciduous-broadleaf"]  # also for a bad type, which pydantic then names
        traits = TYPES.get(str(given.get("type")), default)
        return {name: value for name, (value, _) in traits.items()} | given

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for lower, higher in (("vpd_open", "vpd_close"), ("psi_close", "psi_open")):
            if getattr(self, lower) >= getattr(self, higher):
                raise ValueError(f"{lower} must be lower than {higher}")
        for richer, poorer in (("leaf_cn", "leaf_litter_cn"), ("live_wood_cn", "dead_wood_cn")):
            if getattr(self, richer) > getattr(self, poorer):
                raise ValueError(f"{richer} cannot exceed {poorer}: dying tissue gains no nitrogen")
        for tissue in ("leaf", "root"):
            if getattr(self, f"{tissue}_cellulose") + getattr(self, f"{tissue}_lignin") > 1:
                raise ValueError(f"{tissue}_cellulose and {tissue}_lignin add up to more than 1")
        if self.evergreen and self.leaf_turnover == 0:
            raise ValueError("an evergreen needs a leaf_turnover above 0")
        return self

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        if (self.leaf_on_day is None) != (self.leaf_off_day is None):
            raise ValueError("give leaf_on_day and leaf_off_day together")
        if self.leaf_on_day and self.leaf_off_day:
            in_leaf = (self.leaf_off_day - self.leaf_on_day) % 365
            if not self.greenup_days <= in_leaf <= 365 - self.fall_days:
                raise ValueError(
                    "leaf_on_day and leaf_off_day must leave room for greenup_days after the "
                    "first, and for fall_days after the second"
                )
            if not self.fixed_dates:
                raise ValueError('leaf_on_day and leaf_off_day need phenology = "fixed"')
        return self

    @property
    def herbaceous(self) -> bool:
        return self.stem_to_leaf == 0

    @property
    def fixed_dates(self) -> bool:
        return self.phenology == "fixed"


class Allocation(Table):
    scheme: Literal["constant", "root-depth"] = setting(
        "constant", "", "How growth is shared: constant, or root-depth", "Hwang section 3.7"
    )
    reference_depth: float = setting(
        0.8, "m", "Rooting depth at which the vegetation's own ratios hold",
        "that of the stand where Hwang's were measured", ge=0.05, le=100,
    )  # fmt: skip
