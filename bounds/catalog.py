"""The bounds. Importing this loads neither numba nor Pyomo."""

from lrmodels.methods.method import Method

METHODS: tuple[Method, ...] = ()
