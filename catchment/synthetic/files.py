"""The synthetic landscape and weather, written as ordinary input files."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from affine import Affine

from catchment.synthetic.landscape import CELL_SIZE_M, generate_landscape
from catchment.synthetic.weather import generate_weather

DEFAULT_SEED = 18  # after the watershed; any seed gives valid inputs
_CRS = "EPSG:26917"  # NAD83, UTM zone 17 N
_NORTH_WEST_CORNER = (277620.0, 3881380.0)  # centres the grid near the real watershed, at 35 N
_FIRST_YEAR, _YEARS = 2001, 20  # long enough to hold several droughts
_STATION_ELEVATION_M = 686.0  # that of Coweeta's valley station, which the published means describe
_ORIGIN = "generated from the figures for Coweeta Watershed 18 in Hwang et al. (2009)"


@dataclass(frozen=True)
class SyntheticInputs:
    dem: Path
    climate: Path
    outlet: tuple[float, float]  # x and y in the DEM's CRS
    station_elevation: float  # m


def write_inputs(folder: Path, seed: int = DEFAULT_SEED) -> SyntheticInputs:
    """Write `dem.tif` and `climate.csv` into `folder`, replacing any that are there."""
    # Separate streams, so that a change to one generator leaves the other's output alone.
    landscape_rng, weather_rng = np.random.default_rng(seed).spawn(2)
    landscape = generate_landscape(landscape_rng)
    weather = generate_weather(weather_rng, _FIRST_YEAR, _YEARS)

    west, north = _NORTH_WEST_CORNER
    row, column = landscape.outlet
    outlet = west + (column + 0.5) * CELL_SIZE_M, north - (row + 0.5) * CELL_SIZE_M
    inputs = SyntheticInputs(
        folder / "dem.tif", folder / "climate.csv", outlet, _STATION_ELEVATION_M
    )
    folder.mkdir(parents=True, exist_ok=True)
    _write_dem(inputs.dem, landscape.elevation, seed)
    _write_climate(inputs.climate, weather, seed)
    return inputs


def _write_dem(path: Path, elevation: np.ndarray, seed: int) -> None:
    west, north = _NORTH_WEST_CORNER
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        height=elevation.shape[0],
        width=elevation.shape[1],
        count=1,
        dtype="float32",
        crs=_CRS,
        transform=Affine(CELL_SIZE_M, 0, west, 0, -CELL_SIZE_M, north),
    ) as raster:
        raster.write(elevation.astype(np.float32), 1)
        raster.set_band_unit(1, "metre")
        raster.update_tags(
            SYNTHETIC="yes",
            TIFFTAG_IMAGEDESCRIPTION=f"Synthetic terrain, not a survey: {_ORIGIN}, seed {seed}",
        )


def _write_climate(path: Path, weather: pd.DataFrame, seed: int) -> None:
    comments = (
        f"# Synthetic weather (not measured) {_ORIGIN} with seed {seed}\n"
        f"# elevation_m: {_STATION_ELEVATION_M:g}\n"
    )
    path.write_text(comments + weather.to_csv(lineterminator="\n"), encoding="utf-8", newline="\n")
