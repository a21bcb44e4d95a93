"""WS18 with its rain halved: who dies where and of what, and what the theory's maps cost."""

from time import perf_counter
from unittest.mock import patch

from sites import WS18

import catchment
from catchment.outputs import assembly

HALVED = WS18.updated({"start": "1976-01-01", "scenario.precip_factor": 0.5})


def by_place(result, name):
    maps = result.maps
    places = {"ridges": maps["wetness_index"] < 4, "hollows": maps["wetness_index"] > 6}
    average = "median" if name == "mortality_return_period" else "mean"
    found = {k: getattr(maps[name].where(x), average)().item() for k, x in places.items()}
    print(f"  {name}: " + ", ".join(f"{place} {x:.3g}" for place, x in found.items()), flush=True)


def timed_maps(*arguments, function=assembly.map_theory):
    began = perf_counter()
    maps = function(*arguments)
    print(f"  The theory's maps took {perf_counter() - began:.2f} s")
    return maps


def main():
    for stomata in ("isohydric", "anisohydric"):
        for rain, project in (("usual", HALVED.updated({"scenario": {}})), ("halved", HALVED)):
            print(f"{stomata}, {rain} rain")
            project = project.updated({"vegetation.stomata": stomata})
            dying = {"vegetation.drought_mortality": True, "output.theory_maps": False}
            result = catchment.run(project.updated(dying))
            worst = max(x["worst_patch_error"] for x in result.summary["budgets"].values())
            print(f"  Budgets close to {worst:.0e}")
            for name in ("hydraulic_deaths", "starvation_deaths", "lai"):
                by_place(result, name)
            with patch.object(assembly, "map_theory", timed_maps):
                began, result = perf_counter(), catchment.run(project)
            print(f"  The whole run took {perf_counter() - began:.1f} s")
            for name in ("lai", *assembly.THEORY_MAPS):
                by_place(result, name)


if __name__ == "__main__":
    main()
