"""`lrmodels solve`."""

from pathlib import Path
from typing import Annotated

import typer

from lrmodels.cli import options
from lrmodels.cli.output import Output, live_progress
from lrmodels.formats.reading import read_solution
from lrmodels.methods.solving import solve


@options.reads_instances
def command(
    read: options.Reader,
    file: options.File,
    method: Annotated[str, typer.Option(metavar="M", help="See `lrmodels methods`.")] = "auto",
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds. Default: 10, or none with --iterations.")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after this many. Such a run repeats exactly.")
    ] = None,
    target_gap: Annotated[
        float | None, typer.Option(metavar="G", help="Stop at this proven gap; 0.01 is 1%.")
    ] = None,
    seed: options.Seed = 0,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Cores to use. Default: all.")] = None,
    start: Annotated[Path | None, typer.Option(metavar="SOLUTION", help="A solution to improve on.")] = None,
    settings: options.Settings = None,
    out: options.Out = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
) -> None:
    """Find a good solution, and check it."""
    output = Output(as_json, out, plot, inputs=[file])
    problem = read(file)
    with live_progress() as progress:
        result = solve(
            problem,
            method,
            time_limit=time_limit,
            iterations=iterations,
            target_gap=target_gap,
            seed=seed,
            workers=workers,
            start=read_solution(start, problem) if start else None,
            parameters=options.parse_settings(settings),
            progress=progress,
        )
    output.deliver(problem, result, answered=result.solution is not None)
