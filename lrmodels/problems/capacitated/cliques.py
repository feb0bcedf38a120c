"""Groups that are all incompatible with each other. One row for a group replaces many for pairs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator


def covering_cliques(pairs: Iterable[Iterable[int]]) -> Iterator[list[int]]:
    """Maximal cliques, grown greedily, that together hold every pair."""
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
