import itertools

import geopandas
import numpy as np
import pytest
import rasterio
from affine import Affine


@pytest.fixture
def raster(tmp_path):
    """Writes a GeoTIFF. By default it lies on a UTM central meridian, so its north is true."""
    names = itertools.count()

    def write(values, *, size=10.0, transform=None, crs="EPSG:32617", nodata=None, unit=None):
        values = np.asarray(values)
        rows, cols = values.shape
        if transform is None:
            transform = Affine(size, 0, 500_000 - cols * size / 2, 0, -size, 4_000_000)
        path = tmp_path / f"raster{next(names)}.tif"
        layout = {"height": rows, "width": cols, "count": 1, "dtype": values.dtype}
        with rasterio.open(
            path, "w", driver="GTiff", crs=crs, transform=transform, nodata=nodata, **layout
        ) as dataset:
            dataset.write(values, 1)
            if unit:
                dataset.units = (unit,)
        return path

    return write


@pytest.fixture
def shapes(tmp_path):
    """Writes geometries given in the default raster's CRS to a GeoPackage in another."""
    names = itertools.count()

    def write(*geometries, crs="EPSG:4326"):
        path = tmp_path / f"shapes{next(names)}.gpkg"
        geopandas.GeoSeries(geometries, crs="EPSG:32617").to_crs(crs).to_file(path)
        return path

    return write


@pytest.fixture
def centred():
    """Metres east and north of the middle of a grid."""

    def coordinates(rows, cols, size=10.0):
        east = (np.arange(cols) - (cols - 1) / 2) * size
        return np.meshgrid(east, ((rows - 1) / 2 - np.arange(rows)) * size)

    return coordinates


@pytest.fixture
def valley(centred):
    """60 x 41 cells that fall to the middle column, and along it to the south."""
    east, north = centred(60, 41)
    return 500 + 0.3 * np.abs(east) + 0.05 * north
