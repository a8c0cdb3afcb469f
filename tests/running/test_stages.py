from types import SimpleNamespace

import pytest

from multiax._running.stages import Stages


def test_the_share_reported_is_that_of_the_time(monkeypatch):
    """After 50 s of warming up, 100 items take 1 s each, and then 10 take 10 s each."""
    clock, reports = SimpleNamespace(now=50.0), []
    monkeypatch.setattr(
        "multiax._running.stages.time", SimpleNamespace(monotonic=lambda: clock.now)
    )
    stages = Stages(lambda done, total: reports.append(done / total), 1000, [1, 10])
    stages.expect(1, 10)
    for stage, items, seconds in ((0, 100, 1), (1, 10, 10)):
        stages.expect(stage, 0)
        report = stages.begin(stage, items)
        for done in range(1, items + 1):
            clock.now += seconds
            report(done, items)
    assert (reports[49], reports[104]) == pytest.approx((0.25, 0.75), abs=0.01)
    assert reports[-1] < 1
    stages.finish()
    assert reports[-1] == 1
