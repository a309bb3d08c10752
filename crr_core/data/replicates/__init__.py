"""Versions of the same records: finding them, checking that they belong together, reading them."""
