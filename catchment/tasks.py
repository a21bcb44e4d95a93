"""The smaller jobs behind the commands `init`, `terrain`, `demo` and `report`."""

from dataclasses import replace
from pathlib import Path

import catchment
import grids
from catchment.errors import InputError
from catchment.inputs.site import load_terrain
from catchment.outputs.folder import check_writable, protect_inputs, staged
from catchment.outputs.project_file import project_text
from catchment.outputs.saved import read_summary
from catchment.progress import Reporter
from catchment.project import Project, input_files
from catchment.result import Result
from catchment.simulation import run
from catchment.synthetic import write_inputs

_TERRAIN_FILES = (
    "catchment.gpkg", "filled.tif", "angle.tif", "slope.tif", "specific_area.tif",
    "wetness_index.tif", "catchment.tif", "hillslopes.tif", "aspect.tif", "sky_view.tif",
    "streams.tif",
)  # fmt: skip
_SYNTHETIC = (
    "The DEM and the weather are synthetic, generated from the published figures for Coweeta WS18."
)
_KINDS = {
    "run": "Result",
    "calibration": "Calibration",
    "rooting": "RootingExperiment",
    "comparison": "Comparison",
    "competition": "Competition",
    "drought": "Drought",
}
_HOW_TO_EDIT = (
    "Run this project with `catchment run` and its name. Paths are relative to this file.\n"
    "A line that starts with # shows a default: take the # away to change it."
)


def init(project: Project, path: str | Path = "project.toml", *, overwrite: bool = False) -> Path:
    """Write a project file that lists every setting, with its meaning and its default."""
    path = Path(path)
    with staged(path.parent, [path.name], overwrite) as scratch:
        text = project_text(project, path.parent, complete=False, heading=_HOW_TO_EDIT)
        (scratch / path.name).write_text(text, encoding="utf-8")
    return path


def terrain(
    project: Project, folder: str | Path, *, overwrite: bool = False, progress: bool = False
) -> grids.Terrain:
    """Derive a project's terrain, and write its rasters and the catchment's outline."""
    folder = Path(folder)
    protect_inputs(input_files(project), folder, _TERRAIN_FILES)
    check_writable(folder, _TERRAIN_FILES, overwrite)
    reporter = Reporter(quiet=not progress)
    with reporter.watching_compiler():
        derived = load_terrain(project)
    for notice in derived.notices:
        reporter.notice(notice)
    with staged(folder, _TERRAIN_FILES, overwrite) as scratch:
        grids.write_terrain(derived, scratch)
    return derived


def demo(
    folder: str | Path = "demo",
    changes: dict[str, object] | None = None,
    *,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Result:
    """Write a synthetic catchment's inputs into `folder`/inputs, run it, and save the result.

    `changes` are settings, as for `Project.updated`.
    """
    folder = Path(folder)
    inputs = folder / "inputs"
    input_files = ("project.toml", "dem.tif", "climate.csv")
    check_writable(folder, Result.FILES, overwrite)
    project = Project(dem=inputs / "dem.tif", climate=inputs / "climate.csv").updated(changes or {})
    with staged(inputs, input_files, overwrite) as scratch:
        written = write_inputs(scratch)
        if project.outlet is None and project.boundary is None:
            project = project.updated({"outlet": written.outlet})
        text = project_text(
            project, inputs, complete=False, heading=f"{_SYNTHETIC}\n{_HOW_TO_EDIT}"
        )
        (scratch / "project.toml").write_text(text, encoding="utf-8")
    Reporter(quiet=not progress).notice(_SYNTHETIC)
    result = run(project, workers=workers, scheduler=scheduler, progress=progress)
    notices = [_SYNTHETIC, *result.summary["notices"]]
    result = replace(result, summary=result.summary | {"synthetic": True, "notices": notices})
    result.save(folder, overwrite=overwrite)
    return result


def report(folder: str | Path) -> Path:
    """Redraw the report of a saved result of any kind, and return its path."""
    folder = Path(folder)
    if not (folder / "summary.json").is_file():
        raise InputError(f"{folder} has no summary.json. Name a folder that a command wrote.")
    try:
        kind = getattr(catchment, _KINDS[read_summary(folder).get("kind", "run")])
        page = kind._render(folder)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(
            f"The result in {folder} cannot be read ({type(error).__name__}: {error}). Make it "
            "again."
        ) from error
    with staged(folder, ["report.html"], overwrite=True) as scratch:
        (scratch / "report.html").write_text(page, encoding="utf-8")
    return folder / "report.html"
