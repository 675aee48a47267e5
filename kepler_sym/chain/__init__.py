"""Derivations: chains of checked steps."""
