"""The formats of public benchmark instances and their solutions. See docs/formats.md."""
