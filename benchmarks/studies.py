"""What a study costs beside its runs, and what a second worker gains. It needs two idle cores."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import lrmodels
from benchmarks.harness import Case, Row, main, markdown
from lrmodels import LocationRouting, Route, RoutingSolution

VALLEY = Path(__file__).parents[1] / "examples/valley.json"
SHORT_RUNS = 10_000


def one_trip(problem: LocationRouting) -> RoutingSolution:
    return problem.solution_from([Route(0, [0])])


def timed(*arguments: Any, **options: Any) -> float:
    """The whole call, with its report."""
    with tempfile.TemporaryDirectory() as out:
        started = time.perf_counter()
        comparison = lrmodels.compare(*arguments, out=out, **options)
        seconds = time.perf_counter() - started
    if any(run.cost is None for run in comparison.runs):
        raise RuntimeError("a run failed")
    return seconds


def overhead() -> Row:
    problem = LocationRouting(sizes=[[lrmodels.Size(1, 1)]], demand=[1], travel=[[0, 1], [1, 0]])  # type: ignore[arg-type]
    seconds = timed(problem, one_trip, seeds=SHORT_RUNS, workers=1)
    return {"figure": f"{1000 * seconds / SHORT_RUNS:.1f} ms a run"}


def speed_up() -> Row:
    lrmodels.solve(lrmodels.read(VALLEY), iterations=1000)  # compiles
    one, two = (timed(VALLEY, "ruin-recreate", seeds=40, iterations=300_000, workers=n) for n in (1, 2))
    return {"figure": f"{one / two:.2f} times as fast ({one:.0f} s and {two:.0f} s)"}


def cases() -> Iterator[Case]:
    yield Case("10,000 runs that do nothing, on one worker, with the report", overhead)
    yield Case("40 runs of 300,000 iterations, on two workers against one", speed_up)


def report(sets: dict[str, list[Row]]) -> str:
    return markdown(["Study", "Measured"], [(row["name"], row["figure"]) for row in sets["studies"]])


if __name__ == "__main__":
    main({"studies": cases}, report)
