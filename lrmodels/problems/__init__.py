"""What a problem is: its data, its solutions and their checker. NumPy only."""
