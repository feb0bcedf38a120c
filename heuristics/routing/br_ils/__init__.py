"""The biased-randomised iterated local search of Tordecilla et al. (2022)."""
