"""`auto` for capacitated location on the public sets, and at the largest size. One core, one seed."""

import math
import resource
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import lrmodels
from benchmarks.harness import Case, Row, data_folder, data_table, main, markdown


def measure(file: str, variant: str, best_known: float, seconds: float | None, share: float = 1.0) -> Row:
    """Without `seconds`, the limit is that share of the paper's 10 √sites."""
    problem = lrmodels.read(
        data_folder() / file, capacity=float(variant.partition("=")[2]) if variant else None
    )
    limit = seconds or share * 10 * math.sqrt(problem.n_sites)
    result = lrmodels.solve(problem, time_limit=limit, workers=1)
    if result.cost is None or result.lower_bound is None or result.lower_bound > best_known + 0.01:
        raise RuntimeError(f"{file}: no solution, or a bound above the best known value")
    return {
        "cost": result.cost,
        "above": result.cost / best_known - 1,
        "gap": result.gap,
        "seconds": result.seconds,
    }


def public(prefixes: tuple[str, ...], seconds: float | None, share: float = 1.0) -> Iterator[Case]:
    for row in data_table("best_known.csv"):
        if Path(row["file"]).name.startswith(prefixes) and row["variant"] != "uncapacitated":
            run = partial(measure, row["file"], row["variant"], float(row["value"]), seconds, share)
            yield Case(f"{Path(row['file']).stem} {row['variant']}".strip(), run)


def measure_largest() -> Row:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "largest.dzn"
        lrmodels.write(lrmodels.generate("wlp", parameters={"sites": 3000, "customers": 7800}), file)
        started = time.perf_counter()
        problem = lrmodels.read(file)
        reading, megabytes = time.perf_counter() - started, file.stat().st_size / 1e6
    result = lrmodels.solve(problem, time_limit=10 * math.sqrt(3000), workers=1)
    first = next(moment.seconds for moment in result.trace if moment.cost is not None)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    note = f"{megabytes:.0f} MB read in {reading:.1f} s; first solution at {first:.1f} s; {peak:.1f} GB"
    return {"cost": result.cost, "gap": result.gap, "seconds": result.seconds, "note": note}


def report(sets: dict[str, list[Row]]) -> str:
    def line(row: Row) -> list[str]:
        above = f"{row['above']:z.2%}" if "above" in row else row["note"]
        return [row["name"], f"{row['cost']:.0f}", above, f"{row['gap']:.2%}", f"{row['seconds']:.1f}"]

    header = ["Instance", "Cost", "Above best known", "Proven gap", "Seconds"]
    return "\n\n".join(f"{name}\n\n{markdown(header, map(line, rows))}" for name, rows in sets.items())


if __name__ == "__main__":
    SETS: dict[str, Callable[[], Iterator[Case]]] = {
        "wlp-tenth": partial(public, ("wlp",), None, 0.1),
        "wlp": partial(public, ("wlp",), None),
        "cap": partial(public, tuple(f"cap{digit}" for digit in range(1, 10)), 10),
        "cap-large": partial(public, ("capa", "capb", "capc"), 60),
        "largest": lambda: iter([Case("3000 × 7800", measure_largest)]),
    }
    main(SETS, report)
