"""How well simulated streamflow matches the observed."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def nash_sutcliffe(simulated: Floats, observed: Floats) -> float:
    return float(1 - np.mean((simulated - observed) ** 2) / np.var(observed))


def correlation(simulated: Floats, observed: Floats) -> float:
    """Pearson's r, or 0 if either is constant. It avoids BLAS, whose sums depend on its threads."""
    spread = simulated.std() * observed.std()
    covariance = np.mean((simulated - simulated.mean()) * (observed - observed.mean()))
    return float(covariance / spread) if spread else 0.0


def flow_scores(simulated: Floats, observed: Floats) -> dict[str, float]:
    """Scores over the days that were observed; none if those days do not vary."""
    seen = ~np.isnan(observed)
    simulated, observed = simulated[seen], observed[seen]
    if len(observed) < 2 or np.ptp(observed) == 0:
        return {}
    offset = observed.mean() / 100
    ratio = simulated.mean() / observed.mean()
    misses = (
        np.array([correlation(simulated, observed), simulated.std() / observed.std(), ratio]) - 1
    )
    return {
        "nse": nash_sutcliffe(simulated, observed),
        "log_nse": nash_sutcliffe(np.log(simulated + offset), np.log(observed + offset)),
        "kge": float(1 - np.linalg.norm(misses)),  # Gupta et al. (2009)
        "bias": float(ratio - 1),
        "days": len(observed),
    }
