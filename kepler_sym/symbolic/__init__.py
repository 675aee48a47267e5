"""The bridge between sympy objects and terms."""
