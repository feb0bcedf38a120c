"""Draws a solution on a map."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from lrmodels.errors import InputError, unknown
from lrmodels.formats.writing import replacing, require_writable
from lrmodels.methods.result import Result
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.capacitated.checker import loads
from lrmodels.problems.capacitated.problem import CapacitatedLocation, CapacitatedSolution
from lrmodels.problems.checker import check
from lrmodels.problems.features import Feature
from lrmodels.problems.routing.checker import load
from lrmodels.problems.routing.problem import LocationRouting, RoutingSolution
from lrmodels.problems.uncapacitated.problem import UncapacitatedSolution
from lrmodels.problems.values import Floats
from lrmodels.views.layout import positions
from lrmodels.views.summary import amount

_MOST_LABELS = 30
_COLOURS = np.delete(colormaps["tab10"](np.arange(10)), 7, axis=0)  # without grey, which is for closed sites


def draw(problem: Problem, solution: Solution, axes: Axes) -> Axes:
    """Customers as dots, open sites as filled squares with their use, and what links them."""
    verdict = check(problem, solution)
    if not verdict.components:
        raise InputError(f"the solution cannot be drawn: {verdict.violations[0]}")
    sites, customers = positions(problem)
    colours = {site: _COLOURS[i % len(_COLOURS)] for i, site in enumerate(solution.sites)}
    uses: dict[int, str] = {}
    if isinstance(problem, LocationRouting) and isinstance(solution, RoutingSolution):
        uses = _draw_routes(problem, solution, sites, customers, colours, axes)
    if isinstance(solution, UncapacitatedSolution):
        spokes = list(np.stack([customers, sites[list(solution.assignment)]], axis=1))
        tints = [colours.get(site, "0.5") for site in solution.assignment]
        axes.add_collection(LineCollection(spokes, colors=tints, linewidths=0.8, alpha=0.7, zorder=2))
    if isinstance(problem, CapacitatedLocation) and isinstance(solution, CapacitatedSolution):
        uses = _draw_flows(problem, solution, sites, customers, colours, axes)
    dot = min(18, 2500 / problem.n_customers + 1)
    axes.scatter(
        customers[:, 0], customers[:, 1], s=dot, color="0.2", linewidths=0, zorder=3, label="customer"
    )
    if problem.customer_names and problem.n_customers <= _MOST_LABELS:
        for name, point in zip(problem.customer_names, customers, strict=True):
            _label(axes, name or "", point, fontsize=7, color="0.35")
    _draw_sites(problem, sites, colours, uses, axes)
    _frame(problem, customers, axes)
    cost = "" if verdict.cost is None else f"cost {amount(verdict.cost)}"
    title = ", ".join(filter(None, (problem.name, cost, "not feasible" if verdict.violations else "")))
    axes.set_title(title, parse_math=False)
    return axes


def require_picture_path(path: Path) -> None:
    """Fails before the search if the picture could not be saved."""
    endings = FigureCanvasBase.get_supported_filetypes()
    if path.suffix[1:].lower() not in endings:
        raise InputError(f"{path}: {unknown('picture ending', path.suffix[1:], endings)}")
    require_writable(path)


def save(problem: Problem, result: Result, path: Path) -> None:
    """Draws a result's solution into a file, with no need for a screen."""
    if result.solution is None:
        raise InputError("there is no solution to draw")
    figure = Figure(figsize=(8, 7), layout="constrained")
    draw(problem, result.solution, figure.subplots())
    with replacing(path) as draft:
        figure.savefig(draft, dpi=130)


def _draw_routes(
    problem: LocationRouting,
    solution: RoutingSolution,
    sites: Floats,
    customers: Floats,
    colours: dict[int, Any],
    axes: Axes,
) -> dict[int, str]:
    """Returns each open site's use in words. Legs to and from a site are faint, as they cross the rest."""
    directed = Feature.ASYMMETRIC in problem.features
    for site, visits in solution.routes:
        colour = colours.get(site, "0.5")
        path = np.vstack([sites[site], customers[list(visits)], sites[site]])
        axes.plot(*path.T, color=colour, linewidth=0.9, alpha=0.45)
        axes.plot(*path[1:-1].T, color=colour, linewidth=1.5)
        if directed:
            arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 0}
            axes.annotate("", path[:2].mean(axis=0), path[0], arrowprops=arrow)
    uses = {}
    for site, size in zip(solution.sites, solution.sizes, strict=True):
        served = load(problem, *(route for route in solution.routes if route.site == site))
        uses[site] = _use(served, problem.sizes[site][size].capacity)
    return uses


def _draw_flows(
    problem: CapacitatedLocation,
    solution: CapacitatedSolution,
    sites: Floats,
    customers: Floats,
    colours: dict[int, Any],
    axes: Axes,
) -> dict[int, str]:
    """Returns each open site's use in words. A line is as wide as its quantity."""
    largest = max((flow.quantity for flow in solution.flows), default=0) or 1
    spokes = [(customers[customer], sites[site]) for customer, site, _ in solution.flows]
    tints = [colours.get(flow.site, "0.5") for flow in solution.flows]
    widths = [0.3 + 2 * max(0, flow.quantity) / largest for flow in solution.flows]
    axes.add_collection(LineCollection(spokes, colors=tints, linewidths=widths, alpha=0.7, zorder=2))
    sent = loads(problem, solution)
    return {site: _use(sent[site], problem.capacity[site]) for site in solution.sites}


def _use(load: float, capacity: float) -> str:
    return f"{amount(load)} of {amount(capacity)}" if capacity < math.inf else ""


def _draw_sites(
    problem: Problem, sites: Floats, colours: dict[int, Any], uses: dict[int, str], axes: Axes
) -> None:
    closed = [site for site in range(problem.n_sites) if site not in colours]
    if closed:
        x, y = sites[closed].T
        axes.scatter(
            x,
            y,
            min(45, 4000 / len(closed)),
            marker="s",
            facecolors="none",
            edgecolors="0.55",
            label="closed site",
        )
    x, y = sites[list(colours)].T
    axes.scatter(
        x,
        y,
        min(90, 4000 / len(x) + 8),
        list(colours.values()),
        marker="s",
        edgecolors="black",
        zorder=4,
        label="open site",
    )
    if len(colours) <= _MOST_LABELS:
        box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
        for site in colours:
            name = (problem.site_names[site] if problem.site_names else None) or problem.site_label(site)
            _label(axes, ": ".join(filter(None, (name, uses.get(site)))), sites[site], fontsize=8, bbox=box)


def _label(axes: Axes, text: str, point: Floats, **style: Any) -> None:
    place = (point[0], point[1])
    axes.annotate(
        text, place, (0, 7), textcoords="offset points", ha="center", zorder=5, parse_math=False, **style
    )


def _frame(problem: Problem, customers: Floats, axes: Axes) -> None:
    aspect = 1.0
    if problem.site_points is None:
        axes.set(xticks=[], yticks=[], xlabel="no coordinates: placed by cost")
    elif problem.metric.name == "great-circle":
        aspect = 1 / max(0.1, math.cos(math.radians(customers[:, 1].mean())))
        axes.set(xlabel="longitude", ylabel="latitude")
    axes.set_aspect(aspect, adjustable="datalim")
    axes.margins(0.07)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=3, frameon=False)
