"""The cost of a patch-day, whether the loops vectorise, and the WS18 command from end to end."""

import importlib
import pkgutil
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from sites import WS18, cost

import catchment
import catchment.lateral
import patches
from patches.kernel.tiles import new_tiles
from patches.parameters.records import pack
from patches.weather.station import DAY

RHESSYS_NS = 18_100  # RHESSys 7.4, gcc -O3, on one core of this kind of machine


def processes():
    for package in (patches, catchment.lateral):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for function in vars(importlib.import_module(found.name)).values():
                if getattr(function, "__name__", "").endswith("_tile"):
                    yield function


def vector_width(process):
    """The patches that one instruction writes, as the compiler's own output shows."""
    process(new_tiles(1)[0], np.zeros(1, DAY)[0], pack(WS18.parameters, 35)[0])
    code = process.inspect_llvm(process.signatures[0])
    if "store double" in code:
        return 1
    return max(map(int, re.findall(r"store <(\d+) x double>", code)))


def time_command():
    with tempfile.TemporaryDirectory() as folder:
        project = catchment.init(WS18, Path(folder, "project.toml"))
        command = [sys.executable, "-m", "catchment", "run", project, "--out", Path(folder, "out")]
        began = time.perf_counter()
        errors = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        return time.perf_counter() - began, "Compiling" in errors


def main():
    one_core = min(cost(catchment.run(WS18, workers=1)) for _ in range(3))
    print(f"One core: {one_core:.0f} ns per patch-day, 1/{RHESSYS_NS / one_core:.0f} of RHESSys's")
    seconds, compiled = time_command()
    print(f"WS18, 65 years and spin-up: {seconds:.1f} s; compiled anything: {compiled}")
    widths = {process.__name__: vector_width(process) for process in processes()}
    scalar = [name for name, width in widths.items() if width == 1]
    print(f"Vectorised: {len(widths) - len(scalar)} of {len(widths)} processes, ", end="")
    print(f"{max(widths.values())} patches at a time. Scalar: {', '.join(scalar) or 'none'}")


if __name__ == "__main__":
    main()
