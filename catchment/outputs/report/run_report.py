"""The report of one run."""

from typing import Any

import pandas as pd
import xarray as xr

from catchment.engine.budgets import TOLERANCE
from catchment.outputs.report import hillslope, hydrograph
from catchment.outputs.report.fates import breakdowns
from catchment.outputs.report.headline import headline_tiles, score_tiles
from catchment.outputs.report.maps import maps_picture
from catchment.outputs.report.page import render_page
from catchment.outputs.report.record import Record
from catchment.outputs.report.seasons import seasons_picture


def render_report(results: xr.Dataset, gradients: pd.DataFrame, summary: dict[str, Any]) -> str:
    """One self-contained page, from a result's results.nc, gradients.csv and summary.json."""
    record = Record.read(results)
    pictures = {
        "daily": hydrograph.daily_picture(record),
        "long_term": hydrograph.long_term_picture(record),
        "seasons": seasons_picture(record, summary["latitude"]),
    }
    if summary["patches"] > 1:
        pictures |= {
            "maps": maps_picture(results, summary["cell_size"], len(record.years)),
            "vegetation": hillslope.vegetation_picture(results, gradients),
            "terrain": hillslope.terrain_picture(results),
            "nitrogen": hillslope.nitrogen_picture(gradients),
        }
    return render_page(
        "run.html.jinja",
        title=summary.get("dem") or "One stand",
        version=summary["version"],
        synthetic=summary.get("synthetic", False),
        notices=summary["notices"],
        summary=summary,
        crs=results["crs"].attrs.get("projected_crs_name") if "crs" in results else None,
        headline=headline_tiles(record, summary),
        scores=score_tiles(summary["scores"]),
        pictures={name: picture for name, picture in pictures.items() if picture},
        breakdowns=breakdowns(record, summary["budgets"]),
        tolerance=TOLERANCE,
    )
