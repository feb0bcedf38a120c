"""Runs a benchmark's cases one by one, stores each row at once, and prints the tables as Markdown."""

import argparse
import csv
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

Row = dict[str, Any]

RUNS = Path(__file__).parent / "runs"


class Case(NamedTuple):
    """One measurement. `run` returns a row of JSON values."""

    name: str
    run: Callable[[], Row]


def data_folder() -> Path:
    """The public instances; see docs/benchmarks.md."""
    if not os.environ.get("LRMODELS_DATA"):
        sys.exit("Set LRMODELS_DATA to the folder of public instances; see docs/benchmarks.md.")
    return Path(os.environ["LRMODELS_DATA"])


def data_table(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file in the data folder, such as `best_known.csv`."""
    with (data_folder() / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table as the manual has it."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def main(
    sets: Mapping[str, Callable[[], Iterable[Case]]], report: Callable[[dict[str, list[Row]]], str]
) -> None:
    """The command line of a benchmark module. `report` gets each set's rows, with the case's `name`."""
    parser = argparse.ArgumentParser(description=sys.modules["__main__"].__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"any of {', '.join(sets)}; default: all")
    parser.add_argument(
        "--fresh", action="store_true", help="measure again what is stored in benchmarks/runs"
    )
    parser.add_argument("--at-most", type=int, metavar="N", help="run N cases; exit with 3 if more are left")
    arguments = parser.parse_args()
    if unknown := set(arguments.sets) - set(sets):
        parser.error(f"no such set: {', '.join(sorted(unknown))}")
    folder = RUNS / Path(sys.argv[0]).stem
    folder.mkdir(parents=True, exist_ok=True)
    stores = {name: folder / f"{name}.jsonl" for name in arguments.sets or sets}
    for store in stores.values():
        store.open("w" if arguments.fresh else "a").close()

    measured, rows = 0, {}
    for name, store in stores.items():
        done = {row["name"]: row for row in map(json.loads, store.read_text().splitlines())}
        cases = list(sets[name]())
        for case in (case for case in cases if case.name not in done):
            if measured == arguments.at_most:
                sys.exit(3)
            measured += 1
            done[case.name] = {"name": case.name} | case.run()
            with store.open("a") as file:
                print(json.dumps(done[case.name]), file=file)
            print(name, done[case.name], file=sys.stderr)
        rows[name] = [done[case.name] for case in cases]
    print(report(rows))
