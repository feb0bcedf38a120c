"""Uncapacitated location and the p-median: the problem, its checker, and simple proofs of infeasibility."""
