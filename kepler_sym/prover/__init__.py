"""Searches for certificates and counterexamples."""
