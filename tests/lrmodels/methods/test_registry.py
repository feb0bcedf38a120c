import os
import subprocess
import sys

import pytest

import lrmodels
from lrmodels import Feature, InputError, LocationRouting, Method
from lrmodels.methods import registry


def python(code, folder, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)


def test_a_method_refuses_what_it_cannot_model_and_names_those_that_can(two_banks, monkeypatch):
    methods = lrmodels.list_methods()
    monkeypatch.setattr(registry, "_methods", lambda: methods)
    features = frozenset(Feature) - {Feature.SIZES}
    narrow = Method(name="narrow", problem=LocationRouting, function=lambda problem: None, features=features)
    lrmodels.register(narrow)
    assert narrow in lrmodels.list_methods()
    assert narrow not in lrmodels.list_methods(two_banks)
    with pytest.raises(InputError, match=r"narrow cannot model a choice of sizes\. Methods that fit: auto"):
        lrmodels.solve(two_banks, "narrow")
    with pytest.raises(InputError, match="already"):
        lrmodels.register(narrow)


def test_a_misspelt_method_gets_the_nearest_name(two_banks):
    with pytest.raises(InputError, match="did you mean 'ruin-recreate'"):
        lrmodels.solve(two_banks, "ruin_recreate")


def test_another_package_adds_methods_by_entry_point_and_a_broken_one_is_left_out(tmp_path):
    (tmp_path / "theirs.py").write_text(
        "from lrmodels import *\nMETHODS = [Method(name='theirs', problem=LocationRouting, function=print)]"
    )
    (metadata := tmp_path / "theirs-1.0.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: theirs\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("[lrmodels.methods]\na = gone:METHODS\nb = theirs:METHODS\n")
    done = python("import lrmodels; print(lrmodels.list_methods()[-1].name)", tmp_path)
    assert done.stdout == "theirs\n"
    assert "gone:METHODS are left out" in done.stderr


@pytest.mark.parametrize("name", ["heuristics.py", "bounds.py"])
def test_a_users_file_that_hides_our_package_is_named(tmp_path, name):
    (tmp_path / name).write_text("")
    last_line = python("import lrmodels; lrmodels.list_methods()", tmp_path).stderr.splitlines()[-1]
    assert f"{name} hides the package" in last_line


def test_help_and_the_list_of_methods_load_nothing_heavy(tmp_path):
    code = """
import contextlib, sys
from lrmodels.cli.app import main
for arguments in (["--help"], ["solve", "--help"], ["methods"]):
    with contextlib.suppress(SystemExit):
        main(arguments)
print(sorted({"numba", "pyomo", "matplotlib", "scipy", "highspy"} & set(sys.modules)))
"""
    output = python(code, tmp_path).stdout
    assert "ruin-recreate" in output
    assert output.splitlines()[-1] == "[]"
