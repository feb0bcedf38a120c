"""The `lrmodels` command: one module a subcommand, each thin over the Python API."""
