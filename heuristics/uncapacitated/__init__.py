"""Searches for uncapacitated location and the p-median."""
