"""The result of a calibration, and the folder that it is saved as."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from catchment.outputs.project_file import write_as_used
from catchment.outputs.saved import Saved, read_summary
from catchment.project import Project, input_files

CALIBRATION_FORMAT_VERSION = 1


@dataclass(frozen=True, repr=False)
class Calibration(Saved):
    """What a calibration found."""

    FILES = ("summary.json", "samples.csv", "best.toml", "bounds.csv", "report.html")

    best: Project  # ready for `run`
    samples: pd.DataFrame  # by member: its settings, scores and status
    bounds: pd.DataFrame  # by date: observed, best, p05 and p95, in mm
    summary: dict[str, Any]

    def __repr__(self) -> str:
        best = self.samples["objective"].max()
        return f"<Calibration: {len(self.samples):,} members, the best scoring {best:.3f}>"

    def _inputs(self) -> list[Path]:
        return input_files(self.best)

    def _write(self, scratch: Path, folder: Path) -> None:
        for name, table in (("samples", self.samples), ("bounds", self.bounds)):
            table.to_csv(scratch / f"{name}.csv", float_format="%.12g", lineterminator="\n")
        heading = "The project with the best member's settings. `catchment run` takes it."
        write_as_used(self.best, scratch / "best.toml", folder, heading)

    @staticmethod
    def _render(folder: Path) -> str:
        from catchment.outputs.report.calibration import render_calibration  # matplotlib is slow

        return render_calibration(*_read(folder))


def _read(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    return (
        pd.read_csv(folder / "samples.csv", index_col="member"),
        pd.read_csv(folder / "bounds.csv", index_col="date", parse_dates=True),
        read_summary(folder),
    )


def open_calibration(folder: Path, project: Project) -> Calibration:
    samples, bounds, summary = _read(folder)
    return Calibration(project.updated(summary["best"]), samples, bounds, summary)
