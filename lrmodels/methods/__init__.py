"""How a method is described, found and run, and what comes back."""
