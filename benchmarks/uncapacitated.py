"""Our engine, bound and proofs for uncapacitated location. See docs/benchmarks/uncapacitated.md."""

import multiprocessing
import resource
import statistics
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from scipy import optimize, sparse

import lrmodels
from benchmarks import harness
from benchmarks.harness import Case, Row, markdown
from benchmarks.uncapacitated_sets import FOLDERS, TOLERANCE, Instance, instances, time_to_value, warm_up
from bounds.uncapacitated.lagrangian import root_ascents
from bounds.uncapacitated.links import list_links
from lrmodels import Run, UncapacitatedLocation
from lrmodels.methods.result import relative_gap
from lrmodels.problems.values import Floats

LARGE = {"opening cost 7071": {}, "opening cost 200": {"opening_cost": 200}, "p = 10": {"p": 10}}


def proof(instance: Instance) -> Row:
    warm_up("auto")
    result = lrmodels.solve(instance.load(), time_limit=60, workers=1)
    assert result.cost is not None
    proved = result.status == "optimal" and abs(result.cost - instance.best_known) <= TOLERANCE
    return {"group": instance.group, "reached": proved, "seconds": result.seconds, "cost": result.cost}


def lagrangian(instance: Instance) -> Row:
    """The bound, and a value of HiGHS that the strong LP cannot exceed."""
    warm_up("lagrangian")
    problem, openness = instance.load(), []

    def keep_openness(problem: UncapacitatedLocation, run: Run) -> None:
        if links := list_links(problem, run):
            ascents = [ascent for ascent, _ in root_ascents(problem, run, links)]
            openness.append(ascents[-1].openness)

    result = lrmodels.bound(problem, "lagrangian", time_limit=60, workers=1)
    lrmodels.solve(problem, keep_openness, time_limit=60, workers=1)
    # With every site barely open, nothing is left out.
    small = problem.service_cost.size <= 20_000
    lp = _restricted_lp(problem, np.full(problem.n_sites, 1 / problem.n_sites) if small else openness[0])
    return {"group": instance.group, "bound": result.lower_bound, "lp": lp, "seconds": result.seconds}


def _restricted_lp(problem: UncapacitatedLocation, openness: Floats) -> float:
    """The strong LP on the sites and links that look useful. Leaving columns out can only raise its value."""
    sites = np.flatnonzero(openness > 1e-3)
    table = problem.service_cost[:, sites]
    order = np.argsort(table, axis=1)
    customer, rank = np.nonzero(np.cumsum(openness[sites][order], axis=1) - openness[sites][order] < 1.3)
    site, link, ones = order[customer, rank], len(sites) + np.arange(len(rank)), np.ones(len(rank))
    rows, columns = np.arange(len(link)), len(sites) + len(link)
    served = sparse.csr_array((ones, (customer, link)), shape=(len(table), columns))
    opened = sparse.csr_array((np.r_[ones, -ones], (np.r_[rows, rows], np.r_[link, site])))
    counted = (np.arange(columns) < len(sites))[None]
    solved = optimize.milp(
        np.r_[problem.opening_cost[sites], table[customer, site]],
        constraints=[(served, 1, 1), (opened, -np.inf, 0), (counted, *problem.open_range)],
        bounds=(0, 1),
    )
    return float(solved.fun)


def large(parameters: dict[str, int]) -> Row:
    """In a process of its own, so that the peak of memory is this run's."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_large_run, (parameters,))


def _large_run(parameters: dict[str, int]) -> Row:
    problem = lrmodels.generate("euclidean", parameters={"sites": 5000, "customers": 5000} | parameters)
    result = lrmodels.solve(problem, time_limit=60, workers=1)
    gaps = [(step.seconds, relative_gap(step.cost, step.lower_bound)) for step in result.trace]
    assert result.solution
    return {
        "open": len(result.solution.sites),
        "to_target": next((seconds for seconds, gap in gaps if gap is not None and gap < 0.005), None),
        "gap": result.gap,
        "seconds": result.seconds,
        "gigabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9,
    }


def cases(measure: Callable[[Instance], Row], *sets: str) -> Iterator[Case]:
    return (Case(instance.name, partial(measure, instance)) for instance in instances(*sets))


def by_set(rows: Iterable[Row]) -> dict[str, list[Row]]:
    """With all of Koerkel-Ghosh in one."""
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault("Koerkel-Ghosh" if row["group"][0] == "g" else row["group"], []).append(row)
    return dict(sorted(groups.items()))


def report(runs: dict[str, list[Row]]) -> str:
    tables = []
    for name, verb in (("engine", "Reached"), ("proofs", "Proved")):
        lines = [
            (group, f"{sum(row['reached'] for row in rows)} of {len(rows)}", *_times(rows))
            for group, rows in by_set(runs.get(name, [])).items()
        ]
        tables.append((("Set", verb, "Mean s", "Most s"), lines))
    lines = [
        (group, f"{max(1 - row['bound'] / row['lp'] for row in rows):.4%}", *_times(rows))
        for group, rows in by_set(runs.get("lagrangian", [])).items()
    ]
    tables.append((("Set", "Below the LP, at most", "Mean s", "Most s"), lines))
    shown = [markdown(header, lines) for header, lines in tables if lines]
    if "large" in runs:
        header = ("Instance", "Open sites", "Gap under 0.5% after s", "Last gap", "Ends after s", "Peak GB")
        shown.append(markdown(header, map(_large_line, runs["large"])))
    return "\n\n".join(shown)


def _times(rows: list[Row]) -> tuple[str, str]:
    seconds = [row["seconds"] for row in rows]
    return f"{statistics.mean(seconds):.3f}", f"{max(seconds):.2f}"


def _large_line(row: Row) -> tuple[object, ...]:
    to_target = "never" if row["to_target"] is None else f"{row['to_target']:.1f}"
    return (
        row["name"],
        row["open"],
        to_target,
        f"{row['gap']:.3%}",
        f"{row['seconds']:.1f}",
        f"{row['gigabytes']:.2f}",
    )


SETS: dict[str, Callable[[], Iterable[Case]]] = {
    "engine": lambda: cases(partial(time_to_value, method="swap-tabu", limit=30), *FOLDERS),
    "proofs": lambda: cases(proof, "pmed", "cap"),
    "lagrangian": lambda: cases(lagrangian, *FOLDERS),
    "large": lambda: (Case(name, partial(large, parameters)) for name, parameters in LARGE.items()),
}

if __name__ == "__main__":
    harness.main(SETS, report)
