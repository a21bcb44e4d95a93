"""Streamflow skill at three sites, with the default design, and what a calibration costs.

The results are kept in the folder that is named, or thrown away.
"""

import json
import sys
import tempfile
from pathlib import Path

import pandas as pd
from sites import DATA, W3, W8, WS18, run_command

import catchment

PLOT_118 = {
    "calibration.soil_moisture": DATA / "coweeta/plot118_soil_moisture.csv",
    "calibration.soil_moisture_point": [277993, 3881411],
}
SPLITS = {
    "ws18": (WS18.updated(PLOT_118), "1999-10-01 2002-09-30", "1990-01-01 2006-12-31"),
    "w8": (W8, "1979-10-01 1984-09-30", "1984-10-01 2001-09-30"),
    "w3": (W3, "1999-10-01 2004-09-30", "2004-10-01 2019-09-30"),
}


def calibrate(folder, site, method, samples=3000):
    project, period, validation = SPLITS[site]
    flags = f"--period {period} --validate {validation} --method {method} --samples {samples}"
    out = folder / f"{site}-{method}-{samples}"
    seconds, gigabytes = run_command("calibrate", project, out, *flags.split())
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    print(f"{site}, {method}, {summary['samples']} members: {seconds:.0f} s, {gigabytes:.2f} GB")
    for name, scores in summary["scores"].items():
        rounded = {score: round(value, 3) for score, value in scores.items()}
        print(f"  {name}: {rounded}, inside the bounds {summary['coverage'][name]:.0%}")
    bound = [name for name, about in summary["parameters"].items() if about["on_bound"]]
    print(f"  {summary['best']}\n  on a bound: {bound}", flush=True)
    return out


def main(folder):
    best = catchment.Project.from_file(calibrate(folder, "ws18", "optimize") / "best.toml")
    first, last = map(pd.Timestamp, SPLITS["ws18"][2].split())
    growing = catchment.run(best.updated({"start": first.date(), "end": last.date()}))
    print(f"  growing freely: log-NSE {growing.summary['scores']['log_nse']:.3f}", flush=True)
    calibrate(folder, "ws18", "monte-carlo")
    calibrate(folder, "ws18", "monte-carlo", 300)
    calibrate(folder, "w8", "optimize")
    calibrate(folder, "w3", "optimize")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
