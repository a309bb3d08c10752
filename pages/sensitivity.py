"""What if the assumption is off?"""

from pages.sections import claim, evidence, match_error, sweeps
from pages.widgets.language import t
from pages.widgets.show import views

parts = {
    "sweeps": (t("The bounds"), sweeps.show),
    "benchmark": (t("How large might δ be?"), evidence.show_benchmark),
    "claim": (t("Test a claim"), claim.show),
    "grid": (t("ε and δ together"), sweeps.show_grid),
    "matching": (t("Matching errors"), match_error.show),
}
views(t("What if the assumption is off?"), parts, ("groups", t("see who was missed")))
