"""Lists with no id in common, to people. Splink and DuckDB are imported when first used."""
