"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import lrmodels
from lrmodels.methods import registry

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "name",
    [
        "python.md",
        "methods.md",
        "models.md",
        "models/lr1.md",
        "studies.md",
        "models/ulp.md",
        "methods/lagrangian.md",
        "generators.md",
        "own-data.md",
    ],
)
def test_the_python_examples_run(name, tmp_path, monkeypatch):
    methods = lrmodels.list_methods()
    monkeypatch.setattr(registry, "_methods", lambda: methods)  # an example registers one
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    names = {}
    for block in blocks(ROOT / "docs" / name, "python"):
        exec(block, names)
    assert "lrmodels" in names


def test_the_instance_file_of_the_manual_is_read(saved):
    assert lrmodels.read(saved(blocks(ROOT / "docs/formats.md", "json")[0])).name == "two-banks"


def test_the_commands_and_tables_on_own_data_work(cli, saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    page = ROOT / "docs/own-data.md"
    for command in "".join(blocks(page, "sh")).splitlines():
        assert cli(*shlex.split(command)[1:])[0] == 0
    places, distances = blocks(page, "csv")
    assert lrmodels.read(saved(places, "places"), distances=saved(distances)).travel[1, 0] == 24
    saved((ROOT / "examples/bakery.csv").read_text("utf-8").replace(",30,", ",-30,"), "bakery.csv")
    assert cli("solve", "bakery.csv")[2] == blocks(page, "text")[0]


def test_every_link_has_its_page_and_heading():
    broken = []
    for page in PAGES:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / path if path else page
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else []
            anchors = [re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings]
            if not target.exists() or (anchor and anchor not in anchors):
                broken.append((page.name, path, anchor))
    assert broken == []
