"""Capacitated location: the problem, its checker, and simple proofs of infeasibility."""
