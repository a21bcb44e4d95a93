"""Write a commented project file from the flags."""

from argparse import ArgumentParser, Namespace

import catchment
from catchment.cli.flags import add_inputs, add_settings, project_of
from catchment.errors import InputError


def add_flags(command: ArgumentParser) -> None:
    add_inputs(command, "the file to write (default: project.toml in --out)")
    add_settings(command, ".")


def run(arguments: Namespace) -> None:
    project = project_of(Namespace(**vars(arguments) | {"project": None}))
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
