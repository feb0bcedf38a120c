"""What a subcommand shows and writes: live progress, then the result."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import typer
from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from lrmodels.errors import InputError
from lrmodels.formats.writing import is_plan, require_ending, require_writable, to_json, write
from lrmodels.methods import clock
from lrmodels.methods.result import Progress, Result, relative_gap
from lrmodels.problems.base import Problem
from lrmodels.views.summary import amount, summary


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """Gives `solve` its `progress`, and shows one changing line if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    started, spinner, seen = clock.now(), Spinner("dots"), [Progress(0, None, None)]

    def line() -> Spinner:
        _, cost, bound = seen[-1]
        parts = [
            f"{clock.now() - started:.1f} s",
            "no solution yet" if cost is None else f"best {amount(cost)}",
        ]
        if bound is not None:
            parts.append(f"bound {amount(bound)}")
        if (gap := relative_gap(cost, bound)) is not None:
            parts.append(f"gap {gap:.2%}")
        spinner.text = Text(
            "compiling" if clock.compiling() else "   ".join([*parts, "Ctrl-C stops and keeps it"])
        )
        return spinner

    with Live(get_renderable=line, console=Console(stderr=True), transient=True, redirect_stdout=False):
        yield seen.append


def require_not_input(target: Path, inputs: Sequence[Path]) -> None:
    """Refuses to write over a file that the command reads."""
    if target.is_file() and any(path.exists() and target.samefile(path) for path in inputs):
        raise InputError(f"{target}: this is an input of the command, and would be overwritten")


@dataclass(frozen=True)
class Output:
    """Where a result goes. Built before the work, so that a bad path is reported at once."""

    as_json: bool
    out: Path | None = None
    plot: Path | None = None
    inputs: Sequence[Path] = ()

    def __post_init__(self) -> None:
        if self.out:
            require_ending(self.out)
            require_writable(self.out)
            require_not_input(self.out, self.inputs)
        if self.plot:
            from lrmodels.views.maps import require_picture_path

            require_picture_path(self.plot)
            require_not_input(self.plot, self.inputs)
            if self.out and self.out.resolve() == self.plot.resolve():
                raise InputError(f"{self.out}: --out and --plot name the same file")

    def require_fit(self, problem: Problem) -> None:
        """The part of the check that needs the problem."""
        if self.out:
            require_ending(self.out, problem=problem)

    def deliver(self, problem: Problem, result: Result, *, answered: bool) -> None:
        """Writes and shows the result, and exits with 1 unless it is an answer."""
        try:
            if self.out and is_plan(self.out) and not answered:
                print(f"{self.out} is not written: there is no feasible plan", file=sys.stderr)
            elif self.out:
                write(result, self.out)
        finally:  # a full disk must not cost the user the result
            if self.as_json:
                sys.stdout.write(to_json(result))
            else:
                Console(highlight=False).print(summary(problem, result))
        if self.plot and result.components:
            from lrmodels.views.maps import save

            save(problem, result, self.plot)
        elif self.plot:
            print(f"{self.plot} is not written: there is no solution to draw", file=sys.stderr)
        if not answered:
            raise typer.Exit(1)
