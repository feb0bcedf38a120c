"""Lower bounds and proofs for uncapacitated location."""
