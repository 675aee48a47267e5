"""Decides what is true: the only maker of a Theorem."""
