"""The orbit in space."""
