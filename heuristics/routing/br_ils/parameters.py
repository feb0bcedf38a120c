"""The parameters of section 5.1 of the paper, and those that it leaves open."""

from dataclasses import dataclass

from lrmodels.methods.parameters import require


@dataclass(frozen=True)
class Parameters:
    site_sets: int = 5000
    """The iterations of phase 1, each on sites and sizes drawn at random."""
    splittings: int = 150
    """The allocation maps that are drawn for each of them."""
    perturbations: int = 350
    """The iterations of phase 2, for each top solution."""
    savings_runs: int = 150
    """The runs of the savings heuristic on each site's customers in phase 2."""
    least_allocation_bias: float = 0.05
    most_allocation_bias: float = 0.80
    """The range of β₁."""
    least_savings_bias: float = 0.07
    most_savings_bias: float = 0.23
    """The range of β₂."""
    top_solutions: int = 5
    """How many solutions go from phase 1 to phase 2. The paper states no value."""
    extra_sites: int = 2
    """The most open sites are at least so many more than the fewest. 0 gives the paper's formula."""

    def __post_init__(self) -> None:
        for name in ("site_sets", "splittings", "savings_runs", "top_solutions"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1")
        for name in ("perturbations", "extra_sites"):
            require(getattr(self, name) >= 0, f"{name} must not be negative")
        for name in ("allocation_bias", "savings_bias"):
            least, most = getattr(self, f"least_{name}"), getattr(self, f"most_{name}")
            require(
                1e-6 <= least <= most < 1, f"least_{name} and most_{name} must be in order, and in (0, 1)"
            )
