"""GRASP with a probabilistic learning model, of López-Plata et al. (2022)."""
