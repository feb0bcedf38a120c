"""What a study costs beside its runs, and what a second worker gains. It needs two idle cores."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import lrmodels
from lrmodels import LocationRouting, Route, RoutingSolution

VALLEY = Path(__file__).parents[1] / "examples/valley.json"
SHORT_RUNS = 10_000
RUNS, ITERATIONS = 40, 300_000
PLAIN_RUNS = 5


def one_trip(problem: LocationRouting) -> RoutingSolution:
    return problem.solution_from([Route(0, [0])])


def overhead() -> str:
    """Of runs that do nothing, on one worker, with the report."""
    problem = LocationRouting(sizes=[[lrmodels.Size(1, 1)]], demand=[1], travel=[[0, 1], [1, 0]])  # type: ignore[arg-type]
    with tempfile.TemporaryDirectory() as out:
        started = time.perf_counter()
        comparison = lrmodels.compare(problem, one_trip, seeds=SHORT_RUNS, workers=1, out=out)
        seconds = time.perf_counter() - started
    if any(run.cost is None for run in comparison.runs):
        raise RuntimeError("a run failed")
    return f"{1000 * seconds / SHORT_RUNS:.1f} ms a run"


def whole_command(workers: int) -> tuple[float, float]:
    """The seconds from start to exit, and those of all runs together."""
    with tempfile.TemporaryDirectory() as out:
        options = f"--methods ruin-recreate --seeds {RUNS} --iterations {ITERATIONS} --workers {workers}"
        command = [sys.executable, "-m", "lrmodels", "compare", str(VALLEY), *options.split(), "--out", out]
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - started
        results = [run.result for run in lrmodels.read_comparison(out).runs if run.result]
    if len(results) < RUNS:
        raise RuntimeError("a run failed")
    return seconds, sum(result.seconds for result in results)


def plain(processes: int) -> float:
    """The runs a second that this many processes make side by side with no study, once they have started."""
    code = (
        f"import lrmodels; problem = lrmodels.read({str(VALLEY)!r})\n"
        "run = lambda seed, n: lrmodels.solve(problem, 'ruin-recreate', iterations=n, seed=seed, workers=1)\n"
        f"run(0, 1000); print(sum(run(seed, {ITERATIONS}).seconds for seed in range({PLAIN_RUNS})))"
    )
    running = [
        subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) for _ in range(processes)
    ]
    return sum(PLAIN_RUNS / float(process.communicate()[0]) for process in running)


def speed_up() -> str:
    """Of the whole command, beside the most that the machine allows."""
    alone = plain(1)  # which also compiles
    (one, in_one), (two, in_two) = whole_command(1), whole_command(2)
    return (
        f"{one / two:.2f} times as fast ({one:.1f} s and {two:.1f} s, of which {one - in_one:.1f} s and "
        f"{two - in_two / 2:.1f} s are outside the runs); two plain processes: {plain(2) / alone:.2f}"
    )


if __name__ == "__main__":
    for measure in (overhead, speed_up):
        if measure.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            print(f"{measure.__name__}: {measure()}")
