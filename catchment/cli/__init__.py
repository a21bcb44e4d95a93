"""The `catchment` command: a thin layer over the Python API."""

import sys
from collections.abc import Sequence

from catchment.cli.arguments import build_parser
from catchment.errors import InputError, RunError


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 when done, 2 for bad input and 1 for a failed run."""
    arguments = build_parser().parse_args(argv)
    try:
        from catchment.cli.commands import COMMANDS

        COMMANDS[arguments.command](arguments)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except RunError as error:
        print(f"The run failed. {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        advice = " Add --resume to continue." if hasattr(arguments, "resume") else ""
        print(f"Interrupted.{advice}", file=sys.stderr)
        return 130
    return 0
