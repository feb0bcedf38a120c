"""What the three ways to HiGHS share: `arrays.py`, `linear.py`, and `highs.py` for Pyomo."""

import math
import queue
import threading
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from lrmodels.errors import MethodError
from lrmodels.methods.budget import Budget
from lrmodels.problems.values import Floats
from lrmodels.solvers.deadline import PATIENCE_SECONDS, POLL_SECONDS, SOLVER_THREAD


def set_options(highs: Any, **options: object) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise MethodError(f"HiGHS refuses the value {value} for its option {name}")


def lp_time_limit(highs: Any, seconds: float) -> float:
    """For an LP, HiGHS holds its limit against all its runs together."""
    return highs.getRunTime() + seconds


def set_start(highs: Any, values: Floats | list[float]) -> None:
    start = highspy.HighsSolution()
    start.col_value = values
    highs.setSolution(start)


def as_indices(indices: ArrayLike) -> NDArray[np.int32]:
    return np.ascontiguousarray(indices, dtype=np.int32)


def spread(values: ArrayLike, count: int) -> Floats:
    """From one value for all, or one for each."""
    return np.full(count, values, dtype=float)


class Runner:
    """Runs HiGHS on a thread of its own, so that the caller's thread sees Ctrl-C."""

    def __init__(self, highs: Any) -> None:
        self._highs, self._stop = highs, False
        self._calls: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self.bound = -math.inf
        """The best that a MIP has shown in the latest run, in the costs that HiGHS sees."""
        highs.cbMipInterrupt.subscribe(self._on_mip_pause)

    def run(self, budget: Budget, meanwhile: Callable[[], None] = lambda: None) -> bool:
        """False if HiGHS did not stop in time, and had to be left behind."""
        self._stop, self.bound, give_up = False, -math.inf, math.inf
        # No daemon: Python would end it at exit from inside a callback, which aborts the process.
        threading.Thread(target=self._work, name=SOLVER_THREAD).start()
        try:
            while time.monotonic() < give_up:
                try:
                    if (call := self._calls.get(timeout=POLL_SECONDS)) is None:
                        return True
                    call()
                except queue.Empty:
                    pass
                meanwhile()
                if budget.seconds_left == 0 and not self._stop:
                    self._stop, give_up = True, time.monotonic() + PATIENCE_SECONDS
            return False
        finally:
            self._stop = True

    def hand_over(self, call: Callable[[], None]) -> None:
        """For a callback of HiGHS: `run` makes this call on the caller's thread."""
        self._calls.put(call)

    def on_pause(self, event: Any) -> None:
        """The callback that stops HiGHS. Without it, an LP stops at its time limit only."""
        event.interrupt(self._stop)

    def _on_mip_pause(self, event: Any) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            self.bound = max(self.bound, event.data_out.mip_dual_bound)
        self.on_pause(event)

    def _work(self) -> None:
        try:
            self._highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(False)
            self._calls.put(None)
