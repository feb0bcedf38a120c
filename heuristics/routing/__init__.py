"""Searches for location-routing."""
