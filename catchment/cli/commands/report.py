"""Redraw the report of a result."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import catchment


def add_flags(command: ArgumentParser) -> None:
    command.add_argument("folder", type=Path, metavar="DIR", help="a folder that a command wrote")


def run(arguments: Namespace) -> None:
    print(f"Report: {catchment.report(arguments.folder)}")
