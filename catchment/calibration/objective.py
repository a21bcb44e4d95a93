"""What a calibration aims for: a weighted mean of scores, each turned so that 1 is perfect."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from catchment.errors import InputError

_SCORES = {
    "lognse": "log_nse",
    "nse": "nse",
    "kge": "kge",
    "bias": "bias",
    "soilmoisture": "soil_moisture_r",
}
_TERM = re.compile(
    r"\s*(\d+\.?\d*|\.\d+)?\s*\*?\s*([a-z][a-z_ -]*?)\s*(?:\*\s*(\d+\.?\d*|\.\d+))?\s*"
)


@dataclass(frozen=True)
class Objective:
    weights: dict[str, float]  # by score, adding up to one

    @classmethod
    def parse(cls, text: str) -> "Objective":
        weights: dict[str, float] = {}
        for term in text.lower().split("+"):
            found = _TERM.fullmatch(term)
            score = _SCORES.get(re.sub(r"[_ -]", "", found[2])) if found else None
            weight = float(found[1] or 1) * float(found[3] or 1) if found else 0
            if not (score and weight):
                raise InputError(
                    f"The objective {text!r} is not understood at {term.strip()!r}. Give log-nse, "
                    "nse, kge, bias or soil-moisture, or a sum such as 'log-nse + 0.3 nse'. Every "
                    "weight is positive: bias is always made small."
                )
            weights[score] = weights.get(score, 0) + weight
        return cls({score: weight / sum(weights.values()) for score, weight in weights.items()})

    def __call__(self, scores: Mapping[str, float]) -> float:
        turned = {**scores, "bias": 1 - abs(scores["bias"])}
        return sum(weight * turned[score] for score, weight in self.weights.items())
