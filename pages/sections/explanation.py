"""The method in plain language, when not to use it, and its terms."""

import streamlit as st

from crr_core.messages import keys_of
from crr_core.report.sentences import assumption
from pages.widgets import data_draft, text
from pages.widgets.language import messages, t
from pages.widgets.session import start

FORMULAS = {
    "scores": r"q_y = \max(\hat q_y, \varepsilon), \quad r(x) = \exp \sum_y s_y \log q_y(x), \quad "
    r"\varphi_i = 1 + r(X_i)\, \frac{s_{Y_i}}{q_{Y_i}(X_i)} .",
    "interval": r"\mathrm{se}^2 = N\,(\operatorname{var} \varphi + m(m - 1)), \quad "
    r"C = \exp\left(z \sqrt{\log(1 + \mathrm{se}^2/f^2)}\right) .",
}


def show() -> None:
    """The explanation, with the user's own assumption in it if there is a fit."""
    session, m = start(), messages()
    text.write(m("explain.lead"), style="lead")
    st.markdown(m("explain.steps"), anchors=False)
    if (model := session.recall()) and not (session.lost or data_draft.pending(session)):
        text.box("note", t("In your analysis"), [assumption(model, m)])
    st.markdown(
        "\n\n".join(m(f"explain.{part}") for part in ("sliders", "checks", "never")), anchors=False
    )
    displayed = {name: f"$$\n{formula}\n$$" for name, formula in FORMULAS.items()}
    st.expander(t("The formulas")).markdown(m("explain.formulas", **displayed))


def show_glossary() -> None:
    """Each term that the pages use."""
    entries = [messages()(key) for key in keys_of("dashboard") if key.startswith("glossary.")]
    st.html("".join(text.named(*each.split(": ", 1)) for each in sorted(entries, key=str.lower)))
