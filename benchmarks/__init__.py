"""Every figure in the manual comes from a module here: `python -m benchmarks.NAME`."""
