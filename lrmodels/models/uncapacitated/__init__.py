"""Formulations of uncapacitated location."""
