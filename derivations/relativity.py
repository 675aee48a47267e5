"""Mercury's precession."""
