"""From probabilities to estimates, bounds, intervals and diagnostics."""
