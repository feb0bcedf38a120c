import re
from dataclasses import fields, replace

import numpy as np
import pytest

import lrmodels
from lrmodels import InputError
from lrmodels.formats.reading import read_stated_solution
from lrmodels.problems.checker import check
from tests.support.capacitated import tiny
from tests.support.solutions import RIVALS_BEST
from tests.support.texts import DZN


def test_stored_files_of_version_1_open_whole(rivals, samples):
    assert (rivals.capacity.tolist(), rivals.incompatible.tolist()) == ([12, np.inf], [[0, 1]])
    result = lrmodels.read_result(samples / "result-1-capacitated.json")
    assert (result.solution, result.cost, result.status) == (RIVALS_BEST, 72, "optimal")
    assert check(rivals, RIVALS_BEST).components == {"opening": 30, "supply": 42}


def test_dzn_is_read_under_both_sets_of_names_in_any_order_and_written_back(rivals, saved, tmp_path):
    other = DZN.replace("Warehouses", "Facilities").replace("Stores", "Customers").replace("Goods", "Demand")
    other = ";".join(reversed(other.replace("SupplyCost", "ShippingCost").split(";")[:-1])) + ";"
    lrmodels.write(rivals, tmp_path / "written.dzn")
    for file in (saved(DZN, "a"), saved(other, "b"), tmp_path / "written.dzn"):
        problem = lrmodels.read(file)
        assert (problem.capacity.tolist(), problem.incompatible.tolist()) == ([12, 19], [[0, 1]])
        assert check(problem, RIVALS_BEST).cost == 72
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
    lrmodels.write(RIVALS_BEST, tmp_path / "best.sol")
    assert (tmp_path / "best.sol").read_text() == "{(1, 1, 8), (2, 2, 5), (3, 1, 4), (3, 2, 2)}\n"
    for file in (tmp_path / "best.sol", saved("[(8,0)\n(0,5)\n(4,2)]")):
        assert lrmodels.read_solution(file, rivals) == RIVALS_BEST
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


@pytest.mark.parametrize("name", ["toy-optimal-list", "toy-matrix", "wlp01", "wlp04", "wlp08"])
def test_published_solutions_pass_at_their_costs(data, name):
    problem = lrmodels.read(data / f"location/wlp/{name.partition('-')[0]}.dzn")
    solution, stated = read_stated_solution(data / f"location/wlp/solutions/sol-{name}.txt", problem)
    verdict = check(problem, solution)
    assert verdict.violations == ()
    assert verdict.cost > 6757 if name == "toy-matrix" else verdict.cost == (stated or 6757)
