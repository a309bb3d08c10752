"""Should I believe it?"""

from pages.sections import choices, diagnostics, evidence, methods
from pages.widgets.language import t
from pages.widgets.show import views

parts = {
    "evidence": (t("The assumption"), evidence.show),
    "diagnostics": (t("The calculation"), diagnostics.show),
    "self-check": (t("Data like mine"), diagnostics.show_self_check),
    "choices": (t("All choices at once"), choices.show),
    "methods": (t("Other methods"), methods.show),
}
views(t("Should I believe it?"), parts, ("share", t("hand it over")))
