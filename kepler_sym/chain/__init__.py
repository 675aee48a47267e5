"""Derivations: chains of checked steps, and the results that they end in."""
