"""Users' tables, from CSV files, workbooks and data frames. See docs/own-data.md."""
