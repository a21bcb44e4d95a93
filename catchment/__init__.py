"""Water, carbon and nitrogen on every patch of a catchment, from a DEM and a climate file."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from catchment.errors import InputError, RunError

if TYPE_CHECKING:
    from catchment import plots
    from catchment.calibration.result import Calibration
    from catchment.calibration.study import calibrate
    from catchment.experiments.comparison import Comparison
    from catchment.experiments.regrowth import compare
    from catchment.experiments.result import RootingExperiment
    from catchment.experiments.rooting_study import rooting
    from catchment.inspection import inspect
    from catchment.project import Project
    from catchment.result import Result
    from catchment.simulation import run, stand
    from catchment.tasks import demo, init, report, terrain
    from catchment.theory.competition import competition
    from catchment.theory.drought import drought
    from catchment.theory.result import Competition, Drought

__all__ = [
    "Calibration",
    "Comparison",
    "Competition",
    "Drought",
    "InputError",
    "Project",
    "Result",
    "RootingExperiment",
    "RunError",
    "calibrate",
    "compare",
    "competition",
    "demo",
    "drought",
    "init",
    "inspect",
    "plots",
    "report",
    "rooting",
    "run",
    "stand",
    "terrain",
]

# Loaded on first use, so that `catchment --help` does not wait for numba and GDAL.
_HOMES = {
    "Calibration": "calibration.result",
    "calibrate": "calibration.study",
    "RootingExperiment": "experiments.result",
    "rooting": "experiments.rooting_study",
    "Project": "project",
    "Result": "result",
    "report": "tasks",
    "run": "simulation",
    "stand": "simulation",
    "compare": "experiments.regrowth",
    "Comparison": "experiments.comparison",
    "demo": "tasks",
    "init": "tasks",
    "inspect": "inspection",
    "terrain": "tasks",
    "Competition": "theory.result",
    "competition": "theory.competition",
    "Drought": "theory.result",
    "drought": "theory.drought",
}


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("catchment.plots")
    if name not in _HOMES:
        raise AttributeError(f"module 'catchment' has no attribute {name!r}")
    return getattr(import_module(f"catchment.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
