"""TSPLIB (Reinelt 1991): TSP, ATSP and CVRP instances, and tours. See docs/formats.md."""
