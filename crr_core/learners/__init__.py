"""From capture data to out-of-fold profile probabilities: the only slow step."""
