"""Our location-routing engine. `engine` has the outline, and docs/methods/ruin-recreate.md the reasons."""
