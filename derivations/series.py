"""Series in the eccentricity."""
