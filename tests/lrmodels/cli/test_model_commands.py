"""`bound`, `export`, `--solver` and `--start` on the command line."""

import json

import highspy
import pulp
import pytest

import lrmodels
from lrmodels import Feature
from tests.support import routing

PROBLEM = routing.plain(5, frozenset(Feature) - {Feature.SEVERAL_ROUTES}, customers=4)
OPTIMUM = pytest.approx(routing.optimum(PROBLEM))


@pytest.fixture
def command(cli, tmp_path, monkeypatch):
    """Runs a subcommand on the problem, and gives its exit status, output and error output."""
    monkeypatch.chdir(tmp_path)
    lrmodels.write(PROBLEM, "problem.json")

    def run(line):
        name, *rest = line.split()
        return cli(name, "problem.json", *rest)

    return run


def test_bound_gives_a_models_relaxation_or_the_best_there_is(command):
    status, out, _ = command("bound --method plant-cycle --json")
    relaxed = json.loads(out)
    assert (status, relaxed["status"], relaxed["solution"]) == (0, "unknown", None)
    assert relaxed["lower_bound"] + 1 < json.loads(command("bound --json")[1])["lower_bound"] == OPTIMUM
    assert "non-zeros, built in" in command("bound --method lr1")[1]
    assert command("bound --method lr1 --time-limit 0")[0] == 1


def test_start_takes_a_file_or_a_method(command):
    assert command("solve --method lr1 --solver cbc --out first.json")[0] == 0
    for start in ("first.json", "set-partitioning"):
        result = json.loads(command(f"solve --method plant-cycle --start {start} --json")[1])
        assert (result["status"], result["cost"]) == ("optimal", OPTIMUM)
    assert result["statistics"]["start"] == "set-partitioning"
    status, _, err = command("solve --start frist.json")
    assert status == 2
    assert "no such file and no such method" in err


@pytest.mark.parametrize("file", ["model.lp", "model.mps"])
@pytest.mark.parametrize("method", ["plant-cycle", "two-index", "set-partitioning"])
def test_an_exported_model_has_the_optimum(command, method, file):
    assert command(f"export --method {method} --out {file}") == (0, "", "")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(file)
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)
    assert highs.getObjectiveValue() == OPTIMUM
    if file.endswith(".mps"):
        assert {column.cat for column in pulp.LpProblem.fromMPS(file)[0].values()} >= {"Integer"}


def test_export_says_what_the_file_is_not(command):
    assert "lacks the lazy constraints" in command("export --method lr1 --out model.lp")[2]
    assert "the fleet is 1" in command("export --method three-index --set vehicles=1 --out model.lp")[2]
    assert "this is the plant-cycle model" in command("export --out model.lp")[2]
    for line in ("--out model.txt", "--method lr1 --out model.json", "--method auto --out model.lp"):
        assert command(f"export {line}")[0] == 2
