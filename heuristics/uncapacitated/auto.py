"""`auto` for uncapacitated location: the engine and the tree work side by side until there is a proof."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from bounds.uncapacitated.branching import Tree
from heuristics.uncapacitated.swap_tabu import Engine, Parameters, prepare
from lrmodels.methods.budget import Budget
from lrmodels.methods.run import Run
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation


def solve(problem: UncapacitatedLocation, run: Run) -> None:
    """The engine's solutions prune the tree, and the tree's relaxations give the engine starts."""
    run = replace(run, budget=run.budget.share(1.0))
    if not (links := prepare(problem, run)):
        return
    tree = Tree(problem, run, links)
    searching, proving = Engine(problem, run, links, Parameters()).search(tree.hints), tree.search()
    if run.workers > 1 and run.budget.iterations == math.inf:
        # These two slices compile, which Ctrl-C can break off in the main thread only.
        next(searching, None)
        next(proving, None)
        _in_parallel(searching, proving, run.budget)
    else:
        _in_turns({searching: 1, proving: 4 if run.bound_only else 1})


def _in_turns(shares: dict[Iterator[int], int]) -> None:
    """The task that is furthest behind its share of the work goes next. No clock is asked, so runs repeat."""
    done = dict.fromkeys(shares, 0.0)
    while True:
        task = min(done, key=done.__getitem__)
        if (work := next(task, None)) is None:
            return
        done[task] += work / shares[task]


def _in_parallel(aside: Iterator[int], here: Iterator[int], budget: Budget) -> None:
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(sum, aside)
        try:
            for _ in here:
                if other.done():
                    break
        finally:
            budget.stop("done")
        other.result()
