"""Tables 2.1 to 2.3 of Albareda-Sambola's thesis, on five generated instances of each of its 25 subgroups."""

import bisect
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import groupby
from statistics import mean

import lrmodels
from benchmarks.harness import Case, Row, data_folder, data_table, main, markdown
from bounds.routing.atsp import solve_atsp
from lrmodels.generators.single_route import SUBGROUPS
from lrmodels.methods.budget import Budget
from lrmodels.solvers.backend import Options

EXACT_SECONDS = 2
SMALL = SUBGROUPS[:10]
ATSP_SECONDS = 15


def instance(subgroup: str, seed: int) -> lrmodels.LocationRouting:
    problem = lrmodels.generate("single-route", seed=seed, parameters={"subgroup": subgroup})
    assert isinstance(problem, lrmodels.LocationRouting)
    return problem


@cache
def warm_up() -> None:
    """Loads the libraries and the compiled code, which a process does once."""
    for method in ("oscillating-tabu", "kp-atsp"):
        lrmodels.solve(instance("S1e", 0), method, workers=1)


def four_bounds(subgroup: str, seed: int) -> Row:
    """`rounding` solves RLR1 and reports its bound, so one call gives both lb1 and ub1."""
    warm_up()
    problem = instance(subgroup, seed)
    rounded, tabu = (
        lrmodels.solve(problem, method, workers=1) for method in ("rounding", "oscillating-tabu")
    )
    plain, profitable = (
        lrmodels.bound(problem, "kp-atsp", workers=1, parameters={"profitable": flag})
        for flag in (False, True)
    )
    assert isinstance(tabu.solution, lrmodels.RoutingSolution)
    capacity = sum(problem.sizes[site][0].capacity for site in tabu.solution.sites)
    return {
        "lb1": rounded.lower_bound,
        "ub1": rounded.cost,
        "lb2": plain.lower_bound,
        "lb2_profitable": profitable.lower_bound,
        "ub2": tabu.cost,
        "lb1_seconds": rounded.seconds,
        "lb2_seconds": plain.seconds,
        "ub2_seconds": tabu.seconds,
        "used": 100 * problem.demand.sum() / capacity,
        "sites": len(tabu.solution.sites),
    }


def best_known(subgroup: str, seed: int) -> Row:
    """The engine's solution. In the groups of Table 2.1, a model tries to prove or beat it."""
    problem = instance(subgroup, seed)
    result = lrmodels.solve(problem, "ruin-recreate", iterations=40_000, workers=1)
    if subgroup in SMALL:
        model = "set-partitioning" if subgroup.startswith("S1") else "lr1"
        start, settings = result.solution, {"strengthened": True}
        result = lrmodels.solve(
            problem, model, time_limit=EXACT_SECONDS, start=start, workers=1, parameters=settings
        )
    return {"best": result.cost, "proved": result.status == "optimal"}


def cases(measure: Callable[[str, int], Row]) -> Iterator[Case]:
    return (
        Case(f"{group}-{seed}", partial(measure, group, seed)) for group in SUBGROUPS for seed in range(5)
    )


def atsp(file: str, optimum: float) -> Row:
    problem = lrmodels.read(data_folder() / file)
    assert isinstance(problem, lrmodels.LocationRouting)
    budget = Budget(ATSP_SECONDS)
    bracket = solve_atsp(problem.travel, budget, Options())
    return {"nodes": len(problem.travel), "optimum": optimum, "seconds": budget.elapsed} | bracket._asdict()


def atsp_cases() -> Iterator[Case]:
    for row in data_table("best_known.csv"):
        if row["file"].endswith(".atsp"):
            yield Case(row["file"].removeprefix("tsplib/"), partial(atsp, row["file"], float(row["value"])))


def spread(values: list[float], digits: int = 2) -> str:
    """The mean, and the largest in brackets."""
    return f"{mean(values):.{digits}f} ({max(values):.{digits}f})" if values else "–"


def above(rows: list[Row], upper: str, lower: str, base: str) -> list[float]:
    return [max(0, 100 * (row[upper] - row[lower]) / row[base]) for row in rows if row[upper] is not None]


def grouped(rows: list[Row], letters: int) -> Iterator[tuple[str, list[Row]]]:
    return ((name, list(group)) for name, group in groupby(rows, key=lambda row: row["name"][:letters]))


def deviations(rows: list[Row]) -> str:
    """Table 2.1."""
    rows = rows[: 5 * len(SMALL)]
    lines = [
        [
            name,
            *(spread(above(group, "best", bound, "best")) for bound in ("lb1", "lb2")),
            *(spread(above(group, bound, "best", "best")) for bound in ("ub1", "ub2")),
            sum(row["proved"] for row in group),
            sum(row["proved"] and row["ub2"] <= row["best"] * (1 + 1e-6) for row in group),
        ]
        for name, group in [*grouped(rows, 3), ("all", rows)]
    ]
    return markdown(["Subgroup", "lb1", "lb2", "ub1", "ub2", "Proved", "Of these, ub2 optimal"], lines)


def gaps(rows: list[Row]) -> str:
    """Table 2.2, by group."""
    lines = []
    for name, group in [*grouped(rows, 2), ("all", rows)]:
        first, second = above(group, "ub1", "lb1", "lb1"), above(group, "ub2", "lb2", "lb2")
        profitable = above(group, "ub2", "lb2_profitable", "lb2_profitable")
        classes = [bisect.bisect((1, 1.25, 5), gap) for gap in second]
        attainable = sum(gap < 1 for gap in above(group, "best", "lb2", "lb2"))
        counts = ", ".join(str(classes.count(k)) for k in range(4))
        lines.append([name, len(first), *map(spread, (first, second, profitable)), counts, attainable])
    header = ["Group", "ub1 feasible", "ub1 − lb1", "ub2 − lb2", "With `profitable`"]
    return markdown([*header, "ub2 − lb2 by class", "Best known within 1%"], lines)


def times(rows: list[Row]) -> str:
    """Table 2.3."""
    columns = {"lb1_seconds": 2, "lb2_seconds": 2, "ub2_seconds": 2, "used": 1, "sites": 1}
    lines = [
        [name, *(spread([row[key] for row in group], digits) for key, digits in columns.items())]
        for name, group in grouped(rows, 2)
    ]
    return markdown(["Group", "lb1 and ub1, s", "lb2, s", "ub2, s", "Capacity used, %", "Open sites"], lines)


def tours(rows: list[Row]) -> str:
    lines = [
        [row["name"], row["nodes"], *(f"{row[key]:.1f}" for key in ("optimum", "lower", "upper", "seconds"))]
        for row in rows
    ]
    return markdown(["File", "Nodes", "Optimum", "Lower", "Upper", "Seconds"], lines)


def report(sets: dict[str, list[Row]]) -> str:
    tables = [times(sets["bounds"])] if "bounds" in sets else []
    if {"bounds", "best"} <= set(sets):
        pairs = zip(sets["bounds"], sets["best"], strict=True)
        rows = [row | best | {"best": min(best["best"], row["ub2"])} for row, best in pairs]
        tables = [deviations(rows), gaps(rows), *tables]
    tables += [tours(sets["atsp"])] if "atsp" in sets else []
    return "\n\n".join(tables)


if __name__ == "__main__":
    SETS: dict[str, Callable[[], Iterator[Case]]] = {
        "bounds": partial(cases, four_bounds),
        "best": partial(cases, best_known),
        "atsp": atsp_cases,
    }
    main(SETS, report)
