"""How often the intervals cover a known total. Run ``python -m benchmarks.coverage --help``."""
