"""From files to validated capture data."""
