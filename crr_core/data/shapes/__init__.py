"""From tables to people and their lists. ``catalogue.py`` names the shapes."""
