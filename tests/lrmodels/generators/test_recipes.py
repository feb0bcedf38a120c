import numpy as np
import pytest

import lrmodels
from lrmodels.cli.app import main
from lrmodels.formats.writing import to_json
from lrmodels.generators.recipes import RECIPES


def run(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["generate", *map(str, arguments)])
    return stop.value.code


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_command_writes_what_the_seed_decides(recipe, tmp_path):
    assert run(recipe, "--seed", 3, "--out", tmp_path / "made.json") == 0
    made = to_json(lrmodels.read(tmp_path / "made.json"))
    assert made == to_json(lrmodels.generate(recipe, seed=3))
    assert made.partition('"sites"')[2] != to_json(lrmodels.generate(recipe, seed=4)).partition('"sites"')[2]


def test_without_a_recipe_all_are_listed_with_their_parameters(capsys):
    assert run() == 0
    shown = capsys.readouterr().out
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
def test_bad_input_gets_a_message_and_no_file(arguments, message, tmp_path, capsys):
    assert run(*arguments, "--out", tmp_path / "made.json") == 2
    assert message in capsys.readouterr().err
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
