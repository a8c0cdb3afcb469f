import itertools
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import multiax as mx
from support import CURVED, ROOT, STEEL, noise


def slow_clock(monkeypatch, seconds):
    ticks = itertools.count(0, seconds)
    monkeypatch.setattr("multiax._running.forecast.time", SimpleNamespace(monotonic=ticks.__next__))


def test_a_long_run_says_so_once_and_early(monkeypatch):
    slow_clock(monkeypatch, 300)
    with pytest.warns(mx.MultiaxWarning, match='about 20 minutes. search="staged"') as caught:
        mx.damage(noise(300, 0, (12,)) / 2, CURVED, "crossland", workers=1)
    assert len(caught) == 1
    with pytest.warns(mx.MultiaxWarning, match="about 15 minutes. A looser tolerance="):
        mx.assess(noise(2, 0, (1536,)), STEEL, "crossland")


def test_a_short_one_does_not(monkeypatch, recwarn):
    slow_clock(monkeypatch, 60)
    mx.assess(noise(2, 0, (1536,)), STEEL, "crossland")
    assert not recwarn


def test_a_job_names_its_own_setting(monkeypatch, multiax):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    slow_clock(monkeypatch, 100)
    notes = multiax.run("run", Path("shaft/job.toml")).stderr.splitlines()
    assert len(notes) == 1
    assert notes[0].startswith("note: This run will take about")
    assert "tolerance = 3e-3 in the job file" in notes[0]
