"""Every allocation scheme against the forest plots of ForC, and the fit of `stand-age` to them.

The plots have no daily weather, so each climate gets synthetic years with its mean temperature and
rain. A stand is regrown there from bare ground, and read at each plot's age.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.stats import spearmanr
from sites import DATA

import catchment
from patches.allocation.stand_age import shares_by_age
from patches.parameters.allocation import Allocation

TISSUES = ("leaf", "wood", "fine_root")
SHARES = [f"{tissue}_share" for tissue in TISSUES]
OTHERS = ("constant", "functional-balance", "orchidee", "allometric", "maiden", "competitive")
FITTED = ("leaf_odds", "leaf_warmth", "wood_odds", "wood_warmth", "wood_decline")
TYPES = {"2TEN": "evergreen-needleleaf", "2TEB": "evergreen-broadleaf"}  # the rest are deciduous
OLDEST = 200  # years of regrowth, at which older plots are read too
WEATHER_YEARS = 10


def read_plots():
    plots = pd.read_csv(DATA / "npp_allocation.csv").dropna(
        subset=["mat_c", "map_mm", "stand_age_y"]
    )
    grown = plots[[f"{tissue}_npp" for tissue in TISSUES]].to_numpy()
    plots[SHARES] = grown / grown.sum(axis=1, keepdims=True)
    plots["type"] = plots["vegetation"].map(TYPES).fillna("deciduous-broadleaf")
    plots["age"] = plots["stand_age_y"].clip(1, OLDEST).round().astype(int)
    # Plots within a degree of each other are left out of a fit together.
    places = plots.groupby([plots["lat"].round(), plots["lon"].round()]).ngroup()
    return plots.assign(place=places).reset_index(drop=True)


def synthetic_weather(latitude, temperature, rain):
    """Seasons widen with latitude and with cold. Rain falls evenly through the year."""
    rng = np.random.default_rng(0)
    dates = pd.date_range("2001-01-01", f"{2000 + WEATHER_YEARS}-12-31", name="date")
    swing = min(0.22 * abs(latitude), 9) + 0.9 * max(9 - temperature, 0)
    summer = np.sign(latitude) * np.cos(2 * np.pi * (dates.day_of_year - 200) / 365.25)
    mean = temperature + swing * summer + rng.normal(0, 0.5 + swing / 5, len(dates))
    wet = rng.random(len(dates)) < np.clip(0.2 + rain / 7000, 0, 0.7)
    precip = wet * rng.exponential(size=len(dates))
    half_range = np.where(wet, 3.5, 6)
    columns = {"tmax_c": mean + half_range, "tmin_c": mean - half_range}
    return pd.DataFrame(columns | {"precip_mm": precip * rain / 365.25 / precip.mean()}, dates)


def regrow(plots, folder, schemes, settings=lambda place: {}):
    """Each scheme's stand at each plot's age: the mean of that year and up to nine before it."""
    found = []
    for key, alike in plots.groupby(["lat", "mat_c", "map_mm", "type", "place"]):
        latitude, temperature, rain, kind, place = key
        synthetic_weather(latitude, temperature, rain).round(2).to_csv(folder / "weather.csv")
        project = catchment.Project(
            climate=folder / "weather.csv",
            terrain={"latitude": latitude},
            vegetation={"type": kind},
            allocation=settings(place),
            spinup={"years": 40},
        )
        grown = catchment.compare(
            project, allocation=schemes, years=int(alike["age"].max()), workers=1
        )
        for plot, age in alike["age"].items():
            years = grown.by_age[grown.by_age["age"].between(age - min(9, age // 5), age)]
            found.append(years.groupby("allocation").mean().assign(plot=plot))
    table = pd.concat(found).reset_index().set_index(["allocation", "plot"]).sort_index()
    growth = table[[f"{tissue}_npp" for tissue in TISSUES]].to_numpy()
    table[SHARES] = growth / np.maximum(growth.sum(axis=1, keepdims=True), 1e-30)
    return table


def fit(plots, stands):
    """Least squares on the three shares, with the height and the LAI that the model grew."""

    def misfit(values):
        allocation = Allocation(**dict(zip(FITTED, values, strict=True)))
        shares = shares_by_age(
            plots["age"], stands["height"], stands["lai"], plots["mat_c"], allocation
        )
        return np.concatenate([shares[x] - plots[f"{x}_share"] for x in TISSUES])

    return dict(
        zip(FITTED, least_squares(misfit, np.zeros(len(FITTED))).x.round(2).tolist(), strict=True)
    )


def describe(name, plots, shares):
    """Xia's trends are of unmanaged stands of known age outside the tropics, and so are these."""
    errors = (shares[SHARES] - plots[SHARES]).abs().mean()
    dated = (plots["managed"] == 0) & (plots["stand_age_y"] < 999) & (plots["lat"].abs() > 23.5)
    dated &= plots["stand_age_y"] >= 10
    trends = [spearmanr(plots["stand_age_y"][dated], shares[x][dated].round(6))[0] for x in SHARES]
    print(
        f"| {name} | " + " | ".join(f"{x:.3f}" for x in errors) + " | "
        + " | ".join(f"{x:+.2f}" for x in trends) + f" | {len(plots)} and {dated.sum()} plots |"
    )  # fmt: skip


def main():
    plots = read_plots()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        others = regrow(plots, folder, OTHERS)
        stands = others.loc["constant"]
        without = {place: plots["place"] != place for place in plots["place"].unique()}
        fits = {place: fit(plots[rest], stands[rest]) for place, rest in without.items()}
        print("Fitted to all:", fit(plots, stands), f"\nand without each of {len(fits)} places:")
        print(pd.DataFrame(fits).T.agg(["min", "max"]), flush=True)
        left_out = regrow(plots, folder, ["stand-age"], fits.get)
    describe("observed", plots, plots)
    means = pd.DataFrame([plots[SHARES][without[place]].mean() for place in plots["place"]])
    describe("the other places' mean", plots, means)
    for scheme in OTHERS:
        describe(scheme, plots, others.loc[scheme])
    describe("stand-age, left out", plots, left_out.loc["stand-age"])
    print("Stands that did not grow:", (others["npp"] < 1).groupby("allocation").sum().to_dict())


if __name__ == "__main__":
    main()
