"""Searches for capacitated location."""
