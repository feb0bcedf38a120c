"""`pcea`: section 4.3 of Maia et al. (2022). See docs/methods/pcea.md."""
