"""A comparison as people read it: tables in five forms, plots, and one page."""
