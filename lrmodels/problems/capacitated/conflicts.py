"""Incompatible customers as a table, and as groups that are all incompatible with each other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from lrmodels.problems.capacitated.problem import CapacitatedLocation
from lrmodels.problems.values import Flags


def conflict_table(problem: CapacitatedLocation) -> Flags:
    """Whether two customers are incompatible."""
    table = np.zeros((problem.n_customers, problem.n_customers), dtype=bool)
    firsts, seconds = problem.incompatible.T
    table[firsts, seconds] = table[seconds, firsts] = True
    return table


def covering_cliques(pairs: Iterable[Iterable[int]]) -> Iterator[list[int]]:
    """Maximal cliques, grown greedily, that together hold every pair. One row replaces those of its pairs."""
    edges = [(first, second) for first, second in pairs]
    rivals = defaultdict(set)
    for first, second in edges:
        rivals[first].add(second)
        rivals[second].add(first)
    covered: set[tuple[int, int]] = set()
    for first, second in edges:
        if (first, second) not in covered:
            clique, candidates = [first, second], rivals[first] & rivals[second]
            while candidates:
                clique.append(min(candidates))
                candidates &= rivals[clique[-1]]
            covered.update((a, b) for a in clique for b in clique)
            yield clique
