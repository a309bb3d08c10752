"""From data with unknown values to completed copies of it (Rubin, 1987)."""
