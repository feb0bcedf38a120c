"""The solver layer: takes any Pyomo formulation to a solver, and brings checked results back."""
