"""Nearly circular orbits."""
