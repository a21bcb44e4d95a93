"""What is written here by hand, beside a library that does the same job.

`pip install pysheds pyet` adds those two.
"""

import warnings
from importlib.metadata import metadata
from importlib.util import find_spec
from operator import neg
from timeit import repeat

import dask.threaded
import numpy as np
import pandas as pd
import rasterio
import xarray as xr
from dask.task_spec import Task
from numba import njit
from sites import DATA

import grids
from catchment.engine.executors import Threads
from patches.kernel import maths
from patches.kernel.compiler import OPTIONS

TAUDEM = DATA.parent / "reference/taudem"


def seconds(function, times=5):
    return min(repeat(function, number=1, repeat=times))


def elementary_functions():
    values, out = np.linspace(0.1, 5, 2000), np.zeros(2000)
    for name, exp, log in (("libm", np.exp, np.log), ("ours", maths.exp, maths.log)):
        loop = njit(**OPTIONS)(_powers(exp, log))
        cost = seconds(lambda loop=loop: loop(values, out)) / (100 * len(values))
        print(f"A power by {name}: {1e9 * cost:.1f} ns")


def _powers(exp, log):
    def loop(values, out):
        for exponent in range(100):
            for index in range(len(values)):
                out[index] += exp(0.01 * exponent * log(values[index]))

    return loop


def tables():
    files = pd.read_csv(DATA / "user-files/expected.csv").iloc[:, 0].unique()
    texts = [DATA / "user-files" / name for name in files if not name.endswith((".nc", ".xlsx"))]
    split = 0
    for path in texts:
        try:
            table = pd.read_csv(path, sep=None, engine="python", comment="#")
            split += table.select_dtypes("number").shape[1] >= 2 and len(table) > 10
        except Exception:
            continue
    print(
        f"pandas, guessing the separator, finds columns of numbers in {split} of {len(texts)} files"
    )


def flow_directions():
    with rasterio.open(TAUDEM / "angle.tif") as file:
        wanted = file.read(1, masked=True).filled(np.nan)

    def ours():
        return grids.derive_terrain(TAUDEM / "dem.tif", cell_size=None).angle

    def pysheds():
        from pysheds.grid import Grid

        grid = Grid.from_raster(str(TAUDEM / "dem.tif"))
        filled = grid.fill_depressions(grid.fill_pits(grid.read_raster(str(TAUDEM / "dem.tif"))))
        return np.asarray(grid.flowdir(grid.resolve_flats(filled), routing="dinf"))

    for method in (ours, pysheds) if find_spec("pysheds") else (ours,):
        found = []
        first = seconds(lambda method=method, found=found: found.append(method()), 1)
        same = np.abs(np.angle(np.exp(1j * (found[0] - wanted))))[np.isfinite(wanted)] < 1e-3
        print(f"{method.__name__}: {same.mean():.2%} of TauDEM's angles; first call {first:.1f} s")


def evaporation():
    import pyet

    days = {"time": pd.date_range("2001", periods=365)}
    ones = xr.DataArray(np.ones((365, 40, 40)), days, ("time", "y", "x"))
    given = {
        "rn": 10 * ones,
        "tmax": 20 * ones,
        "tmin": 10 * ones,
        "rh": 70 * ones,
        "elevation": 700,
    }
    cost = seconds(lambda: pyet.pm_fao56(15 * ones, 2 * ones, **given)) / ones.size
    print(f"pyet: {1e9 * cost:.0f} ns a patch-day for one surface")


def scheduling():
    graph = {"a": Task("a", neg, 1)}
    by_dask = seconds(lambda: dask.threaded.get(graph, ["a"]), 50)
    inline = seconds(lambda: Threads(1).submit(graph, ["a"]), 50)
    print(f"One task: {1e6 * by_dask:.0f} us by dask, {1e6 * inline:.0f} us inline")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (elementary_functions, tables, flow_directions, scheduling):
        part()
    if find_spec("pyet"):
        evaporation()
    print("hydroeval's licence:", metadata("hydroeval")["License"])
