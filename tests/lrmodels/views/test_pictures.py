import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

import lrmodels
from lrmodels import InputError, Result, RoutingSolution
from lrmodels.methods.result import Progress
from lrmodels.models.fractions import fractions

LINE = lrmodels.LocationRouting(
    sizes=[[(None, 5)], [(None, 5)]],
    site_points=[(0, 0), (10, 0)],
    customer_points=[(1, 0), (2, 1), (3, 0)],
    demand=[1, 1, 1],
    max_routes_per_site=1,
)


@pytest.fixture
def axes():
    return FigureCanvasAgg(Figure(layout="constrained")).figure.subplots()


def test_the_labels_of_close_sites_hide_neither_each_other_nor_the_frame(axes):
    sites = {f"Warehouse {k}": (k / 100, 0) for k in range(6)}
    problem = lrmodels.from_coordinates(sites, {"Far": (50, 50), "Near": (0, 0.1)}, problem="uncapacitated")
    lrmodels.plot(problem, problem.solution_from(range(6)), axes=axes).figure.canvas.draw()
    boxes = [Text.get_window_extent(text) for text in axes.texts]
    assert len(boxes) == 8
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert all(axes.bbox.contains(*corner) for box in boxes for corner in box.get_points())


def test_a_problem_is_drawn_alone_but_a_missing_solution_is_an_error(two_banks, axes):
    assert {"West", "East"} <= {text.get_text() for text in lrmodels.plot(two_banks, axes=axes).texts}
    for nothing in (None, Result(instance="", method="m", status="unknown")):
        with pytest.raises(InputError, match="no solution to draw"):
            lrmodels.plot(two_banks, nothing, axes=axes)


def test_the_lp_of_an_odd_cycle_is_drawn_in_halves(axes):
    """Each customer is free at two of three sites, so the LP opens each by half."""
    problem = lrmodels.UncapacitatedLocation(opening_cost=[2] * 3, service_cost=9 * np.eye(3))
    model = lrmodels.build_model(problem, "ulp")
    with pytest.raises(InputError, match="no values yet"):
        lrmodels.plot(problem, model, axes=axes)
    lrmodels.bound(problem, model)
    lrmodels.plot(problem, model, axes=axes)
    assert [text.get_text() for text in axes.texts] == [f"site {site}: 50% open" for site in range(3)]
    assert (axes.get_title(), axes.lines[0].get_label()) == ("ulp, value 3", "fraction")
    assert list(axes.collections[0].get_linewidths()) == pytest.approx([0.5 + 1.5 / 2] * 6)


@pytest.mark.parametrize("name", ["plant-cycle", "lr1", "three-index", "two-index", "set-partitioning"])
def test_every_routing_models_values_are_read_as_its_route(name):
    model = lrmodels.build_model(LINE, name)
    lrmodels.solve(LINE, model)
    openness, links, fractional, objective = fractions(LINE, model)
    assert [*openness, len(fractional), objective] == pytest.approx([1, 0, 0, 8 + 2**0.5 + 5**0.5])
    assert links == pytest.approx({(0, 2): 1, (2, 4): 1, (3, 4): 1, (0, 3): 1})


def test_a_flow_is_read_as_a_share_of_the_demand():
    problem = lrmodels.CapacitatedLocation(
        capacity=[6, 9], opening_cost=[0, 9], demand=[8], unit_cost=[[1, 2]]
    )
    model = lrmodels.build_model(problem, "cflp-ci")
    lrmodels.bound(problem, model)
    assert fractions(problem, model).links == pytest.approx({(0, 2): 6 / 8, (1, 2): 2 / 8})


def test_the_network_has_an_arrow_for_each_arc_of_a_path(axes, two_banks):
    lrmodels.plot_network(LINE, RoutingSolution([1], [0], [(1, [2, 0, 1])]), axes=axes)
    names = {text.xy: text.get_text() for text in axes.texts if hasattr(text, "xy")}
    heads = [names.get(tuple(arrow._posA_posB[1])) for arrow in axes.patches]
    assert heads == ["site 1", "2", "0", "1", "site 1'", None]
    assert len(axes.collections[0].get_segments()) == 1 + 2 * 2 + 2 * 2 * 3 + 3 * 2
    with pytest.raises(InputError, match="lr1"):
        lrmodels.plot_network(two_banks, axes=axes)


def test_the_trace_steps_where_the_run_did_and_goes_on_to_its_end(axes):
    trace = (Progress(1, 200, None), Progress(2, 200, 80), Progress(4, 100, 80))
    result = Result(instance="i", method="m", status="feasible", seconds=9, trace=trace)
    cost, bound = lrmodels.plot_trace(result, axes=axes).lines
    assert cost.get_xydata().tolist() == [[1, 200], [2, 200], [4, 100], [9, 100]]
    assert bound.get_xydata()[1:].tolist() == [[2, 80], [4, 80], [9, 80]]
    assert axes.figure.axes[-1].lines[0].get_ydata()[1:].tolist() == [0.6, 0.2, 0.2]
    with pytest.raises(InputError, match="no cost and no bound"):
        lrmodels.plot_trace(replace(result, trace=()), axes=axes)


def test_the_commands_draw_the_trace(cli, tmp_path):
    lrmodels.write(LINE, file := tmp_path / "line.json")
    for command in ("solve", "bound"):
        picture = tmp_path / f"{command}.svg"
        assert cli(command, file, "--method", "lr1", "--plot-trace", picture)[0] == 0
        assert "<!-- bound " in picture.read_text("utf-8")
    status, _, error = cli("solve", file, "--plot", picture, "--plot-trace", picture)
    assert (status, "name the same file" in error) == (2, True)


def test_a_notebook_shows_the_summary_in_which_names_stay_text(two_banks):
    problem = replace(two_banks, site_names=["<b>{x}", "East"])
    result = lrmodels.verify(problem, RoutingSolution([0, 1], [0, 0], [(0, [0, 1]), (1, [2])]), time_limit=0)
    assert re.search(r"&lt;b&gt;\{x\} +50 +35 +70%", result._repr_html_())
    assert "67" in replace(result, problem=None)._repr_html_()
