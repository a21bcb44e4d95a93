"""Redraw the README's picture."""

import tempfile
from pathlib import Path

import catchment
from catchment import plots

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        figure = plots.maps(catchment.demo(folder), "wetness_index", "lai", "npp")
        figure.savefig(Path(__file__).parent / "figures/demo.png", dpi=80)
