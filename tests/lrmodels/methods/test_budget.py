import math

import pytest

from lrmodels.methods import clock
from lrmodels.methods.budget import Budget


@pytest.fixture
def wall(monkeypatch):
    """A wall clock that the test sets."""
    seconds = [0.0]
    monkeypatch.setattr(clock.time, "perf_counter", lambda: seconds[0])
    monkeypatch.setattr(clock, "_compiled", 0.0)
    return seconds


def test_a_share_is_of_what_is_left_and_ends_with_its_parent(wall):
    budget = Budget(10)
    wall[0] = 2
    share = budget.share(0.25)
    assert share.seconds_left == 2
    budget.stop("interrupt")
    assert share.exhausted


def test_iterations_are_shared_and_counted_upwards(wall):
    budget = Budget(math.inf, 100)
    share = budget.share(0.3)
    share.spend(30)
    assert (share.stopped_by, budget.stopped_by, budget.iterations_left) == ("iterations", None, 70)


def test_iterations_set_the_pace_until_time_runs_short(wall):
    budget = Budget(10, 100)
    budget.spend(20)
    wall[0] = 4
    assert budget.fraction_used == 0.2
    wall[0] = 9
    assert budget.fraction_used == pytest.approx(0.8)


def test_the_clock_stands_still_during_compilation(wall):
    budget = Budget(10)
    wall[0] = 1
    clock.compilation_starts()
    clock.compilation_starts()
    wall[0] = 20
    clock.compilation_ends()
    during = budget.elapsed
    clock.compilation_ends()
    wall[0] = 22
    assert (during, budget.elapsed, clock.compile_seconds()) == (1, 3, 19)
