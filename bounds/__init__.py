"""The lower bounds and proofs of lrmodels. They are used by name, through `lrmodels`."""
