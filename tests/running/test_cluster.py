"""A real Dask cluster of worker processes, on loopback."""

import logging
import os
import shutil
import signal

import numpy as np
import pytest
from distributed import Client, LocalCluster

import multiax as mx
from support import ROOT, STEEL, TESTS, read_rows
from workloads import unit_cases

pytestmark = pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::DeprecationWarning:distributed"
)


@pytest.fixture(scope="module")
def client():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, silence_logs=logging.CRITICAL, **options
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_the_same_numbers_also_when_a_worker_is_killed(client):
    model = mx.Superposition(*unit_cases(12_000))
    victims = list(client.run(os.getpid).values())[:1]

    def kill_one(done, total):
        if victims and done > total / 5:
            os.kill(victims.pop(), signal.SIGKILL)

    remote = mx.assess(
        model, STEEL, "findley", executor=client.get_executor(pure=False), progress=kill_one
    )
    local = mx.assess(model, STEEL, "findley")
    assert not victims
    for name in ("usage", "safety_factor", "normal"):
        np.testing.assert_array_equal(getattr(remote, name), getattr(local, name))


def test_a_worker_that_lacks_a_plugin_says_so(client, monkeypatch):
    client.wait_for_workers(2)  # or a restarting one would inherit the path
    monkeypatch.syspath_prepend(TESTS / "samples")
    from my_findley import MyFindley

    with pytest.raises(mx.PluginError, match=r"worker .* lacks a plugin .*my_findley"):
        mx.assess(mx.harmonic(xx=100), STEEL, MyFindley(), executor=client.get_executor())


@pytest.mark.parametrize(("job", "result"), [("job", "shaft"), ("random", "random")])
def test_a_job_on_a_scheduler(client, multiax, job, result):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    multiax.text("run", f"shaft/{job}.toml")
    local = read_rows(f"shaft/results/{result}.csv")
    multiax.text("run", f"shaft/{job}.toml", "--scheduler", client.scheduler.address)
    assert read_rows(f"shaft/results/{result}.csv") == local
