"""Cost, speed-up and memory on the whole Coweeta basin, and on ten copies of it.

Each figure comes from one `catchment run` in a process of its own.
"""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
from sites import DATA, WS18, run_command

import catchment

BASIN = catchment.Project(
    dem=DATA / "coweeta/basin_dem.tif",
    climate={"file": DATA / "coweeta/climate.csv", "elevation": 686},
    start="1990-01-01",
    end="1999-12-31",
)
NO_SPINUP = {"spinup.years": 0}


class Figures(NamedTuple):
    ns: float  # per patch-day
    seconds: float  # of the whole command
    gigabytes: float  # at the peak
    summary: dict


def measure(project, *flags):
    with tempfile.TemporaryDirectory() as folder:
        seconds, gigabytes = run_command("run", project, Path(folder), *flags)
        summary = json.loads(Path(folder, "summary.json").read_text())
    ns = 1e9 * summary["seconds"]["simulate"] / (summary["patches"] * summary["days"])
    return Figures(ns, seconds, gigabytes, summary)


def ten_basins(path):
    with rasterio.open(BASIN.dem) as raster:
        heights = np.tile(np.pad(raster.read(1), 1, constant_values=np.nan), (2, 5))
        profile = raster.profile | {"height": heights.shape[0], "width": heights.shape[1]}
    with rasterio.open(path, "w", **profile) as raster:
        raster.write(heights, 1)
    return path


def basin(scheme):
    chosen = {"lateral.scheme": scheme}
    small = measure(WS18.updated(chosen | NO_SPINUP), "--workers", "1")
    one = measure(BASIN.updated(chosen | NO_SPINUP), "--workers", "1")
    whole = measure(BASIN.updated(chosen), "--workers", "2")
    short = measure(BASIN.updated(chosen | NO_SPINUP | {"end": "1991-12-31"}), "--workers", "1")
    spinup = whole.summary["spinup"]
    print(
        f"{scheme}: {one.ns:.0f} ns on one core, {one.ns / small.ns:.2f} of WS18's; "
        f"two workers {one.ns / whole.ns:.2f} times as fast\n"
        f"  memory {short.gigabytes:.2f} GB for 2 years, {one.gigabytes:.2f} GB for 10\n"
        f"  whole command {whole.seconds:.0f} s and {whole.gigabytes:.2f} GB, with "
        f"{spinup['sample_years']} years on {spinup['sample_patches']} patches, then "
        f"{spinup['years']} on all; converged: {spinup['converged']}",
        flush=True,
    )
    return one.ns


def tenfold(scheme):
    year = BASIN.updated({"lateral.scheme": scheme, "end": "1990-12-31"} | NO_SPINUP)
    with tempfile.TemporaryDirectory() as folder:
        large = measure(year.updated({"dem": ten_basins(Path(folder, "ten.tif"))}))
    single = measure(year)
    print(
        f"{scheme}, {large.summary['patches']:,} patches for a year: {large.seconds:.0f} s and "
        f"{large.gigabytes:.1f} GB, which is {large.seconds / single.seconds:.1f} and "
        f"{large.gigabytes / single.gigabytes:.1f} times one basin's; a patch-day costs "
        f"{large.ns / single.ns:.2f} times as much",
        flush=True,
    )


def processes():
    years = BASIN.updated(NO_SPINUP | {"end": "1993-12-31"})
    threads, cluster = measure(years), measure(years, "--scheduler", "processes")
    print(f"Two worker processes take {cluster.ns / threads.ns:.2f} times as long as two threads")


def main():
    catchment.run(WS18.updated(NO_SPINUP | {"end": "1941-01-01"}))  # compile
    costs = [basin(scheme) for scheme in ("topmodel", "routed")]
    print(f"routed costs {costs[1] / costs[0]:.2f} times topmodel", flush=True)
    for scheme in ("topmodel", "routed"):
        tenfold(scheme)
    processes()


if __name__ == "__main__":
    main()
