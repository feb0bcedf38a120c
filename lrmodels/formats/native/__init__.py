"""Our own JSON files: instances, solutions and results. See docs/formats.md."""
