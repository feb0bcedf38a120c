import numpy as np
import pytest

import lrmodels
from lrmodels.formats.writing import to_json
from lrmodels.generators.recipes import RECIPES


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_command_writes_what_the_seed_decides(recipe, cli, tmp_path):
    assert cli("generate", recipe, "--seed", 3, "--out", tmp_path / "made.json")[0] == 0
    made = to_json(lrmodels.read(tmp_path / "made.json"))
    assert made == to_json(lrmodels.generate(recipe, seed=3))
    assert made.partition('"sites"')[2] != to_json(lrmodels.generate(recipe, seed=4)).partition('"sites"')[2]


def test_without_a_recipe_all_are_listed_with_their_parameters(cli):
    status, shown, _ = cli("generate")
    assert status == 0
    assert all(word in shown for word in (*RECIPES, "cost_class=a"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["euclid"], "did you mean 'euclidean'"),
        (["euclidean", "--set", "site=3"], "did you mean 'sites'"),
        (["euclidean", "--set", "p=101"], "p must be from 1 to the number of sites"),
        (["euclidean", "--set", "sites=1e12"], "GB of memory"),
        (["koerkel-ghosh", "--set", "cost_class=d"], "known: a, b, c"),
        (["koerkel-ghosh", "--seed", "-1"], "the seed must be at least 0"),
        ([], "name a recipe"),
    ],
)
def test_bad_input_gets_a_message_and_no_file(arguments, message, cli, tmp_path):
    status, _, error = cli("generate", *arguments, "--out", tmp_path / "made.json")
    assert status == 2
    assert message in error
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["ga250b-2", "ga500a-1", "gs250a-1", "gs250c-3"])
def test_koerkel_ghosh_gives_the_published_files(data, name):
    parameters = {"symmetric": name[1] == "s", "size": name[2:5], "cost_class": name[5], "number": name[7]}
    made = lrmodels.generate("koerkel-ghosh", parameters=parameters)
    published = lrmodels.read(data / "location/koerkel-ghosh" / name)
    assert made.name == name
    assert np.array_equal(made.service_cost, published.service_cost)
    assert np.array_equal(made.opening_cost, published.opening_cost)


def test_euclidean_with_p_is_a_p_median():
    problem = lrmodels.generate("euclidean", parameters={"sites": 4, "customers": 9, "p": 2})
    assert (problem.open_range, problem.service_cost.shape) == ((2, 2), (9, 4))
    assert not problem.opening_cost.any()


def test_wlp_has_the_proportions_of_the_published_files():
    problem = lrmodels.generate("wlp", parameters={"sites": 200})
    assert 2.3 <= problem.n_customers / 200 <= 2.6
    assert len(problem.incompatible) / (problem.n_customers**2 / 2) == pytest.approx(0.054, abs=0.003)
    assert (set(problem.capacity), set(problem.demand)) == (set(range(30, 101, 10)), set(range(5, 21)))
