"""Spin up and simulate a catchment."""

from argparse import ArgumentParser, Namespace

import catchment
from catchment.cli.flags import add_compute, add_inputs, add_settings, how_to_run, project_of
from catchment.cli.printing import summarise


def add_flags(command: ArgumentParser) -> None:
    add_inputs(command)
    add_settings(command, "results")
    add_compute(command)
    command.add_argument("--block-size", type=int, metavar="N", help="patches in each dask task")
    command.add_argument(
        "--resume", action="store_true", help="continue an interrupted run in --out"
    )


def run(arguments: Namespace) -> None:
    project = project_of(arguments)  # first, so that its errors need not wait for the model
    result = catchment.run(project, block_size=arguments.block_size, **how_to_run(arguments))
    summarise(result, arguments.out)
