"""The tables of a comparison, as values. `views` gives them their looks."""

import statistics
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

from lrmodels.studies.comparison import Comparison
from lrmodels.studies.runs import FINISHED, StudyRun
from lrmodels.studies.statistics import ranking, scores

Style = Literal["text", "count", "cost", "percent", "seconds", "rank", "p"]
Row = dict[str, Any]


class Table(NamedTuple):
    key: str
    """The name of its files."""
    title: str
    caption: str
    columns: dict[str, Style]
    rows: list[Row]
    """By column. None, or no entry, is not known."""
    detailed: bool = False
    """Whether it has a row for each instance or run."""


def tables(comparison: Comparison) -> list[Table]:
    """Those that have rows, without the columns that have no value."""
    made = [_summary(comparison), *_tests(comparison), _models(comparison), _bounds(comparison)]
    made += [_by_instance(comparison), _models_by_instance(comparison), _faults(comparison)]
    return [
        table._replace(
            columns={c: s for c, s in table.columns.items() if any(r.get(c) is not None for r in table.rows)}
        )
        for table in made
        if table.rows
    ]


def all_runs(comparison: Comparison) -> Table:
    """One row a run, for the reader's own analysis."""
    rows = [
        {"instance": run.task.instance, "method": run.task.method, "seed": run.task.seed}
        | {"relaxation": run.task.relaxation, "outcome": run.outcome, "status": _field(run, "status")}
        | {"cost": run.cost, "lower_bound": run.lower_bound, "seconds": _field(run, "seconds")}
        | {"seconds_to_best": _time_to_best(run), "iterations": _field(run, "iterations")}
        | {"message": run.message, "file": f"runs/{run.task.key}.json"}
        for run in comparison.runs
    ]
    return Table("runs", "Runs", "", dict.fromkeys(rows[0] if rows else (), "text"), rows)


def _cells(comparison: Comparison, method: str) -> list[Row]:
    """For each instance, what a method's runs come to."""
    return [_cell(comparison, instance, method) for instance in comparison.instances]


def _cell(comparison: Comparison, instance: str, method: str) -> Row:
    runs = comparison.of(instance, method)
    solved = [run for run in runs if run.cost is not None]
    costs = [run.cost for run in runs if run.cost is not None]
    best, mean, reference = min(costs, default=None), _mean(costs), comparison.references.get(instance)
    relaxed = _mean(
        run.lower_bound for run in comparison.of(instance, method, relaxation=True) if _is_solved_lp(run)
    )
    cell: Row = {
        "Instance": instance,
        "Method": method,
        "Runs": len(runs),
        "Solved": len(solved),
        "Proved": sum(_field(run, "status") in ("optimal", "infeasible") for run in runs),
        "Reference": reference,
        "Best": best,
        "Mean": mean,
        "Std. dev.": statistics.stdev(costs) if len(costs) > 1 else None,
        "Best above": _above(best, reference),
        "Mean above": _above(mean, reference),
        "Proven gap": _below(comparison.best_bounds.get(instance), mean),
        "Time to best": _mean(map(_time_to_best, solved)),
        "Time": _mean(_field(run, "seconds") for run in runs),
        "LP gap": _below(relaxed, reference),
        "Final gap": _mean(_field(run, "gap") for run in runs),
        "Below": _below(_mean(run.lower_bound for run in runs), reference),
    }
    cell["Spread"] = cell["Std. dev."] / abs(mean) if mean and len(costs) > 1 else None
    return cell | {
        column: _mean(_statistic(run, key) for run in runs) for column, key in _MODEL_FIGURES.items()
    }


_MODEL_FIGURES = {
    "Rows": "rows",
    "Columns": "columns",
    "Non-zeros": "nonzeros",
    "Nodes": "nodes",
    "Cuts": "cuts",
    "Build": "build_seconds",
    "Solve": "solve_seconds",
}
_MODEL_COLUMNS: dict[str, Style] = {
    **dict.fromkeys(("Proved", "Rows", "Columns", "Non-zeros"), "count"),
    **dict.fromkeys(("LP gap", "Final gap"), "percent"),
    **dict.fromkeys(("Nodes", "Cuts"), "count"),
    **dict.fromkeys(("Build", "Solve"), "seconds"),
}
_COST_COLUMNS: dict[str, Style] = {
    **dict.fromkeys(("Best above", "Mean above", "Spread", "Proven gap"), "percent"),
    **dict.fromkeys(("Time to best", "Time"), "seconds"),
}
_SUMS = ("Runs", "Solved", "Proved")


def _over_instances(comparison: Comparison, wanted: Callable[[str], bool]) -> list[Row]:
    """One row a method: counts are summed, and the rest is averaged over the instances that have it."""
    rows = []
    for method in (name for name, role in comparison.methods.items() if wanted(role)):
        cells = _cells(comparison, method)
        figures = [column for column in cells[0] if column not in ("Instance", "Method")]
        rows.append(
            {"Method": method}
            | {c: (sum if c in _SUMS else _mean)(cell[c] for cell in cells) for c in figures}
        )
    return rows


def _reference_words(comparison: Comparison) -> str:
    if not comparison.best_known:
        return "the best cost of this study"
    return "the best known value" + (
        "" if len(comparison.best_known) == len(comparison.instances) else ", or else the best of this study"
    )


def _summary(comparison: Comparison) -> Table:
    caption = (
        f"Means over the instances that a method solved. Best and mean of the seeds are above "
        f"{_reference_words(comparison)}. Spread is the seeds' standard deviation. The proven gap is "
        "from the mean cost to the best bound of any method. Times are in seconds."
    )
    columns: dict[str, Style] = {"Method": "text", "Runs": "count", "Solved": "count", **_COST_COLUMNS}
    return Table(
        "summary", "Solutions", caption, columns, _over_instances(comparison, lambda role: role != "bound")
    )


def _models(comparison: Comparison) -> Table:
    caption = (
        f"Means over the instances. The LP gap is below {_reference_words(comparison)}, and the final gap is "
        "between the model's own cost and bound. Times are in seconds."
    )
    rows = [
        row for row in _over_instances(comparison, lambda role: role != "bound") if row["Rows"] is not None
    ]
    return Table("models", "Models", caption, {"Method": "text", "Runs": "count", **_MODEL_COLUMNS}, rows)


def _bounds(comparison: Comparison) -> Table:
    caption = f"Mean distance below {_reference_words(comparison)}, and mean time in seconds."
    rows = _over_instances(comparison, lambda role: role == "bound")
    for row in rows:
        runs = (run for instance in comparison.instances for run in comparison.of(instance, row["Method"]))
        row["Bounds"] = sum(run.lower_bound is not None for run in runs)
    columns: dict[str, Style] = {
        "Method": "text",
        "Runs": "count",
        "Bounds": "count",
        "Below": "percent",
        "Time": "seconds",
    }
    return Table("bounds", "Bounds", caption, columns, rows)


def _each_cell(comparison: Comparison) -> list[Row]:
    return [_cell(comparison, i, method) for i in comparison.instances for method in comparison.methods]


def _by_instance(comparison: Comparison) -> Table:
    columns: dict[str, Style] = {"Instance": "text", "Method": "text", "Solved": "count"}
    columns |= {"Reference": "cost", "Best": "cost", "Mean": "cost", "Std. dev.": "cost", "Bound": "cost"}
    columns |= {column: _COST_COLUMNS[column] for column in ("Mean above", "Proven gap", "Time to best")}
    rows = _each_cell(comparison)
    for row in rows:
        row["Bound"] = _mean(run.lower_bound for run in comparison.of(row["Instance"], row["Method"]))
    caption = f"The reference is {_reference_words(comparison)}. The bound is the method's own."
    return Table("instances", "By instance", caption, columns, rows, detailed=True)


def _models_by_instance(comparison: Comparison) -> Table:
    rows = [
        cell
        for cell in _each_cell(comparison)
        if cell["Rows"] is not None and comparison.methods[cell["Method"]] != "bound"
    ]
    columns: dict[str, Style] = {"Instance": "text", "Method": "text", **_MODEL_COLUMNS}
    return Table(
        "model-instances", "Models by instance", "Means over the seeds.", columns, rows, detailed=True
    )


def _tests(comparison: Comparison) -> list[Table]:
    methods, table = scores(comparison)
    if len(methods) < 2 or len(table) < 2:
        return []
    result = ranking(methods, table)
    friedman = "" if result.friedman_p is None else f" Friedman's test gives p = {result.friedman_p:.3g}."
    ranked = f"By mean cost on {result.instances} instances; 1 is best, and a failure ranks last.{friedman}"
    ranks = [
        {"Method": m, "Mean rank": rank}
        for m, rank in sorted(result.mean_ranks.items(), key=lambda item: item[1])
    ]
    columns: dict[str, Style] = {
        "Method": "text",
        "Against": "text",
        "Better": "count",
        "Equal": "count",
        "Worse": "count",
    }
    columns |= {"p": "p", "p (Holm)": "p"}
    paired = "Two-sided Wilcoxon signed-rank tests on the relative differences of mean cost, by instance."
    return [
        Table("ranks", "Ranks", ranked, {"Method": "text", "Mean rank": "rank"}, ranks),
        Table(
            "pairs",
            "Pairs",
            paired,
            columns,
            [dict(zip(columns, pair, strict=True)) for pair in result.pairs],
        ),
    ]


def _faults(comparison: Comparison) -> Table:
    columns: dict[str, Style] = {
        "Instance": "text",
        "Method": "text",
        "Seed": "count",
        "Outcome": "text",
        "Cause": "text",
    }
    rows = [
        dict(
            zip(
                columns,
                (run.task.instance, run.task.method, run.task.seed, run.outcome, run.message),
                strict=True,
            )
        )
        for run in comparison.runs
        if run.outcome != FINISHED and not run.task.relaxation
    ]
    return Table(
        "faults",
        "Faults",
        "These runs count as having no solution and no bound.",
        columns,
        rows,
        detailed=True,
    )


def _field(run: StudyRun, name: str) -> Any:
    return getattr(run.result, name) if run.result and run.outcome == FINISHED else None


def _statistic(run: StudyRun, name: str) -> Any:
    return (_field(run, "statistics") or {}).get(name)


def _is_solved_lp(run: StudyRun) -> bool:
    return _statistic(run, "model_status") == "optimal"


def _time_to_best(run: StudyRun) -> float | None:
    if run.cost is None:
        return None
    return next((moment.seconds for moment in _field(run, "trace") if moment.cost == run.cost), None)


def _mean(values: Iterable[Any]) -> float | None:
    known = [value for value in values if isinstance(value, int | float)]
    return statistics.fmean(known) if known else None


def _above(value: float | None, reference: float | None) -> float | None:
    """As a share of the reference."""
    if value is None or reference is None:
        return None
    return (value - reference) / abs(reference) if reference else 0.0 if value == 0 else None


def _below(value: float | None, reference: float | None) -> float | None:
    share = _above(value, reference)
    return None if share is None else 0.0 - share
