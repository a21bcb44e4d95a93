"""What several commands print when they are done."""

from pathlib import Path

import catchment


def describe_scores(scores: dict[str, float]) -> str:
    return f"log-NSE {scores['log_nse']:.3f}, NSE {scores['nse']:.3f}, bias {scores['bias']:+.0%}"


def summarise(result: "catchment.Result", folder: Path) -> None:
    summary = result.summary
    means, spinup, scores = summary["means"], summary["spinup"], summary["scores"]
    flow = float(result.daily["streamflow_mm"].mean()) * 365.25
    verdict = "converged" if spinup["converged"] else "not converged"
    print(
        f"{summary['patches']:,} patches ({summary['area_ha']:,.1f} ha), {summary['start']} to "
        f"{summary['end']}, after {spinup['years']} years of spin-up ({verdict})\n"
        f"Precipitation {means['precip']:,.0f}, ET {means['et']:,.0f}, flow {flow:,.0f} mm/y\n"
        f"Peak LAI {means['lai']:.1f}; NPP {means['npp']:,.0f}, aboveground {means['anpp']:,.0f} "
        "gC/m2/y\n"
        f"The budgets close to {max(summary['balance'].values()):.0e} of their throughput"
    )
    if scores:
        print(f"Against the observed flow: {describe_scores(scores)}")
    print(f"Report: {folder / 'report.html'}")
