"""`lrmodels export`."""

from pathlib import Path
from typing import Annotated

import typer

from lrmodels.cli import options
from lrmodels.cli.output import require_not_input
from lrmodels.errors import InputError
from lrmodels.formats.writing import require_writable, write


@options.reads_instances
def command(
    read: options.Reader,
    file: options.File,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .json for the instance.")],
) -> None:
    """Write an instance as JSON, with the read options applied."""
    if out.suffix.lower() != ".json":
        raise InputError(f"{out}: the ending must be .json")
    require_writable(out)
    require_not_input(out, [file])
    write(read(file), out)
