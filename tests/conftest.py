from pathlib import Path

import pytest
from hypothesis import Phase, settings

# Seeded, and with no deadline because a first call may compile.
# Shrinking a failure of a whole-model test would outlast the time that CI has.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    phases=(Phase.explicit, Phase.generate),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of measurements and reference outputs that lies beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the reference data in ../shared")
    return folder
