"""The result of a rooting experiment, and the folder that it is saved as."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from catchment.outputs.folder import staged
from catchment.outputs.project_file import project_text
from catchment.project import Project
from catchment.result import write_netcdf

ROOTING_FILES = ("summary.json", "surface.csv", "best.toml", "best.nc", "report.html")
ROOTING_FORMAT_VERSION = 1


@dataclass(frozen=True, repr=False)
class RootingExperiment:
    """What an experiment found. The best member fits the LAI best, or else grows the most."""

    best: Project
    surface: pd.DataFrame  # a row for each member
    maps: xr.Dataset  # the best member's means, with `observed_lai` if there was one
    summary: dict[str, Any]

    def __repr__(self) -> str:
        return f"<RootingExperiment: {len(self.surface):,} members>"

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the surface, the best member and the report, and return the folder."""
        folder = Path(folder)
        with staged(folder, ROOTING_FILES, overwrite) as scratch:
            self.surface.to_csv(scratch / "surface.csv", index=False, float_format="%.9g")
            write_netcdf(self.maps, scratch / "best.nc")
            heading = "The project with the best member's roots. `catchment run` takes it."
            text = project_text(self.best, folder, complete=True, heading=heading)
            (scratch / "best.toml").write_text(text, encoding="utf-8")
            summary = json.dumps(self.summary, indent=2, allow_nan=False)
            (scratch / "summary.json").write_text(summary + "\n", encoding="utf-8")
            (scratch / "report.html").write_text(render_rooting_folder(scratch), "utf-8")
        return folder


def _read(folder: Path) -> tuple[pd.DataFrame, xr.Dataset, dict[str, Any]]:
    return (
        pd.read_csv(folder / "surface.csv"),
        xr.load_dataset(folder / "best.nc", engine="netcdf4"),
        json.loads((folder / "summary.json").read_text(encoding="utf-8")),
    )


def open_rooting(folder: Path, project: Project) -> RootingExperiment:
    surface, maps, summary = _read(folder)
    return RootingExperiment(project.updated(summary["best"]), surface, maps, summary)


def render_rooting_folder(folder: Path) -> str:
    from catchment.outputs.report.rooting import render_rooting  # matplotlib is slow to import

    return render_rooting(*_read(folder))
