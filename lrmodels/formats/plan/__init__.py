"""A solution by name, for spreadsheets and maps: CSV, xlsx and GeoJSON. See docs/own-data.md."""
