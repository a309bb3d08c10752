"""How many? The answer, and the choice of lists behind it."""

from pages.sections import answer, subsets
from pages.widgets.language import t
from pages.widgets.show import views

parts = {"answer": (t("The answer"), answer.show), "subsets": (t("Choose the lists"), subsets.show)}
views(t("How many?"), parts, ("sensitivity", t("see what happens if the assumption is off")))
