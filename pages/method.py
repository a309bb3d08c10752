"""How does it work?"""

from pages.sections import explanation, planning, present, simulation
from pages.widgets.language import t
from pages.widgets.show import views

parts = {
    "explanation": (t("The method"), explanation.show),
    "lesson": (t("Why overlap reveals the unseen"), present.show_lesson),
    "glossary": (t("Glossary"), explanation.show_glossary),
    "simulation": (t("The paper's simulation"), simulation.show),
    "planning": (t("Plan a study"), planning.show),
}
views(t("How does it work?"), parts, ("data", t("use your own data")), free=parts)
