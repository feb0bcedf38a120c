"""The formulations of location-routing."""
