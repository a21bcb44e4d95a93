"""Find the leaves, roots and wood that win in competition under a rainfall regime."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import catchment
from catchment.cli.flags import add_out, add_set, changed_settings
from catchment.errors import InputError


def add_rain(command: ArgumentParser, rainfall_help: str) -> None:
    add = command.add_argument
    add("--rainfall", type=float, metavar="MM", help=rainfall_help)
    add("--frequency", type=float, metavar="PER_DAY", help="storms a day, such as 0.3")
    add("--climate", type=Path, metavar="F", help="a daily climate file to fit the storms to")
    add("--start", metavar="DATE", help="its first day to use, as YYYY-MM-DD")
    add("--end", metavar="DATE", help="its last day to use")
    add("--json", action="store_true", help="print the summary as JSON")


def add_flags(command: ArgumentParser) -> None:
    add_rain(command, "in a year")
    add, steps = command.add_argument, ("LO", "HI", "N")
    add("--co2", default="baseline", metavar="NAME",
        help="baseline (default), elevated, water-use-only or photosynthesis-only")  # fmt: skip
    add(
        "--sweep", action="store_true", help="solve many regimes, into --out (default: competition)"
    )
    add("--rainfalls", nargs=3, type=float, metavar=steps, help="to sweep (default: 600 1600 41)")
    add("--frequencies", nargs=3, type=float, metavar=steps, help="to sweep (default: 0.025 1 40)")
    add_set(command, "forest.rooting_depth=1.2")
    add_out(command, None)


def _values(flag: str, steps: list[float] | None, single: float | None) -> Any:
    if steps is None:
        return single
    low, high, count = steps
    if single is not None:
        raise InputError(f"{flag} gives a range, and one value was given as well. Drop one.")
    if not (low < high and count.is_integer() and 2 <= count <= 10_000):
        raise InputError(f"{flag} takes LO HI N, with LO below HI and N a count from 2 to 10,000.")
    return [low + (high - low) * step / (count - 1) for step in range(int(count))]


def run(arguments: Namespace) -> None:
    sweep = bool(arguments.sweep or arguments.rainfalls or arguments.frequencies)
    out = arguments.out or (Path("competition") if sweep else None)
    summary = catchment.competition(
        _values("--rainfalls", arguments.rainfalls, arguments.rainfall),
        _values("--frequencies", arguments.frequencies, arguments.frequency),
        co2=arguments.co2,
        sweep=sweep,
        settings=changed_settings(arguments),
        out=out,
        overwrite=arguments.overwrite,
        progress=True,
    ).summary
    if arguments.json:
        print(json.dumps(summary, indent=2, allow_nan=False))
        return
    # A line is left out if a figure in it does not exist.
    for line in _SWEEP if sweep else _REGIME:
        if all(value is not None for name, value in summary.items() if f"{{{name}:" in line):
            print(line.format_map(summary))
    if out:
        print(f"Report: {out / 'report.html'}")


_REGIME = (
    "{rainfall:,.0f} mm/y in {frequency:.3g} storms a day, CO2 {co2}: the canopy is {status}",
    "LAI {lai:.2f}, root area index {root_area_index:.2f}; water is ample {q:.0%} of the season",
    "NPP: leaves {leaf_npp:.0f}, wood {wood_npp:.0f}, fine roots {root_npp:.0f} gC/m2/y",
    "Storage {storage_kgc_m2:.1f} kgC/m2",
    "Without competition: LAI {optimum_lai:.2f}, root area index {optimum_root_area_index:.2f}, "
    "storage {optimum_storage_kgc_m2:.1f} kgC/m2",
    "From baseline to elevated CO2, storage changes by {sink_kgc_m2:+.1f} kgC/m2",
)
_SWEEP = (
    "{closed_regimes:,} of {regimes:,} regimes have a closed canopy",
    "0.1 and 0.5 storms a day swap rank at {wood_crossover:,.0f} mm/y for leaves and wood",
    "0.1 and 0.5 storms a day swap rank at {root_crossover:,.0f} mm/y for fine roots",
    "Elevated CO2 stores {least_sink_kgc_m2:.1f} to {greatest_sink_kgc_m2:.1f} kgC/m2 more",
    "The time freed from water limitation explains that with R2 = {sink_r2:.3f}",
)
