"""`lrmodels methods`."""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from lrmodels.cli import options
from lrmodels.methods.registry import list_methods


@options.reads_instances
def command(
    read: options.Reader,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="Show which methods fit it.")] = None,
) -> None:
    """List the methods, or those that fit an instance."""
    problem = read(file) if file else None
    methods = list_methods(problem)
    console = Console(highlight=False)
    for kind in dict.fromkeys(method.problem.kind for method in methods):
        table = Table(title=kind, title_justify="left", title_style="bold", box=None, show_header=False)
        table.add_column(no_wrap=True)
        for method in methods:
            if method.problem.kind == kind:
                table.add_row(*map(Text, (method.name, method.kind, method.summary)))
        console.print(table)
    for method in list_methods():
        if problem and isinstance(problem, method.problem) and (missing := method.unsupported(problem)):
            console.print(Text(f"{method.name} cannot model {', '.join(missing)}", style="dim"))
