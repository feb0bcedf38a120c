"""The problem, its checker and its files."""

import json
import re
from dataclasses import fields, replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import lrmodels
from lrmodels import CapacitatedSolution, InputError
from lrmodels.formats.reading import read_stated_solution
from lrmodels.problems.checker import check
from tests.support.capacitated import tiny
from tests.support.texts import DZN

BEST = CapacitatedSolution([0, 1], [(0, 0, 8), (1, 1, 5), (2, 0, 4), (2, 1, 2)])  # 30 + 8 + 20 + 8 + 6


@pytest.fixture
def rivals(samples):
    return lrmodels.read(samples / "instance-1-capacitated.json")


def test_stored_files_of_version_1_open_whole(rivals, samples):
    assert (rivals.capacity.tolist(), rivals.incompatible.tolist()) == ([12, np.inf], [[0, 1]])
    result = lrmodels.read_result(samples / "result-1-capacitated.json")
    assert (result.solution, result.cost, result.status) == (BEST, 72, "optimal")
    assert check(rivals, BEST).components == {"opening": 30, "supply": 42}


@pytest.mark.parametrize(
    ("flows", "violation"),
    [
        ([(0, 0, 7), (1, 1, 5), (2, 1, 6)], "customer Ada gets 7, and its demand is 8"),
        ([(0, 0, 9), (1, 1, 5), (2, 1, 6)], "customer Ada gets 9, and its demand is 8"),
        ([(0, 0, 8), (1, 1, 5), (2, 0, 6)], "site Near sends 14, more than its capacity of 12"),
        (
            [(0, 1, 8), (1, 1, 5), (2, 1, 6)],
            "site Far supplies both customer Ada and customer Bo, which are incompatible",
        ),
        (
            [(0, 0, 8), (1, 1, 5), (2, 0, 3.5), (2, 1, 2.5)],
            "customer 2 gets 3.5 from site Near, which is not a whole number",
        ),
        (
            [(0, 0, 8), (1, 1, 5), (2, 0, -1), (2, 1, 7)],
            "customer 2 gets -1 from site Near, which is negative",
        ),
        ([(3, 0, 8)], "there is no customer 3: the customers are 0 to 2"),
    ],
)
def test_each_fault_of_a_solution_is_named(rivals, flows, violation):
    assert violation in check(rivals, replace(BEST, flows=flows)).violations


def test_closed_sites_and_missing_links_send_nothing_and_a_flow_of_nothing_is_no_conflict(rivals):
    assert "which is not open" in check(rivals, replace(BEST, sites=[0])).violations[0]
    assert "no such link" in check(replace(rivals, unit_cost=[[None, 9], [1, 4], [2, 3]]), BEST).violations[0]
    assert check(rivals, replace(BEST, flows=[*BEST.flows, (0, 1, 0)])).violations == ()


@pytest.mark.parametrize("pair", [(0, 0), (0, 3), (0.5, 1)])
def test_a_senseless_pair_is_refused(rivals, pair):
    with pytest.raises(InputError, match=r"incompatible\[1\] must be two different customers"):
        replace(rivals, incompatible=[(0, 1), pair])


def test_dzn_is_read_under_both_sets_of_names_in_any_order_and_written_back(rivals, saved, tmp_path):
    other = DZN.replace("Warehouses", "Facilities").replace("Stores", "Customers").replace("Goods", "Demand")
    other = ";".join(reversed(other.replace("SupplyCost", "ShippingCost").split(";")[:-1])) + ";"
    lrmodels.write(rivals, tmp_path / "written.dzn")
    for file in (saved(DZN, "a"), saved(other, "b"), tmp_path / "written.dzn"):
        problem = lrmodels.read(file)
        assert (problem.capacity.tolist(), problem.incompatible.tolist()) == ([12, 19], [[0, 1]])
        assert check(problem, BEST).cost == 72
    with pytest.raises(InputError, match="cannot hold sites that must open"):
        lrmodels.write(replace(rivals, must_open=[0]), tmp_path / "written.dzn")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DZN.replace("|1, 4", "|1, x"), "line 8: SupplyCost: expected a number of at least 0, found 'x'"),
        (DZN.replace("|1, 4", "|1, -4"), "line 8: SupplyCost: expected a number of at least 0, found '-4'"),
        (
            DZN.replace("|1, 4", "|1").replace("|2, 3", "|4, 2, 3"),
            "line 8: SupplyCost: row 2 must have 2 numbers",
        ),
        (DZN.replace("[8, 5, 6]", "[8, 5]"), "line 6: Goods: it must have 3 numbers, not 2"),
        (DZN.replace("| 1, 2 |", "| 1, 4 |"), "line 11: IncompatiblePairs: pair 1 must be two different"),
        (DZN.replace("Capacity", "Capacities"), "line 4: unknown name 'Capacities'"),
        (DZN[: DZN.index("|2, 3")], "line 8: the file ends in the middle of SupplyCost"),
        (DZN[: DZN.index("IncompatiblePairs")], "the file ends without IncompatiblePairs"),
    ],
)
def test_a_bad_dzn_file_gets_its_place_and_cause(saved, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        lrmodels.read(saved(text))


def test_both_competition_formats_are_read_and_the_list_is_written(rivals, saved, tmp_path):
    lrmodels.write(BEST, tmp_path / "best.sol")
    assert (tmp_path / "best.sol").read_text() == "{(1, 1, 8), (2, 2, 5), (3, 1, 4), (3, 2, 2)}\n"
    for file in (tmp_path / "best.sol", saved("[(8,0)\n(0,5)\n(4,2)]")):
        assert lrmodels.read_solution(file, rivals) == BEST
    with pytest.raises(InputError, match="line 2: the file ends before"):
        lrmodels.read_solution(saved("{(1, 1, 8),\n(2, 2"), rivals)


def test_an_or_library_cost_is_for_the_whole_demand(saved):
    file = saved("2 1\ncapacity 7\ncapacity 9\n4\n8 20\n")
    problem = lrmodels.read(file, capacity=3)
    assert (problem.capacity.tolist(), problem.unit_cost.tolist()) == ([3, 3], [[2, 5]])
    with pytest.raises(InputError, match="pass --capacity N"):
        lrmodels.read(file)


def test_capacities_can_be_ignored_but_incompatibilities_cannot(saved):
    peaceful = DZN.replace("ties = 1", "ties = 0").replace("1, 2 |];", "|];")
    assert lrmodels.read(saved(peaceful), uncapacitated=True).service_cost[0].tolist() == [8, 72]
    with pytest.raises(InputError, match="incompatible"):
        lrmodels.read(saved(DZN), uncapacitated=True)


def test_every_problem_survives_json(tmp_path):
    for problem in (*map(tiny, range(40)), lrmodels.generate("wlp", parameters={"sites": 5})):
        lrmodels.write(problem, tmp_path / "problem.json")
        again = lrmodels.read(tmp_path / "problem.json")
        for field in fields(problem):
            np.testing.assert_equal(getattr(again, field.name), getattr(problem, field.name))


def test_the_recipe_has_the_proportions_of_the_wlp_files():
    problem = lrmodels.generate("wlp", parameters={"sites": 200})
    assert 2.3 <= problem.n_customers / 200 <= 2.6
    assert len(problem.incompatible) / (problem.n_customers**2 / 2) == pytest.approx(0.054, abs=0.003)
    assert (set(problem.capacity), set(problem.demand)) == (set(range(30, 101, 10)), set(range(5, 21)))


def test_the_command_shows_and_draws_flows_and_verify_gives_a_gap(cli, rivals, samples, saved):
    worse = saved("{(1, 1, 8), (2, 2, 5), (3, 2, 6)}")
    status, output, _ = cli("verify", samples / "instance-1-capacitated.json", worse, "--json")
    assert (status, json.loads(output)["cost"], json.loads(output)["lower_bound"]) == (0, 76, 72)
    assert ["Near", "12", "12", "100%", "10", "Ada,", "2"] in map(
        str.split, cli("solve", samples / "instance-1-capacitated.json")[1].splitlines()
    )
    assert len(lrmodels.plot(rivals, BEST, axes=Figure().subplots()).collections[0].get_segments()) == 4


@pytest.mark.parametrize("name", ["toy-optimal-list", "toy-matrix", "wlp01", "wlp04", "wlp08"])
def test_published_solutions_pass_at_their_costs(data, name):
    problem = lrmodels.read(data / f"location/wlp/{name.partition('-')[0]}.dzn")
    solution, stated = read_stated_solution(data / f"location/wlp/solutions/sol-{name}.txt", problem)
    verdict = check(problem, solution)
    assert verdict.violations == ()
    assert verdict.cost > 6757 if name == "toy-matrix" else verdict.cost == (stated or 6757)
