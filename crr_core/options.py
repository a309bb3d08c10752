"""The names and defaults that the library and ``crr --help`` share. It imports no library."""

from pathlib import Path


def _language_name(catalogue: Path) -> str:
    """What the first line of a gettext catalogue calls its language, as in "# Español"."""
    with catalogue.open(encoding="utf-8-sig") as file:
        line = file.readline()
    return (line[1:].strip() if line.startswith("#") else "") or catalogue.stem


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
    "model-average",
    "chao",
)
REPORT_METHODS = ("one-step", "tmle", "petersen", "independence", "pairwise", "loglinear-bic")
_CATALOGUES = sorted(Path(__file__).with_name("messages").glob("*.po"))
MORE_RECORDS = 1000
LANGUAGES = {"en": "English"} | {file.stem: _language_name(file) for file in _CATALOGUES}
SUPPRESS_BELOW = 5
