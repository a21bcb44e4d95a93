"""Daily GPP against two towers: fitted on the first half of each record, scored on the second."""

from sites import BORDEN, PUECHABON

import catchment
from catchment.cli.printing import describe_scores

HALVES = {
    "Puechabon": (PUECHABON, ("2007-01-01", "2010-12-31"), ("2011-01-01", "2014-12-31")),
    "Borden": (BORDEN, ("2009-01-01", "2014-12-31"), ("2015-01-01", "2020-12-31")),
}


def scored(project, period):
    start, end = period
    result = catchment.stand(project.updated({"start": start, "end": end}))
    return describe_scores(result.summary["scores"])


def main():
    for name, (project, first, second) in HALVES.items():
        print(f"{name}, unfitted. First half: {scored(project, first)}")
        print(f"{name}, unfitted. Second half: {scored(project, second)}")
        fit = catchment.calibrate(project, first, method="optimize", samples=600)
        print(f"{name}, fitted in {fit.summary['seconds']['members']:.0f} s: {fit.summary['best']}")
        print(f"{name}, fitted. First half: {scored(fit.best, first)}")
        print(f"{name}, fitted. Second half: {scored(fit.best, second)}", flush=True)


if __name__ == "__main__":
    main()
