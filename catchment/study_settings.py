"""The tables of a project that set up a study of many runs."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, field_validator, model_validator

from catchment.settings import Date, File, Pair, listed, locate_strategy
from patches.parameters.declare import Table, setting

Steps = tuple[float, float, int]  # lowest, highest and how many


class CalibrationSettings(Table):
    period: tuple[Date, Date] | None = setting(None, "", "First and last day to fit", "required")
    validation: tuple[Date, Date] | None = setting(
        None, "", "First and last day to test the fit on", "no validation"
    )
    method: Literal["monte-carlo", "optimize"] = setting(
        "monte-carlo", "", "monte-carlo or optimize", "Hwang section 3.5"
    )
    samples: int = setting(3000, "", "Most members to run", "Hwang section 3.5", ge=5, le=10**6)
    sampler: Literal["sobol", "latin-hypercube"] = setting(
        "sobol", "", "sobol or latin-hypercube", "it fills the space most evenly"
    )
    seed: int = setting(0, "", "Seed of the samples", "any will do", ge=0)
    objective: str | None = setting(
        None, "",
        "A weighted sum of log-nse, nse, kge, bias, soil-moisture, gpp, gpp-bias, stem and stem-r",
        "log-nse + 0.3 nse (Hwang's, with enough NSE to keep the peaks); without flow, gpp + stem",
    )  # fmt: skip
    design: Literal["default", "hwang", "none"] = setting(
        "default", "", "The settings to fit: default, hwang (the paper's three) or none",
        "what skill in the objective needs",
    )  # fmt: skip
    parameters: dict[str, Any] = setting(
        {}, "", 'Changes to the design, such as {"lateral.m" = [0.01, 0.2, "log"]}', "none"
    )
    warmup_months: int = setting(18, "months", "Warm-up of each member", "Hwang", ge=0, le=1200)
    settling_years: int = setting(
        5, "y", "Warm-up of a member that grows, for a fit to GPP or stems",
        "leaves and stores have then turned over", ge=0, le=200,
    )  # fmt: skip
    tolerance: float = setting(
        0.1, "1", "How far below the best objective a member is still behavioural",
        "GLUE leaves this to judgement; a tenth of NSE is plain to the eye", gt=0,
    )  # fmt: skip
    bounding_members: int = setting(
        100, "", "Most behavioural members that are run again for the bounds",
        "five in each tail", ge=2,
    )  # fmt: skip
    soil_moisture: File | None = setting(None, "", "Observed daily soil moisture", "none")
    soil_moisture_point: Pair | None = setting(None, "", "x and y where it was measured", "none")

    @field_validator("parameters")
    @classmethod
    def _join_names(cls, given: dict[str, Any]) -> dict[str, Any]:
        """lateral.m without quotes is a table in TOML, and means the same."""
        flat: dict[str, Any] = {}
        for name, value in given.items():
            inner = cls._join_names(value) if isinstance(value, dict) else {"": value}
            flat |= {f"{name}.{key}".rstrip("."): entry for key, entry in inner.items()}
        return flat

    @model_validator(mode="after")
    def _check_pairs(self) -> Self:
        for name in ("period", "validation"):
            if (dates := getattr(self, name)) and dates[0] > dates[1]:
                raise ValueError(f"the {name} starts on {dates[0]}, after its end: swap the dates")
        if self.soil_moisture_point and not self.soil_moisture:
            raise ValueError("give soil_moisture and soil_moisture_point together")
        return self


class RootingExperimentSettings(Table):
    mean_depth: Steps = setting(
        (0.2, 2.2, 11), "m", "Lowest, highest and number of mean depths", "from Hwang's minimum"
    )
    depth_gradient: Steps = setting(
        (-0.3, 0.3, 7), "m", "The same for the depth gradient",
        "a metre or two between ridge and hollow, either way",
    )  # fmt: skip
    samples: int | None = setting(
        None, "", "Sobol samples of those ranges, in place of the grid", "the grid", ge=1, le=10**5
    )
    seed: int = setting(0, "", "Seed of the samples", "any will do", ge=0)
    allocation: Annotated[tuple[str, ...], BeforeValidator(listed)] = setting(
        ("constant", "root-depth"), "", "Allocation schemes to try", "Hwang's two"
    )
    observed_lai: File | None = setting(None, "", "Raster of observed LAI", "no LAI error")
    ndvi: File | None = setting(None, "", "Raster of NDVI, to estimate LAI from", "none")
    red: File | None = setting(None, "", "Red band, to make NDVI from", "none")
    near_infrared: File | None = setting(None, "", "Near-infrared band", "none")
    lai_points: File | None = setting(None, "", "Table of x, y and measured lai", "none")
    relation: Literal["linear", "exponential"] = setting(
        "linear", "", "Form of LAI against NDVI", "Hwang's regression line"
    )
    window: int = setting(
        3, "pixels", "Side of the NDVI window around each point", "Hwang section 3.3", ge=1, le=99
    )
    mask: File | None = setting(
        None, "", "Polygons, or a raster's non-zero cells, to leave out of the LAI error", "none"
    )

    @field_validator("allocation")
    @classmethod
    def _locate_files(cls, schemes: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(locate_strategy, schemes))

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        for name in ("mean_depth", "depth_gradient"):
            low, high, count = getattr(self, name)
            if low > high or not 1 <= count <= 1000 or (count == 1) != (low == high):
                raise ValueError(
                    f"{name} should be a lowest value, a higher one and a count from 2 to 1000, or "
                    "one value twice and a count of 1"
                )
        if not self.allocation:
            raise ValueError("name at least one allocation")
        if (self.red is None) != (self.near_infrared is None):
            raise ValueError("give red and near_infrared together")
        sources = sum(source is not None for source in (self.observed_lai, self.ndvi, self.red))
        if sources > 1 or bool(self.ndvi or self.red) != bool(self.lai_points):
            raise ValueError(
                "give observed_lai alone, or lai_points with either ndvi or red and near_infrared"
            )
        return self


class ComparisonSettings(Table):
    allocation: Annotated[tuple[str | Callable[..., Any], ...], BeforeValidator(listed)] = setting(
        ("constant", "functional-balance", "orchidee", "allometric", "stand-age"), "",
        "Allocation schemes to compare", "those of Xia et al. (2019), beside ours", min_length=1,
    )  # fmt: skip
    years: int = setting(100, "y", "Years of regrowth", "to Xia's old forests", ge=1, le=2000)
    seed_lai: float = setting(0.01, "m2/m2", "LAI of the seedlings", "Xia", gt=0, le=5)

    @field_validator("allocation")
    @classmethod
    def _locate_files(cls, schemes: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(dict.fromkeys(map(locate_strategy, schemes)))
