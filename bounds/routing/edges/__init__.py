"""Branch and cut on edge variables, for location-routing with long routes."""
