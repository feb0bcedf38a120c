"""What the checker says of a solution, and the part of the check that all problem types share."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from lrmodels.problems.base import Problem


@dataclass(frozen=True)
class Verdict:
    """The broken rules in words, and the cost by component where it can be computed."""

    violations: tuple[str, ...]
    components: Mapping[str, float] = field(default_factory=dict)

    @property
    def cost(self) -> float | None:
        """None for a solution that names what does not exist, or that uses a missing link."""
        total = math.fsum(self.components.values())
        return total if self.components and math.isfinite(total) else None


def unknown_indices(what: str, used: Iterable[int], count: int) -> Iterator[str]:
    """A violation for each index that is not below `count`."""
    for index in sorted({index for index in used if not 0 <= index < count}):
        yield f"there is no {what} {index}: the {what}s are 0 to {count - 1}"


def site_violations(problem: Problem, sites: Sequence[int]) -> Iterator[str]:
    """The rules on which sites, and how many, are open."""
    opened = Counter(sites)
    for site, times in opened.items():
        if times > 1:
            yield f"{problem.site_label(site)} is opened {times} times"
    for site in problem.must_open:
        if site not in opened:
            yield f"{problem.site_label(site)} must be open"
    for site in problem.must_close:
        if site in opened:
            yield f"{problem.site_label(site)} must be closed"
    if problem.min_open is not None and len(opened) < problem.min_open:
        yield f"too few sites are open: {len(opened)}, and at least {problem.min_open} must be"
    if problem.max_open is not None and len(opened) > problem.max_open:
        yield f"too many sites are open: {len(opened)}, and at most {problem.max_open} may be"
