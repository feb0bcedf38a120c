"""Lower bounds for location-routing."""
