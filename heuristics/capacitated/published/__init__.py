"""The four heuristics of Maia et al. (2022), and what they share."""
