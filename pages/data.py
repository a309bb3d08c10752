"""Choosing the data."""
