"""The names and defaults that the library and ``crr --help`` share. It imports nothing."""

LEARNERS = ("auto", "empirical", "logit", "spline", "forest", "xgboost", "ensemble")
DIRECTIONS = ("both", "higher", "lower")
TREATMENTS = ("impute", "category")
METHODS = (
    "one-step",
    "tmle",
    "two-list",
    "petersen",
    "chapman",
    "independence",
    "pairwise",
    "saturated",
    "loglinear-bic",
    "loglinear-aic",
    "latent-class",
)
REPORT_METHODS = ("one-step", "tmle", "petersen", "independence", "pairwise", "loglinear-bic")
LANGUAGES = {"en": "English", "es": "Español"}
SUPPRESS_BELOW = 5
