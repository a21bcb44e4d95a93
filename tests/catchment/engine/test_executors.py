"""The same bits, however the work is shared out."""

import json
import os
import socket
import subprocess
import sys
import time

import pytest
import xarray as xr
from distributed import Client

import catchment
from catchment.engine import executors
from catchment.engine.model import Model


@pytest.fixture(scope="module")
def both(project, inputs):
    """Each scheme's project and its result on one thread."""
    changes = {"terrain.cell_size": 6, "spinup.years": 2, "gauges.weir": inputs.outlet}
    projects = [project.updated(changes | {"lateral.scheme": s}) for s in ("topmodel", "routed")]
    return [(each, catchment.run(each, workers=1)) for each in projects]


def assert_same(result, expected):
    for part in ("daily", "maps", "yearly", "state", "gauges"):
        xr.testing.assert_identical(getattr(result, part), getattr(expected, part))


@pytest.mark.parametrize(
    "sharing",
    [{"workers": 2}, {"block_size": 1}, {"block_size": 10**6}, {"scheduler": "processes"}],
    ids=str,
)
def test_workers_and_blocks_change_nothing(both, sharing):
    for project, expected in both:
        assert_same(catchment.run(project, **sharing), expected)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address on loopback, and its two workers, each in a folder of its own."""
    started = []

    def start(name, *arguments):
        (tmp_path / name).mkdir()
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += ["--dashboard-address", "127.0.0.1:0"]
        started.append(subprocess.Popen(command, cwd=tmp_path / name, stderr=subprocess.DEVNULL))

    try:
        notice = tmp_path / "scheduler.json"
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", notice)
        deadline = time.monotonic() + 120
        while not (notice.exists() and notice.read_text().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        address = json.loads(notice.read_text())["address"]
        for name in ("one", "two"):
            start(name, "worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_even_when_a_worker_is_killed(both, cluster, monkeypatch):
    address, workers = cluster
    with Client(address) as client:  # found without being named
        assert_same(catchment.run(both[0][0]), both[0][1])
        assert all(client.run(lambda: "catchment.engine.kernel" in sys.modules).values())

    advance, years = Model.advance, []

    def advance_and_kill(model, *arguments):
        years.append(None)
        if len(years) == 4:  # the one that holds the most of three years' work
            client = model.executor.client
            held = client.has_what()
            victim = client.run(os.getpid)[max(held, key=lambda worker: len(held[worker]))]
            next(worker for worker in workers if worker.pid == victim).kill()
        return advance(model, *arguments)

    monkeypatch.setattr(Model, "advance", advance_and_kill)
    assert_same(catchment.run(both[1][0], scheduler=address), both[1][1])
    assert sorted(worker.poll() is None for worker in workers) == [False, True]


def test_a_scheduler_that_is_not_there_is_named(project, monkeypatch):
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(catchment.InputError, match=f"No dask scheduler answers at {address}"):
            catchment.run(project, scheduler=address)
