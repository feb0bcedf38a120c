"""`grasp-vnd`: section 4.2 of Maia et al. (2022). See docs/methods/grasp-vnd.md."""
