from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from rich.console import Console
from scipy.spatial.distance import pdist

import lrmodels
from lrmodels.views.layout import positions
from lrmodels.views.summary import summary
from tests.support.solutions import BEST


def test_the_map_follows_each_route_and_shows_each_sites_use(two_banks):
    axes = lrmodels.plot(two_banks, BEST, axes=Figure().subplots())
    paths = [line.get_xydata().tolist() for line in axes.lines]
    assert [[0, 0], [0, 3], [4, 3], [0, 0]] in paths
    assert [[30, 0], [33, 4], [30, 0]] in paths
    assert {"West: 35 of 50", "East: 22.50 of 25"} <= {text.get_text() for text in axes.texts}


def test_without_coordinates_the_layout_keeps_the_travel_costs(two_banks):
    placed = np.vstack(positions(replace(two_banks, site_points=None, customer_points=None)))
    true = pdist(np.vstack([two_banks.site_points, two_banks.customer_points]))
    assert pdist(placed) / pdist(placed).max() == pytest.approx(true / true.max())


def test_names_stay_text(two_banks, tmp_path):
    problem = replace(two_banks, name="[/b] $\\frac$", site_names=["[red]", "$x^$"])
    console = Console(width=100)
    with console.capture() as captured:
        console.print(summary(problem, lrmodels.verify(problem, BEST, time_limit=0)))
    assert all(name in captured.get() for name in (problem.name, *problem.site_names))
    lrmodels.plot(problem, BEST, axes=Figure().subplots()).figure.savefig(tmp_path / "map.png")
