"""The rounding heuristic and the tabu search of Albareda-Sambola, Díaz and Fernández (2005)."""
