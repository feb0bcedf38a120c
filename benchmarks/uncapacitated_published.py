"""The heuristics of Alidaee and Wang, for their Tables 2 and 3. See docs/benchmarks/uncapacitated.md."""

import statistics
from collections.abc import Callable, Iterable
from functools import partial

from benchmarks import harness
from benchmarks.harness import Case, Row, markdown
from benchmarks.uncapacitated_sets import instances, time_to_value

LIMIT = 5


def cases(method: str, limit: float, sets: tuple[str, ...], **parameters: object) -> Iterable[Case]:
    return (Case(i.name, partial(time_to_value, i, method, limit, parameters)) for i in instances(*sets))


def report(runs: dict[str, list[Row]]) -> str:
    """A run that misses counts with its whole time."""
    lines = []
    for name, all_rows in runs.items():
        for group in sorted({row["group"] for row in all_rows}):
            rows = [row for row in all_rows if row["group"] == group]
            reached, seconds = sum(row["reached"] for row in rows), [row["seconds"] for row in rows]
            cost = statistics.mean(row["cost"] for row in rows)
            times = f"{statistics.mean(seconds):.3f}", f"{max(seconds):.2f}"
            lines.append((name, group, f"{reached} of {len(rows)}", f"{cost:.1f}", *times))
    return markdown(("Run", "Set", "Reached", "Mean cost", "Mean s", "Most s"), lines)


_EASY = ("pmed", "cap", "mstar")
SETS: dict[str, Callable[[], Iterable[Case]]] = {
    "once-diversified": lambda: cases("two-exchange", LIMIT, _EASY, starts=1),
    "once-fixed": lambda: cases("two-exchange", LIMIT, _EASY, starts=1, diversify=False),
    "repeated-diversified": lambda: cases("two-exchange", 0.5, _EASY),
    "repeated-fixed": lambda: cases("two-exchange", 0.5, _EASY, diversify=False),
    "acets": lambda: cases("acets", LIMIT, (*_EASY, "gap", "kg")),
    "repeated-p-median": lambda: (
        case
        for case in cases("repeated-p-median", LIMIT, ("gap",), largest=20, smallest=12)
        if "GapA" not in case.name
    ),
}

if __name__ == "__main__":
    harness.main(SETS, report)
