"""From parsed flags to calls of the Python API."""

import tomllib
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import catchment
from catchment.errors import InputError
from catchment.project import Project, nest

_FLAGS = ("dem", "climate", "outlet", "boundary", "streams", "observed", "state", "start", "end")


def _parse_value(text: str) -> Any:
    """As TOML reads it; a bare word or path is text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def _changes(arguments: Namespace) -> dict[str, Any]:
    changes = {}
    for assignment in arguments.set:
        key, _, value = (part.strip() for part in assignment.partition("="))
        if not key or not value:
            raise InputError(
                f"--set {assignment} should be KEY=VALUE, such as --set soil.texture=loam."
            )
        changes[key] = _parse_value(value)
    flags = {flag: getattr(arguments, flag, None) for flag in _FLAGS}
    return changes | {flag: value for flag, value in flags.items() if value is not None}


def _project(arguments: Namespace) -> Project:
    if arguments.project:
        return Project.from_file(arguments.project, _changes(arguments))
    return Project(**nest(_changes(arguments), {}))


def _how(arguments: Namespace) -> dict[str, Any]:
    names = ("out", "overwrite", "resume", "workers", "scheduler")
    return {name: getattr(arguments, name) for name in names} | {"progress": True}


def _describe_scores(scores: dict[str, float]) -> str:
    return f"log-NSE {scores['log_nse']:.3f}, NSE {scores['nse']:.3f}, bias {scores['bias']:+.0%}"


def _summarise(result: "catchment.Result", folder: Path) -> None:
    summary = result.summary
    means, spinup, scores = summary["means"], summary["spinup"], summary["scores"]
    flow = float(result.daily["streamflow_mm"].mean()) * 365.25
    verdict = "converged" if spinup["converged"] else "not converged"
    print(
        f"{summary['patches']:,} patches ({summary['area_ha']:,.1f} ha), {summary['start']} to "
        f"{summary['end']}, after {spinup['years']} years of spin-up ({verdict})\n"
        f"Precipitation {means['precip']:,.0f}, ET {means['et']:,.0f}, flow {flow:,.0f} mm/y\n"
        f"Peak LAI {means['lai']:.1f}; NPP {means['npp']:,.0f}, aboveground {means['anpp']:,.0f} "
        "gC/m2/y\n"
        f"The budgets close to {max(summary['balance'].values()):.0e} of their throughput"
    )
    if scores:
        print(f"Against the observed flow: {_describe_scores(scores)}")
    print(f"Report: {folder / 'report.html'}")


def _demo(arguments: Namespace) -> None:
    result = catchment.demo(
        arguments.out,
        _changes(arguments),
        overwrite=arguments.overwrite,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        progress=True,
    )
    _summarise(result, arguments.out)
    print(f"The synthetic input files, to copy from: {arguments.out / 'inputs'}")


def _init(arguments: Namespace) -> None:
    project = Project(**nest(_changes(arguments), {}))
    for path in (
        project.dem,
        project.climate.file,
        project.boundary,
        project.streams,
        project.observed,
    ):
        if path and not path.exists():
            raise InputError(f"{path} does not exist. Check the path.")
    out = arguments.out
    path = arguments.project or (out if out.suffix == ".toml" else out / "project.toml")
    print(f"Wrote {catchment.init(project, path, overwrite=arguments.overwrite)}")


def _terrain(arguments: Namespace) -> None:
    terrain = catchment.terrain(
        _project(arguments), arguments.out, overwrite=arguments.overwrite, progress=True
    )
    patches = terrain.patches
    print(
        f"{len(patches.x):,} patches ({len(patches.x) * terrain.grid.cell_size**2 / 1e4:,.1f} ha) "
        f"on {patches.hillslope.max() + 1:,} hillslopes, written to {arguments.out}"
    )


def _run(arguments: Namespace) -> None:
    project = _project(arguments)  # before the model is imported, so that its errors need not wait
    result = catchment.run(project, block_size=arguments.block_size, **_how(arguments))
    _summarise(result, arguments.out)


def _calibrate(arguments: Namespace) -> None:
    fit = catchment.calibrate(
        _project(arguments),
        period=arguments.period,
        validate=arguments.validate,
        samples=arguments.samples,
        method=arguments.method,
        objective=arguments.objective,
        seed=arguments.seed,
        **_how(arguments),
    )
    print(f"The best of {len(fit.samples):,} members:")
    for name, value in fit.summary["best"].items():
        print(f"  {name} = {value:.4g}")
    for period, scores in fit.summary["scores"].items():
        print(f"{period.replace('_', ' ').capitalize()}: {_describe_scores(scores)}")
    print(f"Run it with: catchment run {arguments.out / 'best.toml'}")
    print(f"Report: {arguments.out / 'report.html'}")


def _rooting(arguments: Namespace) -> None:
    names = ("mean_depth", "depth_gradient", "samples", "seed", "allocation", "observed_lai")
    experiment = catchment.rooting(
        _project(arguments), **{name: getattr(arguments, name) for name in names}, **_how(arguments)
    )
    for allocation, optima in experiment.summary["optima"].items():
        print(f"Under {allocation} allocation:")
        for measure, best in optima.items():
            edge = f" (on the edge of {' and '.join(best['on_edge'])})" if best["on_edge"] else ""
            print(
                f"  {measure} is best, {best['value']:.4g}, at a mean depth of "
                f"{best['mean_depth']:.2f} m and a gradient of {best['depth_gradient']:+.2f}{edge}"
            )
    print(f"Report: {arguments.out / 'report.html'}")


def _report(arguments: Namespace) -> None:
    print(f"Report: {catchment.report(arguments.folder)}")


COMMANDS: dict[str, Callable[[Namespace], None]] = {
    "demo": _demo,
    "init": _init,
    "terrain": _terrain,
    "run": _run,
    "calibrate": _calibrate,
    "rooting": _rooting,
    "report": _report,
}
