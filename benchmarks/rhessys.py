"""Andrews W8 under RHESSys and under this model, in turns, on one core and with growth on.

Give the path of a RHESSys binary. Without one, its stated cost is used.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

import pandas as pd
from sites import DATA, W8, timed

import catchment

STATED_NS = {"routed": 18_100, "topmodel": 20_100}  # RHESSys 7.4, gcc -O3
RHESSYS_PATCHES = 247
START, END, BRIEF_END = map(pd.Timestamp, ("1988-10-01", "2000-10-01", "1988-10-02"))
ROUNDS = 5
_FLAGS = (
    "-t tecfiles/tec.test -w worldfiles/w8TC.world -whdr worldfiles/w8TC.hdr -pre OUT "
    "-s 0.355794 651.390265 -sv 0.355794 651.390265 -svalt 1.083102 1.193924 "
    "-gw 0.116316 0.916922 -b -g"
)


def theirs(binary, scheme, folder):
    """ns a patch-day, less a run of one day, and megabytes. Under TOPMODEL it crashes at exit."""

    def until(end):
        dates = f"-st {START:%Y %m %d} 1 -ed {end:%Y %m %d} 1"
        routing = "-r flowtables/w8TC.flow" * (scheme == "routed")
        return timed([binary, *f"{_FLAGS} {dates} {routing}".split()], folder)

    start_up, (seconds, megabytes, _) = until(BRIEF_END)[0], until(END)
    written = (folder / "OUT_basin.daily").read_text("utf-8").splitlines()
    if len(written) < 2 or written[-1].split()[2] != str(END.year):
        sys.exit("RHESSys stopped before the end of the period.")
    return 1e9 * (seconds - start_up) / (RHESSYS_PATCHES * (END - BRIEF_END).days), megabytes


def ours(scheme, folder):
    """The same, with the budgets and all the recording, but without reading, spin-up or writing."""
    period = {"start": START.date(), "end": (END - pd.Timedelta(days=1)).date()}
    project = W8.updated(period | {"lateral.scheme": scheme})
    file = catchment.init(project, folder / "project.toml", overwrite=True)
    flags = ["--workers", "1", "--out", folder / "out", "--overwrite"]
    seconds, megabytes, status = timed([sys.executable, "-m", "catchment", "run", file, *flags])
    if status:
        sys.exit("catchment run failed.")
    summary = json.loads((folder / "out/summary.json").read_text("utf-8"))
    return (
        1e9 * summary["seconds"]["simulate"] / (summary["patches"] * summary["days"]),
        megabytes,
        seconds,
    )


def main(binary=None):
    if binary is None:
        print(
            "No binary was given, so RHESSys's cost is the stated one, and was not measured here."
        )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "project")
        shutil.copytree(DATA / "andrews/rhessys-project", folder, copy_function=shutil.copyfile)
        for path in (folder, *folder.glob("*/")):
            path.chmod(0o755)
        for scheme, stated in STATED_NS.items():
            rounds = []
            for _ in range(ROUNDS):
                other = (
                    theirs(Path(binary).resolve(), scheme, folder)
                    if binary
                    else (stated, float("nan"))
                )
                rounds.append((*other, *ours(scheme, folder)))
            slow, their_memory, fast, memory, seconds = map(median, zip(*rounds, strict=True))
            ratios = sorted(each[0] / each[2] for each in rounds)
            print(
                f"{scheme}: RHESSys {slow:,.0f} ns" + f", {their_memory:.0f} MB" * bool(binary)
                + f"; here {fast:.0f} ns, {memory:.0f} MB, {seconds:.1f} s for the whole command; "
                f"{median(ratios):.0f} times as fast ({ratios[0]:.0f} to {ratios[-1]:.0f})",
                flush=True,
            )  # fmt: skip


if __name__ == "__main__":
    main(*sys.argv[1:])
