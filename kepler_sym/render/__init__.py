"""Derivations to documents."""
