"""What the estimate rests on, and a check on simulated data like the user's."""

import streamlit as st

from crr_core.figures.checks import calibration_figure, gamma_figure, self_check_figure
from crr_core.report import sentences, study_sentences, study_tables
from crr_core.studies.self_check import SelfCheck, self_check
from pages.widgets import show, text
from pages.widgets.controls import choice

session = show.page("Diagnostics", "What does the estimate rest on?")
model, estimate, spec = show.fitted(session), show.estimate_of(session), session.spec
found = estimate.diagnostics

text.write(sentences.answer(estimate), style="lead")
show.verdict_box(estimate)
show.table("diagnostics", study_tables.diagnostics_table(estimate))

if model.data.covariates:
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Are the learnt probabilities right?", anchor=False)
        text.small("Points near the dotted line are well calibrated. The small shares matter most.")
        show.chart(
            "calibration",
            calibration_figure(found.calibration),
            lambda: study_tables.calibration_table(found.calibration),
            "The share found against the share predicted, for each profile",
        )
    with right:
        st.subheader("How likely were people to be recorded?", anchor=False)
        text.small("Each documented person with a small γ stands for many who were not.")
        show.chart(
            "gamma",
            gamma_figure(found),
            lambda: study_tables.gamma_table(found),
            "The distribution of the chance of being on any list",
        )
    if found.least_recorded:
        st.subheader("Who is least likely to be recorded?", anchor=False)
        show.table("least-recorded", study_tables.reach_table(found))
else:
    text.small(
        "Without covariates everyone has the same chance of being recorded, so there is no "
        "calibration to check and no group that stands out."
    )

st.subheader("Check on data like mine", anchor=False)
text.small(
    "This takes the fitted model as the truth, draws new data from it, and estimates again with "
    "your settings. The assumption holds in those data and the learner can describe them, so "
    "passing is no proof. Failing is a real warning.",
    study_sentences.self_check_limits(model),
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    draws = choice(
        session.choices,
        st.selectbox,
        "Data sets",
        "draws",
        40,
        options=[20, 40, 100, 400],
        width=140,
    )
    started = st.button("Run the check", type="primary")
key = (spec.epsilon, spec.level, draws)
if started and session.peek("self check", key) is None:
    with show.working("Simulating and refitting", stoppable=True) as progress:
        made = self_check(model, spec.epsilon, spec.level, draws, spec.seed, progress=progress)
        session.keep("self check", key, made)
check: SelfCheck | None = session.peek("self check", key)
if check is not None:
    finished = check
    advice = "Do not rely on this interval. Lower ε, or use a smoother learner or fewer covariates."
    text.box(
        "serious" if check.undercovers else "sound",
        f"{study_sentences.self_check_sentence(check)} {advice * check.undercovers}".strip(),
    )
    show.chart(
        "self-check",
        self_check_figure(check),
        lambda: study_tables.self_check_table(finished),
        "The interval of each simulated data set, against the true total",
    )
