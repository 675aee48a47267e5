"""Verdicts to output formats."""
