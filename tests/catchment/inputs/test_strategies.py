import numpy as np
import pytest

import catchment


def deeper_uphill(patches):
    return patches["elevation"] / 1000


def test_a_function_sets_the_depths_and_survives_saving(project, tmp_path):
    result = catchment.run(project.updated({"rooting.strategy": deeper_uphill}))
    np.testing.assert_allclose(result.maps["rooting_depth"], result.maps["elevation"] / 1000, 1e-6)
    again = catchment.Project.from_file(result.save(tmp_path) / "project.toml")
    assert catchment.run(again).daily.identical(result.daily)


def test_deeper_roots_reach_more_water(project, result):
    deep = catchment.run(project.updated({"rooting.mean_depth": 2}))
    assert deep.summary["means"]["water_stress"] < 0.5 * result.summary["means"]["water_stress"]


def test_roots_stop_at_the_bottom_of_the_soil(project):
    result = catchment.run(project.updated({"rooting.mean_depth": 2, "soil.depth": 1.5}))
    assert result.maps["rooting_depth"].max() == 1.5
    assert any("Roots stop" in notice for notice in result.summary["notices"])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def depth(p): return 1 / 0", "raised ZeroDivisionError"),
        ("def depth(p): return [1, 2]", r"shape \(2,\)"),
        ("def depth(p): return p.elevation * float('nan')", "returned nan for patch 0"),
        ("def depth(p): return -1", "returned -1.0"),
        ("def other(p): return 1", "no function called depth"),
        ("def depth(p:", "failed to load: SyntaxError"),
    ],
)
def test_a_bad_strategy_is_named(project, tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(catchment.InputError, match=rf"mine\.py.*{message}"):
        catchment.run(project.updated({"rooting.strategy": f"{tmp_path}/mine.py:depth"}))
