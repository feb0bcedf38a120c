"""Bounds and proofs for capacitated location."""
