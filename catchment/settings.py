"""The tables of a project. Validation, `--set`, `init` and the docs all come from these."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, field_validator, model_validator

from patches.parameters.declare import Table, setting
from patches.parameters.environment import Drainage, Microclimate
from patches.parameters.vegetation import Vegetation

# The folder that relative paths start from, while a project file is being read.
base_folder: ContextVar[Path] = ContextVar("base_folder", default=Path())


def _locate(path: Path) -> Path:
    return (base_folder.get() / path.expanduser()).resolve()


File = Annotated[Path, AfterValidator(_locate)]


class TerrainSettings(Table):
    cell_size: Annotated[float, Field(ge=0.1, le=10_000)] | Literal["native"] = setting(
        10.0, "m", "Side of a patch, or native for the DEM's own cells", "Hwang section 3.5"
    )
    crs: str | None = setting(
        None, "", "The DEM's coordinate system, such as EPSG:26917", "the file's own"
    )
    latitude: float | None = setting(
        None, "degrees north", "Latitude", "from the coordinate system", ge=-90, le=90
    )
    vertical_unit: Literal["m", "ft", "us-ft"] | None = setting(
        None, "", "Unit of the DEM's heights", "the file's own"
    )
    stream_area: float = setting(
        2.0, "ha", "Drained area at which a stream starts", "humid headwaters", gt=0
    )
    burn_depth: float = setting(
        2.0, "m", "Depth to which mapped streams are cut into the DEM",
        "about the error of a 10 m DEM", ge=0, le=1000,
    )  # fmt: skip
    snap_distance: float = setting(
        50.0, "m", "How far the outlet may move to reach the channel", "five cells", ge=0
    )

    @field_validator("crs", mode="before")
    @classmethod
    def _accept_code(cls, value: Any) -> Any:
        return f"EPSG:{value}" if isinstance(value, int) else value


class ClimateSettings(Microclimate):
    file: File | None = setting(None, "", "Daily weather", "required for a run")
    elevation: float | None = setting(
        None, "m", "Elevation of the weather station",
        "the file's own, else the catchment's lowest cell", ge=-500, le=9000,
    )  # fmt: skip
    precip_multiplier: Annotated[float, Field(ge=0, le=20)] | File = setting(
        1.0, "1", "Precipitation over the station's: a number or a raster", "the station's rain"
    )
    precip_gradient: float = setting(
        0.0, "1/100 m", "Rise of precipitation with height above the station",
        "no gradient is general", ge=-0.5, le=0.5,
    )  # fmt: skip
    co2: Literal["auto"] | Annotated[float, Field(ge=100, le=5000)] | File = setting(
        "auto", "ppm", "CO2: auto, a number or a yearly table",
        "the climate file's own, else a built-in curve by year",
    )  # fmt: skip
    wind: float = setting(
        2.0, "m/s", "Wind speed on days without a measurement", "FAO-56", ge=0.5, le=30
    )

    @model_validator(mode="before")
    @classmethod
    def _accept_path(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str | Path) else given


class VegetationSettings(Vegetation):
    lai: Literal["dynamic"] | Annotated[float, Field(ge=0, le=20)] | File = setting(
        "dynamic", "m2/m2", "LAI: dynamic, or its summer peak as a number or a raster",
        "LAI emerges from leaf carbon, as in Hwang",
    )  # fmt: skip


class LateralSettings(Drainage):
    scheme: Literal["topmodel"] = setting("topmodel", "", "How water moves downslope", "Hwang")


class RootingSettings(Table):
    strategy: str | Callable[..., Any] = setting(
        "wetness", "", "wetness, or your own as file.py:function", "Hwang eq. 10"
    )
    mean_depth: float = setting(
        0.8, "m", "Rooting depth at a hillslope's mean wetness", "Hwang's best fit", ge=0.2, le=100
    )
    depth_gradient: float = setting(
        0.0, "m", "Rise of rooting depth per unit of wetness index", "Hwang's best fit",
        ge=-10, le=10,
    )  # fmt: skip

    @field_validator("strategy")
    @classmethod
    def _locate_file(cls, strategy: Any) -> Any:
        if isinstance(strategy, str) and ".py:" in strategy:
            file, _, function = strategy.rpartition(":")
            return f"{_locate(Path(file))}:{function}"
        return strategy


class AllocationSettings(Table):
    scheme: Literal["constant"] = setting(
        "constant", "", "How growth is shared among tissues", "Hwang section 3.7"
    )


class SpinupSettings(Table):
    years: Literal["auto"] | Annotated[int, Field(ge=0, le=10_000)] = setting(
        "auto", "y", "Years of spin-up: auto, or a number (0 for none)", "until nothing drifts"
    )
    cycle_years: int = setting(
        10, "y", "Years of the climate that spin-up repeats",
        "enough to hold wet years and droughts", ge=1, le=200,
    )  # fmt: skip
