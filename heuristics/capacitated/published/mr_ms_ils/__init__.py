"""`mr-ms-ils`: section 4.1 of Maia et al. (2022). See docs/methods/mr-ms-ils.md."""
