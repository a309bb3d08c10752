"""From an upload to the report, in the browser's own language, by each page's next step."""

import re

import pytest

from crr_core import CaptureData, fit
from crr_core.messages import Messages
from crr_core.report.sentences import headline_numbers
from tests.browser.driver import Visitor, new_tab
from tests.browser.uploads import file, people

WORDS = {
    "en-GB": (
        ["How many?", "What if the assumption is off?", "Who was missed?", "Should I believe it?"],
        "Next: ",
        "at least about",
    ),
    "es-PE": (
        ["¿Cuántas personas?", "¿Y si el supuesto", "¿Quiénes quedaron", "¿Debo creerlo?"],
        "Siguiente paso: ",
        "al menos unas",
    ),
}
OTHER_LANGUAGE = {"en": r"\b(los|las|que)\b", "es": r"\b(the|of|and|with)\b"}


@pytest.mark.parametrize("locale", WORDS)
def test_from_upload_to_report(browser, server, locale):
    (questions, onward, claim), m = WORDS[locale], Messages(locale[:2])
    frame = people(14_000)
    data = CaptureData.from_frame(frame, ["Police", "Church", "Press"], ["place"])
    total = m.number(headline_numbers(fit(data).estimate())["total"])
    assert abs(fit(data).estimate().estimate - 14_000) < 500

    user = Visitor(browser, server, "data", tab=new_tab(browser, locale))
    assert user.page.locator("html").get_attribute("lang") == m.language
    assert ("modelo de lenguaje" in user.sidebar.inner_text()) == (m.language == "es")
    user.upload(file("people.csv", frame))
    user.choose("covariates", "place")
    for question in (*questions, None):
        assert not re.search(OTHER_LANGUAGE[m.language], user.text()), user.text()
        user.main.get_by_role("link", name=onward).click()
        user.checked()
        assert question is None or user.text().strip().startswith(question)
        assert user.page.locator(".js-plotly-plot").count() or question is None
    assert total in user.text() and claim in user.text()

    report = user.download("download_report").decode()
    assert f'lang="{m.language}"' in report and "North" in report
    assert all(said in report for said in (total, m.number(len(frame)), claim))
    user.context.close()
