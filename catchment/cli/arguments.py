"""The commands' flags."""

import argparse
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"Error: {message}. See `{self.prog} --help`.\n")


def _add_inputs(command: argparse.ArgumentParser, project_help: str) -> None:
    add = command.add_argument
    add("project", nargs="?", type=Path, metavar="PROJECT.toml", help=project_help)
    add("--dem", type=Path, metavar="F", help="elevation raster")
    add("--climate", type=Path, metavar="F", help="daily date, tmax_c, tmin_c and precip_mm")
    add("--outlet", nargs=2, type=float, metavar=("X", "Y"), help="in the DEM's coordinates")
    add("--boundary", type=Path, metavar="F", help="the catchment's outline, in any CRS")
    add("--streams", type=Path, metavar="F", help="mapped streams to burn into the DEM")
    add("--state", type=Path, metavar="F", help="another run's state.nc, to start from")
    add("--observed", type=Path, metavar="F", help="daily streamflow to score the run against")


def _add_settings(command: argparse.ArgumentParser, out: str) -> None:
    add = command.add_argument
    add("--start", metavar="DATE", help="first day, as YYYY-MM-DD")
    add("--end", metavar="DATE", help="last day")
    add("--set", action="append", default=[], metavar="KEY=VALUE",
        help="a setting, such as soil.texture=loam; repeatable")  # fmt: skip
    add(
        "--out",
        type=Path,
        default=Path(out),
        metavar="DIR",
        help=f"where to write (default: {out})",
    )
    add("--overwrite", action="store_true", help="replace what an earlier command wrote there")


def _add_compute(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--workers", type=int, metavar="N", help="threads or processes (default: one to a core)")
    add("--scheduler", metavar="ADDRESS",
        help="a dask scheduler's address, or threads (default) or processes")  # fmt: skip


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="catchment",
        description="Water, carbon and nitrogen on every patch of a catchment, from a DEM and a "
        "daily climate file. Start with `catchment demo`.",
    )
    parser.add_argument("--version", action="version", version=version("catchment-ecohydrology"))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, job: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=job, description=job, allow_abbrev=False)

    overridden = "a project file, which the flags override"
    demo = command("demo", "Write a synthetic catchment's input files, run it and report on it")
    _add_settings(demo, "demo")
    _add_compute(demo)

    init = command("init", "Write a commented project file from the flags")
    _add_inputs(init, "the file to write (default: project.toml in --out)")
    _add_settings(init, ".")

    terrain = command("terrain", "Derive the terrain rasters and the catchment's outline")
    _add_inputs(terrain, overridden)
    _add_settings(terrain, "terrain")

    run = command("run", "Spin up and simulate a catchment")
    _add_inputs(run, overridden)
    _add_settings(run, "results")
    _add_compute(run)
    run.add_argument("--block-size", type=int, metavar="N", help="patches in each dask task")
    run.add_argument("--resume", action="store_true", help="continue an interrupted run in --out")

    calibrate = command("calibrate", "Fit settings to observed streamflow")
    _add_inputs(calibrate, overridden)
    _add_settings(calibrate, "calibration")
    _add_compute(calibrate)
    add = calibrate.add_argument
    add("--period", nargs=2, metavar=("A", "B"), help="first and last day to fit")
    add("--validate", nargs=2, metavar=("A", "B"), help="first and last day to test the fit on")
    add("--samples", type=int, metavar="N", help="most members to run (default: 3000)")
    add("--method", metavar="NAME", help="monte-carlo (default) or optimize")
    add("--objective", metavar="NAME", help="log-nse, nse, kge, bias, or a weighted sum of them")
    add("--seed", type=int, metavar="N")
    add("--resume", action="store_true", help="continue an interrupted calibration in --out")

    rooting = command("rooting", "Find the rooting depths that are best for the catchment")
    _add_inputs(rooting, overridden)
    _add_settings(rooting, "rooting")
    _add_compute(rooting)
    add, steps = rooting.add_argument, ("LO", "HI", "N")
    add("--mean-depth", nargs=3, type=float, metavar=steps, help="metres (default: 0.2 2.2 11)")
    add("--depth-gradient", nargs=3, type=float, metavar=steps,
        help="metres per unit of wetness index (default: -0.3 0.3 7)")  # fmt: skip
    add("--samples", type=int, metavar="N", help="sample those ranges, in place of the grid")
    add("--seed", type=int, metavar="N")
    add(
        "--allocation",
        action="append",
        metavar="NAME",
        help="constant or root-depth (default: both)",
    )
    add("--observed-lai", type=Path, metavar="RASTER", help="to measure each member's LAI against")
    add("--resume", action="store_true", help="continue an interrupted experiment in --out")

    report = command("report", "Redraw the report of a result")
    report.add_argument("folder", type=Path, metavar="DIR", help="a folder that a command wrote")
    return parser
