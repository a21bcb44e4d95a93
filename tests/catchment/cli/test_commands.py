import json
import subprocess
import sys

import geopandas
import pytest

from catchment.cli import main
from catchment.engine import budgets


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder. Returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def flags(inputs):
    return (
        *("--dem", inputs.dem, "--climate", inputs.climate, "--outlet", *inputs.outlet),
        *("--end", "2001-12-31", "--set", "spinup.years=0", "--set", "terrain.cell_size=30"),
    )


def test_the_demo_runs_and_its_inputs_can_be_copied(command, tmp_path):
    status, output, errors = command("demo", "--end", "2002-12-31", "--set", "terrain.cell_size=30")
    assert status == 0
    assert "(converged)" in output
    assert "synthetic" in errors
    assert "Synthetic data" in (tmp_path / "demo/report.html").read_text()
    (tmp_path / "demo/inputs").rename(tmp_path / "mine")
    assert command("run", "mine/project.toml")[0] == 0
    assert (tmp_path / "results/daily.csv").read_text() == (tmp_path / "demo/daily.csv").read_text()


def test_init_then_run_then_report(command, flags, tmp_path):
    assert command("init", *flags)[0] == 0
    assert command("init", *flags)[0] == 2
    assert command("run", "project.toml", "--end", "2001-01-31", "--out", "january")[0] == 0
    assert json.loads((tmp_path / "january/summary.json").read_text())["days"] == 31
    page = tmp_path / "january/report.html"
    page.unlink()
    assert command("report", "january")[0] == 0
    assert "2001-01-31" in page.read_text()


def test_terrain_needs_no_climate(command, inputs, tmp_path):
    assert command("terrain", "--dem", inputs.dem, "--outlet", *inputs.outlet)[0] == 0
    names = ["filled", "angle", "slope", "specific_area", "wetness_index", "hillslopes"]
    assert all((tmp_path / f"terrain/{name}.tif").is_file() for name in names)
    assert geopandas.read_file("terrain/catchment.gpkg").area.sum() == pytest.approx(13e4, rel=0.1)


@pytest.mark.parametrize(
    ("mistake", "named"),
    [
        (("--dem", "nowhere.tif"), "nowhere.tif"),
        (("--climate", "nowhere.csv"), "nowhere.csv"),
        (("--climate", "dry.csv"), "precip_mm"),
        (("--observed", "nowhere.csv"), "nowhere.csv"),
        (("--boundary", "nowhere.gpkg"), "nowhere.gpkg"),
        (("--outlet", 1000, 2000), "outlet"),
        (("--set", "lateral.ksta=3"), "lateral.ksat"),
        (("--set", "lateral.m"), "KEY=VALUE"),
        (("--set", "vegetation.lai=dynamc"), "dynamc"),
        (("--set", "rooting.strategy=wet"), "wetness"),
        (("--start", "1900-01-01"), "2001-01-01"),
        (("--workers", 0), "--workers"),
        (("--block-size", 0), "--block-size"),
        (("--scheduler", "thread"), "threads or processes"),
        (("--state", "dry.csv"), "state.nc"),
        (("--set", "output.daily_maps=moisture"), "soil_moisture"),
        (("--set", "points.plot=[1,2]"), "The point plot"),
        (("--set", "gauges.weir=[1,2]"), "The gauge weir"),
        (("--set", "zones.peak.elevation=[4000,5000]"), "holds no patch"),
        (("--set", "scenario.start=2050-01-01"), "scenario.start"),
        (("--out", "dry.csv"), "not a folder"),
        (("--dme", "x"), "--dme"),
        (("nowhere.toml",), "nowhere.toml"),
        (("dry.csv",), "not valid TOML"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(command, flags, tmp_path, mistake, named):
    (tmp_path / "dry.csv").write_text("date,tmax_c,tmin_c\n2001-01-01,5,1\n")
    status, output, errors = command("run", *flags, *mistake)
    messages = [line for line in errors.splitlines() if not line.startswith("Compiling")]
    assert (status, output, len(messages)) == (2, "", 1)
    assert named in messages[0]
    assert [path.name for path in tmp_path.iterdir()] == ["dry.csv"]


def test_a_result_is_replaced_only_on_request(command, flags, tmp_path):
    command("run", *flags)
    first = (tmp_path / "results/daily.csv").read_text()
    wetter = (*flags, "--set", "climate.precip_multiplier=2")
    status, _, errors = command("run", *wetter)
    assert (status, "--overwrite" in errors) == (2, True)
    assert (tmp_path / "results/daily.csv").read_text() == first
    assert command("run", *wetter, "--overwrite")[0] == 0
    assert (tmp_path / "results/daily.csv").read_text() != first


def test_a_failed_run_exits_with_1_and_leaves_no_result(command, flags, tmp_path, monkeypatch):
    monkeypatch.setattr(budgets, "TOLERANCE", 0.0)
    status, _, errors = command("run", *flags)
    assert (status, "budget did not close" in errors) == (1, True)
    assert not (tmp_path / "results/summary.json").exists()


def test_a_second_start_compiles_nothing(command, flags):
    command("run", *flags)
    arguments = [sys.executable, "-m", "catchment", "run", *map(str, flags), "--overwrite"]
    second = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert "Simulation" in second.stderr
    assert "Compiling" not in second.stderr
