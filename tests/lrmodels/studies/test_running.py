import json
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest

import lrmodels
from lrmodels import InputError
from lrmodels.studies import folder
from lrmodels.studies.definition.fingerprints import fingerprint
from tests.support import contenders

PYTHON = shlex.quote(sys.executable)


@pytest.fixture
def unreported(monkeypatch):
    """The report has tests of its own, and takes longer than these runs."""
    monkeypatch.setattr("lrmodels.views.study.report.write_report", lambda *_: None)


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    raise TimeoutError


def lines(file):
    return file.read_text().split() if file.exists() else []


def test_every_fault_is_recorded_and_the_rest_go_on(two_banks, tmp_path, unreported):
    names = ["raises", "dies", "hangs", "forgets", "boasts", "overclaims", "best"]
    methods = [*(getattr(contenders, name) for name in names), "ulp"]
    comparison = lrmodels.compare(two_banks, methods, time_limit=0.2, out=tmp_path / "out", workers=2)
    runs = {run.task.method: run for run in comparison.runs}
    for name, outcome, message in [
        ("raises", "raised", "ZeroDivisionError: division by zero (contenders.py, line"),
        ("dies", "died", "with the status 7: last words"),
        ("hangs", "overran", "it was stopped"),
        ("forgets", "infeasible solution", "customer Café is not visited"),
        ("boasts", "wrong cost", "it states 60, and the checker finds 67"),
        ("overclaims", "wrong bound", "a bound of 79, and a solution costs 67"),
        ("ulp", "refused", "solves uncapacitated problems"),
    ]:
        assert (runs[name].outcome, runs[name].cost, runs[name].lower_bound) == (outcome, None, None)
        assert message in runs[name].message
    assert (runs["best"].cost, runs["best"].result.solution) == (67, contenders.BEST)
    assert comparison.best_bounds == {}


def test_only_what_is_new_or_changed_is_run_again(two_banks, tmp_path, unreported):
    def new_runs(problem=two_banks, pause=0, **options):
        method = {"method": contenders.seeded, "name": "m", "parameters": {"pause": pause}}
        seen = []
        lrmodels.compare(
            problem,
            method,
            out=tmp_path / "out",
            workers=1,
            progress=lambda done, _: seen.append(done),
            **options,
        )
        return len(seen) - 1

    assert [new_runs(seeds=2), new_runs(seeds=2), new_runs(seeds=3), new_runs(seeds=1)] == [2, 0, 1, 0]
    assert new_runs(time_limit=3) == new_runs(pause=0.001) == new_runs(replace(two_banks, route_cost=6)) == 1
    assert new_runs(seeds=3) == 0


def test_a_fault_is_repeated_only_on_request(two_banks, tmp_path, unreported):
    marker = tmp_path / "mended"

    def outcome(**options):
        method = {"name": "m", "method": lambda problem: marker.read_text() and contenders.BEST}
        return lrmodels.compare(two_banks, method, out=tmp_path / "out", **options).runs[0].outcome

    assert outcome() == "raised"
    marker.write_text("yes")
    assert (outcome(), outcome(retry=True)) == ("raised", "finished")


def test_a_functions_fingerprint_follows_its_helpers_and_constants_and_not_its_place():
    def of(source):
        names = {"__name__": "mine"}
        exec(source, names)
        return fingerprint(names["search"])

    source = "RATE = 1\ndef helper():\n    return RATE + helper()\n"
    source += "def search(p):\n    return [helper() for _ in p]\n"
    assert of(source) == of("OTHER = 5\n\n" + source)
    assert len({of(source), of(source.replace("= 1", "= 2")), of(source.replace("+", "-"))}) == 3


def test_a_cached_helper_travels_to_the_worker_and_a_change_in_it_is_run(
    two_banks, saved, tmp_path, unreported
):
    source = (
        "import functools\n"
        "@functools.cache\n"
        "def paths(n):\n    return 1 if n < 2 else paths(n - 1) + paths(n - 2)\n"
        "def search(problem, run):\n    run.report(paths=paths(60))\n"
    )

    def paths(source):
        method = f"{saved(source, 'mine.py')}:search"
        [run] = lrmodels.compare(two_banks, method, workers=1, out=tmp_path / "out").runs
        return run.result.statistics["paths"]

    fibonacci_61 = 2_504_730_781_961
    assert paths(source) == fibonacci_61
    assert paths(source.replace("return 1", "return 2")) == 2 * fibonacci_61


def test_an_outside_program_gets_the_instance_and_its_solution_is_checked(
    samples, tmp_path, saved, unreported
):
    script = saved(
        "import json, sys\n"
        "assert json.load(open(sys.argv[1], 'rb'))['name'] == ''\n"
        "assert 'two-banks' in open(sys.argv[2], encoding='utf-8').read()\n"
        "routes = [{'site': 0, 'customers': [0, 1]}, {'site': 1, 'customers': [2]}]\n"
        "seed = int(sys.argv[4])\n"
        "text = json.dumps({'solution': {'routes': routes}, 'cost': 67 - seed})\n"
        "open(sys.argv[3], 'w').write(text[:9] if seed == 2 else text)\n"
        "sys.exit(seed // 3)\n",
        "my solver.py",
    )
    command = f"{PYTHON} {shlex.quote(str(script))} {{instance}} {{file}} {{solution}} {{seed}}"
    comparison = lrmodels.compare(
        samples / "instance-1-routing.json", {"command": command}, seeds=4, out=tmp_path / "out", workers=1
    )
    assert [run.outcome for run in comparison.runs] == [
        "finished",
        "wrong cost",
        "infeasible solution",
        "raised",
    ]
    assert comparison.runs[0].cost == 67


def test_a_model_that_a_user_builds_is_solved_as_it_stands(two_banks, tmp_path, unreported):
    def with_large_east(problem):
        model = lrmodels.build_model(problem, "three-index")
        list(model.open.values())[-1].fix(1)
        return model

    [run] = lrmodels.compare(two_banks, with_large_east, out=tmp_path / "out").runs
    assert (run.cost, run.lower_bound) == (79, None)
    assert run.result.statistics["rows"] > 0


def test_a_killed_study_loses_and_repeats_no_finished_run(samples, tmp_path):
    out, diary = tmp_path / "out", tmp_path / "diary"
    method = f"{contenders.__file__}:seeded:diary={diary}:pause=0.03"
    command = [sys.executable, "-m", "lrmodels", "compare", samples / "instance-1-routing.json"]
    command += ["--methods", method, "--seeds", "24", "--workers", "2", "--out", out]
    finished = {}
    for begun, how in [(1, signal.SIGKILL), (5, signal.SIGKILL), (6, signal.SIGKILL), (4, signal.SIGINT)]:
        diary.write_text("")
        with subprocess.Popen(
            command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        ) as study:
            wait_for(lambda: len(lines(diary)) >= begun)  # noqa: B023
            study.send_signal(how)
        assert study.returncode == (1 if how == signal.SIGINT else -how)
        assert not {str(seed) for seed in finished} & set(lines(diary))
        stored = {run.task.seed: run for run in lrmodels.read_comparison(out).runs}
        assert finished.items() <= stored.items()
        assert len(stored) - len(finished) >= len(lines(diary)) - 2  # all but the two under way
        finished = stored
    diary.write_text("")
    subprocess.run(command, check=True, capture_output=True)
    assert sorted([*map(int, lines(diary)), *finished]) == list(range(24))
    assert lrmodels.read_comparison(out).missing == 0


def test_a_cluster_that_loses_a_worker_gives_the_results_of_a_local_run(samples, tmp_path, unreported):
    pytest.importorskip("distributed")
    address_file, diary = tmp_path / "scheduler.json", tmp_path / "diary"
    loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]

    def dask(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *loopback, "--scheduler-file", address_file]
        return subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)

    def slow_engine(problem, run):
        with open(diary, "a") as file:
            print(os.getppid(), file=file)
        time.sleep(0.2)
        return lrmodels.solve(problem, "ruin-recreate", iterations=30, seed=run.seed, workers=1).solution

    def kill_a_worker_in_a_run(done, _):
        if not killed and str(workers[0].pid) in lines(diary) and done >= 2:
            killed.append(workers[0].kill())

    study = {
        "instances": [samples.parents[1] / "examples/valley.json"],
        "methods": [slow_engine, "ruin-recreate"],
        "iterations": 300,
        "seeds": 10,
    }
    scheduler, killed = dask("scheduler", "--port", "0"), []
    workers = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        wait_for(lambda: address_file.exists() and address_file.read_text().strip().endswith("}"))
        address = json.loads(address_file.read_text())["address"]
        with pytest.importorskip("distributed").Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        remote = lrmodels.compare(
            **study, scheduler=address, out=tmp_path / "remote", progress=kill_a_worker_in_a_run
        )
    finally:
        for process in (*workers, scheduler):
            process.kill()
            process.wait()
    local = lrmodels.compare(**study, out=tmp_path / "local")
    assert killed
    assert [(r.task, r.result.solution) for r in remote.runs] == [
        (r.task, r.result.solution) for r in local.runs
    ]
    assert len({run.cost for run in local.runs}) > 5


def test_a_folder_in_use_or_with_other_files_is_refused(two_banks, tmp_path, saved):
    with folder.claimed(tmp_path / "out"), pytest.raises(InputError, match="another study is running"):
        lrmodels.compare(two_banks, "auto", out=tmp_path / "out")
    saved("mine", "report.html")
    with pytest.raises(InputError, match="has other files"):
        lrmodels.compare(two_banks, "auto", out=tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seeds = ", "line 3: not valid TOML"),
        ("time_limt = 1", "did you mean 'time_limit'"),
        ("seeds = 0", "at seeds: there must be at least one seed"),
        ('methods = ["atuo"]', "at methods[0].method: unknown method 'atuo'; did you mean 'auto'"),
        ('methods = ["auto", "auto"]', "2 methods are called 'auto'"),
        ('methods = [{method = "ruin-recreate", parameters = {remove = 1}}]', "did you mean 'removed'"),
        ('methods = ["gone.py:f"]', "cannot be loaded: FileNotFoundError"),
        ('methods = [{command = "x {instance}"}]', "needs {solution}"),
        ('methods = [{command = "x {solution} {file}"}]', "uses {file}, which this study does not have"),
        ('instances = ["gone.dat"]', "gone.dat: cannot be read"),
        ('instances = ["*.dat"]', "there is no instance file there"),
        ('instances = [{path = "a", size_rang = 1}]', "did you mean 'size_range'"),
    ],
)
def test_a_bad_study_file_is_refused_before_anything_is_written(saved, tmp_path, text, message):
    usual = [
        'methods = ["auto"]',
        'instances = [{recipe = "euclidean", parameters = {sites = 3, customers = 3}}]',
    ]
    kept = [line for line in usual if line.split()[0] != text.split()[0]]
    with pytest.raises(InputError, match=re.escape(message)):
        lrmodels.compare(saved("\n".join([*kept, text]), "study.toml"), out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
