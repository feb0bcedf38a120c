"""Branch, cut and price on the set-partitioning model. docs/methods/column-generation.md has the proofs."""
