"""Verdicts for one step and for whole documents."""
