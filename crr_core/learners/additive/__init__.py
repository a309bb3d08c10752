"""Penalised multinomial logit models: the `logit`, `spline` and `auto` learners."""
