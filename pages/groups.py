"""Who was missed?"""

from pages.sections import groups, strata
from pages.widgets.language import t
from pages.widgets.show import views

parts = {
    "groups": (t("By group"), groups.show),
    "contrast": (t("One group against another"), groups.show_contrast),
    "strata": (t("Strata"), strata.show),
}
views(t("Who was missed?"), parts, ("checks", t("see whether to believe it")))
