"""The Pyomo formulations: one module each, beside the parts that they share."""
