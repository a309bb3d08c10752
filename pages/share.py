"""How do I hand it over?"""

from pages.sections import present, report, saving, scenarios
from pages.widgets.language import t
from pages.widgets.show import views

parts = {
    "report": (t("Report"), report.show),
    "saving": (t("Save and reopen"), saving.show),
    "scenarios": (t("Scenarios"), scenarios.show),
    "present": (t("Presentation"), present.show),
}
views(t("How do I hand it over?"), parts, ("method", t("see how it works")), free=["saving"])
