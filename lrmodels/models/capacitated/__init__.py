"""Formulations of capacitated location."""
