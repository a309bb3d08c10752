"""Simulated lists of invented people, and how well they are matched."""
