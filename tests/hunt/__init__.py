"""Generators that hunt for false verdicts. Each has `hunt(seed)`: what it tried, and what it caught."""
