"""One budget for time, iterations and stopping early."""

import math
import threading

from lrmodels.methods import clock


class Budget:
    """What a method may spend. Infinity is no limit. Any thread may use it."""

    def __init__(
        self, seconds: float = math.inf, iterations: float = math.inf, parent: "Budget | None" = None
    ) -> None:
        self.seconds = seconds
        self.iterations = iterations
        self.spent = 0
        self._parent = parent
        self._started = clock.now()
        self._stop_reason: str | None = None
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        """Seconds so far, without compilation."""
        return clock.now() - self._started

    @property
    def seconds_left(self) -> float:
        """Zero once stopped."""
        left = 0.0 if self._stop_reason else max(0.0, self.seconds - self.elapsed)
        return min(left, self._parent.seconds_left) if self._parent else left

    @property
    def iterations_left(self) -> float:
        return max(0, self.iterations - self.spent)

    @property
    def exhausted(self) -> bool:
        """Whether the method has to return now. It should ask at least ten times a second."""
        return self.spent >= self.iterations or self.seconds_left == 0

    @property
    def stopped_by(self) -> str | None:
        """Why the budget is exhausted: `iterations`, `time`, or the reason given to `stop`."""
        if self._stop_reason:
            return self._stop_reason
        if self.spent >= self.iterations:
            return "iterations"
        return "time" if self.seconds_left == 0 else None

    @property
    def fraction_used(self) -> float:
        """From 0 to 1, for schedules such as cooling.

        Where iterations are limited they set the pace, so that the run repeats. The clock takes over only
        in its second half, and only if the iterations would not be done in time.
        """
        if self.seconds == 0 or self.iterations == 0:
            return 1.0
        by_time = self.elapsed / self.seconds
        if self.iterations == math.inf:
            return min(1.0, by_time)
        return min(1.0, max(self.spent / self.iterations, 2 * by_time - 1))

    def spend(self, iterations: int = 1) -> None:
        """Counts iterations, here and in the budget that this is a share of."""
        with self._lock:
            self.spent += iterations
        if self._parent:
            self._parent.spend(iterations)

    def stop(self, reason: str) -> None:
        """Exhausts this budget and all its shares."""
        self._stop_reason = self._stop_reason or reason

    def share(self, fraction: float) -> "Budget":
        """A budget for one stage, starting now: that fraction of what is left.

        Where iterations are limited only they are divided, so that the stages repeat.
        """
        if self.iterations == math.inf:
            return Budget(self.seconds_left * fraction, math.inf, self)
        return Budget(self.seconds_left, math.ceil(self.iterations_left * fraction), self)

    def aside(self, fraction: float, iterations: float = math.inf) -> "Budget":
        """That fraction of the time left, for work whose iterations are of another kind and do not count."""
        return _Aside(self.seconds_left * fraction, iterations, self)


class _Aside(Budget):
    def spend(self, iterations: int = 1) -> None:
        with self._lock:
            self.spent += iterations
