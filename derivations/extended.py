"""Extended bodies."""
