"""The arguments and options that several subcommands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from lrmodels.errors import InputError
from lrmodels.formats.reading import FORMATS, read
from lrmodels.problems.base import Problem
from lrmodels.problems.distances import ROUNDINGS

Reader = Callable[[Path], Problem]

File = Annotated[Path, typer.Argument(metavar="FILE", help="An instance, in any known format.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the result to this JSON file.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the solution: .png, .svg or .pdf.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of all random choices.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Set a parameter. May be repeated.")
]
Solver = Annotated[
    str, typer.Option(metavar="NAME", help="For a model: highs, cbc, or any other that Pyomo finds.")
]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="S", help="Seconds. Default: 10, or none with --iterations.")
]
Iterations = Annotated[
    int | None, typer.Option(metavar="N", help="Stop after this many. Such a run repeats exactly.")
]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Cores to use. Default: all.")]

_READ_OPTIONS = {
    "format": (str, "NAME", f"The file's format, if it is not recognised: {', '.join(FORMATS)}."),
    "rounding": (str, "NAME", f"Round distances this way, not the format's: {', '.join(ROUNDINGS)}."),
    "size_range": (float, "R", "Give each site five sizes, this share apart."),
    "uncapacitated": (bool, None, "Ignore the capacities in a facility location file."),
    "capacity": (float, "N", "Give every site of a facility location file this capacity."),
    "min_open": (int, "N", "Open at least this many sites."),
    "max_open": (int, "N", "Open at most this many sites."),
}


def reads_instances(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options of `lrmodels.read`, and passes it a `read` that applies them."""

    @functools.wraps(command)
    def with_reader(**arguments: Any) -> None:
        options = {name: arguments.pop(name) for name in _READ_OPTIONS}
        command(read=functools.partial(read, **options), **arguments)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "read"]
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if kind is bool else None,
            annotation=Annotated[
                kind | None, typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text)
            ],
        )
        for name, (kind, metavar, text) in _READ_OPTIONS.items()
    ]
    with_reader.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
    with_reader.__annotations__ = {p.name: p.annotation for p in own + added}
    return with_reader


def parse_settings(settings: list[str] | None, option: str = "--set") -> dict[str, str]:
    """The pairs given with `--set`, or with an option like it."""
    pairs = [setting.partition("=") for setting in settings or []]
    for key, equals, _ in pairs:
        if not equals:
            raise InputError(f"{option} takes KEY=VALUE, not {key!r}")
    return {key.strip(): value.strip() for key, _, value in pairs}
