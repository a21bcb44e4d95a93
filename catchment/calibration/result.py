"""The result of a calibration, and the folder that it is saved as."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from catchment.outputs.folder import staged
from catchment.outputs.project_file import project_text
from catchment.project import Project

CALIBRATION_FILES = ("summary.json", "samples.csv", "best.toml", "bounds.csv", "report.html")
CALIBRATION_FORMAT_VERSION = 1


@dataclass(frozen=True, repr=False)
class Calibration:
    """What a calibration found."""

    best: Project  # ready for `run`
    samples: pd.DataFrame  # by member: its settings, scores and status
    bounds: pd.DataFrame  # by date: observed, best, p05 and p95, in mm
    summary: dict[str, Any]

    def __repr__(self) -> str:
        best = self.samples["objective"].max()
        return f"<Calibration: {len(self.samples):,} members, the best scoring {best:.3f}>"

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the tables, the best project and the report, and return the folder."""
        folder = Path(folder)
        with staged(folder, CALIBRATION_FILES, overwrite) as scratch:
            for name, table in (("samples", self.samples), ("bounds", self.bounds)):
                table.to_csv(scratch / f"{name}.csv", float_format="%.12g", lineterminator="\n")
            heading = "The project with the best member's settings. `catchment run` takes it."
            text = project_text(self.best, folder, complete=True, heading=heading)
            (scratch / "best.toml").write_text(text, encoding="utf-8")
            summary = json.dumps(self.summary, indent=2, allow_nan=False)
            (scratch / "summary.json").write_text(summary + "\n", encoding="utf-8")
            (scratch / "report.html").write_text(render_calibration_folder(scratch), "utf-8")
        return folder


def _read(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    return (
        pd.read_csv(folder / "samples.csv", index_col="member"),
        pd.read_csv(folder / "bounds.csv", index_col="date", parse_dates=True),
        json.loads((folder / "summary.json").read_text(encoding="utf-8")),
    )


def open_calibration(folder: Path, project: Project) -> Calibration:
    samples, bounds, summary = _read(folder)
    return Calibration(project.updated(summary["best"]), samples, bounds, summary)


def render_calibration_folder(folder: Path) -> str:
    from catchment.outputs.report.calibration import render_calibration  # matplotlib is slow

    return render_calibration(*_read(folder))
