"""A result in a few lines for the terminal. Names are shown as text, never as markup."""

import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from lrmodels.methods.result import Result
from lrmodels.problems.base import Problem
from lrmodels.problems.capacitated.checker import loads
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution
from lrmodels.problems.routing.checker import legs, load
from lrmodels.problems.routing.problem import LocationRouting, RoutingSolution
from lrmodels.problems.uncapacitated.checker import service_costs
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation, UncapacitatedSolution

_MOST_ROWS = 20
_MOST_STOPS = 25
_MODEL_FIGURES = {"rows", "columns", "nonzeros", "build_seconds", "solver", "nodes", "cuts", "solve_seconds"}
_STATUS_STYLES = {"optimal": "bold green", "feasible": "bold cyan", "unknown": "bold yellow"}


def amount(value: float) -> str:
    """A cost or a quantity: whole where it is, with two decimals, or with more where it is small."""
    if math.isinf(value):
        return "unlimited"
    if abs(value) >= 1e15 or abs(value) < 10:
        return f"{value:.5g}"
    return f"{value:.0f}" if float(value).is_integer() else f"{value:.2f}"


def summary(problem: Problem | None, result: Result) -> RenderableType:
    """Status, cost by component, and the solution if it is feasible."""
    parts: list[RenderableType] = list(_headline(problem, result))
    if result.status != "rejected":
        if isinstance(problem, LocationRouting) and isinstance(result.solution, RoutingSolution):
            parts += ["", _routing_sites(problem, result.solution), "", _routes(problem, result.solution)]
        if isinstance(problem, UncapacitatedLocation) and isinstance(result.solution, UncapacitatedSolution):
            parts += ["", _uncapacitated_sites(problem, result.solution)]
        if isinstance(problem, CapacitatedLocation) and isinstance(result.solution, CapacitatedSolution):
            parts += ["", _capacitated_sites(problem, result.solution)]
    return Group(*parts)


def as_html(result: Result) -> str:
    """The summary for a notebook."""
    console = Console(file=io.StringIO(), record=True, width=100, force_jupyter=False, highlight=False)
    console.print(summary(result.problem, result))
    return console.export_html(inline_styles=True, code_format='<pre style="line-height: 1.3">{code}</pre>')


def _headline(problem: Problem | None, result: Result) -> Iterator[Text]:
    if problem is None:
        yield Text(result.instance, style="bold")
    else:
        size = (
            f"{problem.kind}, {counted(problem.n_sites, 'site')}, {counted(problem.n_customers, 'customer')}"
        )
        yield Text(f"{problem.name}: {size}" if problem.name else size, style="bold")
    timing = f"  {result.method}, {result.seconds:.1f} s"
    if result.compile_seconds:
        timing += f", and {result.compile_seconds:.0f} s to compile"
    if result.stopped_by == "interrupt":
        timing += ", interrupted"
    yield Text.assemble("Status  ", (result.status, _STATUS_STYLES.get(result.status, "bold red")), timing)
    if result.cost is not None:
        parts = " + ".join(f"{name} {amount(cost)}" for name, cost in result.components.items() if cost)
        yield Text.assemble("Cost    ", (amount(result.cost), "bold"), f" = {parts}" if parts else "")
    if result.lower_bound is not None:
        gap = "" if result.gap is None else f", a proven gap of {result.gap:.2%}"
        yield Text(f"Bound   {amount(result.lower_bound)}{gap}")
    if result.statistics.keys() >= _MODEL_FIGURES:
        yield from _model_figures(result.statistics)
    for note in result.notes:
        yield Text(f"Note    {note}")
    if result.status == "unknown" and result.lower_bound is None and not result.violations:
        yield Text("Note    no solution was found, and none is proved impossible")
    if result.violations and result.status != "rejected":
        yield Text("The checker rejected a solution of this method:")
    for violation in result.violations[:_MOST_ROWS]:
        yield Text(f"  - {violation}", style="red")
    if len(result.violations) > _MOST_ROWS:
        yield Text(f"  and {len(result.violations) - _MOST_ROWS} more; --json lists all")


def _model_figures(figures: Mapping[str, Any]) -> Iterator[Text]:
    size = "{rows:,} rows, {columns:,} columns, {nonzeros:,} non-zeros, built in {build_seconds:.1f} s"
    work = f"{counted(figures['nodes'], 'node')}, {counted(figures['cuts'], 'lazy cut')}"
    yield Text(f"Model   {size.format_map(figures)}")
    yield Text(f"Solver  {figures['solver']}, {work}, {figures['solve_seconds']:.1f} s")


def _routing_sites(problem: LocationRouting, solution: RoutingSolution) -> RenderableType:
    rows = []
    for site, index in zip(solution.sites, solution.sizes, strict=True):
        routes = [route for route in solution.routes if route.site == site]
        (capacity, cost), served = problem.sizes[site][index], load(problem, *routes)
        use = _use(served, capacity)
        name = problem.site_name(site)
        rows.append((name, amount(capacity), amount(served), use, amount(cost), str(len(routes))))
    return _table(("Site", "Size>", "Load>", "Use>", "Cost>", "Routes>"), rows)


def _routes(problem: LocationRouting, solution: RoutingSolution) -> RenderableType:
    rows = [
        (
            str(number),
            problem.site_name(route.site),
            amount(load(problem, route)),
            amount(math.fsum(legs(problem, route))),
            _listed(problem, route.customers),
        )
        for number, route in enumerate(solution.routes)
    ]
    return _table(("Route>", "Site", "Load>", "Travel>", "Customers"), rows)


def _uncapacitated_sites(problem: UncapacitatedLocation, solution: UncapacitatedSolution) -> RenderableType:
    costs, assignment, rows = service_costs(problem, solution), np.array(solution.assignment), []
    for site in solution.sites:
        served = np.flatnonzero(assignment == site).tolist()
        figures = (problem.opening_cost[site], math.fsum(costs[served]), len(served))
        customers = _listed(problem, served)
        rows.append((problem.site_name(site), *map(amount, figures), customers))
    return _table(("Site", "Opening>", "Service>", "Serves>", "Customers"), rows)


def _capacitated_sites(problem: CapacitatedLocation, solution: CapacitatedSolution) -> RenderableType:
    sent, rows = loads(problem, solution), []
    supplied: dict[int, list[int]] = {site: [] for site in solution.sites}
    for customer, site, _ in (flow for flow in solution.flows if flow.quantity):
        supplied[site].append(customer)
    for site, customers in supplied.items():
        capacity = problem.capacity[site]
        figures = (
            amount(capacity),
            amount(sent[site]),
            _use(sent[site], capacity),
            amount(problem.opening_cost[site]),
        )
        rows.append((problem.site_name(site), *figures, _listed(problem, customers)))
    return _table(("Site", "Capacity>", "Load>", "Use>", "Opening>", "Customers"), rows)


def _use(load: float, capacity: float) -> str:
    return f"{load / capacity:.0%}" if 0 < capacity < math.inf else ""


def _table(headers: Iterable[str], rows: Sequence[Sequence[str]]) -> RenderableType:
    """A header that ends in ">" is that of a column of numbers."""
    table = Table(box=None, pad_edge=False)
    for header in headers:
        numeric = header.endswith(">")
        table.add_column(header.rstrip(">"), justify="right" if numeric else "left", no_wrap=numeric)
    for row in rows[:_MOST_ROWS]:
        table.add_row(*map(Text, row))
    if len(rows) <= _MOST_ROWS:
        return table
    return Group(table, Text(f"and {len(rows) - _MOST_ROWS} more; --out and --json list all", style="dim"))


def _listed(problem: Problem, customers: Sequence[int]) -> str:
    shown = (", " if problem.customer_names else " ").join(
        map(problem.customer_name, customers[:_MOST_STOPS])
    )
    return shown if len(customers) <= _MOST_STOPS else f"{shown} and {len(customers) - _MOST_STOPS} more"


def counted(number: int, noun: str) -> str:
    """As in "1 site" and "2 sites"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"
