"""The searches of lrmodels, in numba. They are used by name, through `lrmodels.solve`."""
