"""Scenarios, saving, downloads, the report and the presentation view."""

import io
import json
from xml.etree import ElementTree

import pandas as pd
from PIL import Image

from tests.browser.uploads import file, people

NAME = "<b>=1+1</b> **$x$**"


def pin(user, name):
    user.widget("scenario_name").locator("input").fill(name)
    user.click("Pin")


def test_a_saved_analysis_reopens_in_another_session(visit):
    records = file("victims.csv", people())
    user = visit("data")
    user.upload(records)
    user.choose("covariates", "place")
    user.go("Share", "Scenarios")
    pin(user, NAME)
    user.slide("delta", 4)
    pin(user, "Wider")
    pin(user, "Wider")
    assert "already called" in user.text()
    table = user.widget("exhibit-scenario-numbers").inner_text()
    settings = user.sidebar.inner_text()
    assert NAME in table and NAME in user.widget("exhibit-scenarios").inner_text()
    user.tab("Save and reopen")
    saved = user.download("save_analysis")
    assert json.loads(saved)["version"] == 2

    other = visit("share?view=saving&data=kosovo")
    other.upload(file("analysis.json", saved[:-20]))
    assert "analysis.json" in other.main.get_by_role("alert").inner_text()
    other.upload(file("analysis.json", saved))
    other.upload(records, box=-1)
    other.click("Open the analysis")
    assert "the same as when saved" in other.text() and "not the same" not in other.text()
    other.tab("Scenarios")
    assert other.widget("exhibit-scenario-numbers").inner_text() == table
    assert other.sidebar.inner_text() == settings
    other.click("Go back to its settings")
    assert other.widget("delta").get_by_role("slider").get_attribute("aria-valuetext") == "0.2"

    other.go("Data")
    other.click("Forget my data")
    other.go("Share", "Save and reopen")
    other.upload(file("analysis.json", saved))
    other.upload(file("victims.csv", people(800)), box=-1)
    other.click("Open the analysis")
    assert "not the same as when saved" in other.text()


def test_a_figure_downloads_as_images_and_data(visit):
    user = visit("?data=kosovo", scheme="dark")
    drawing = ElementTree.fromstring(user.download("svg--estimate", menu="estimate"))
    assert "Estimated total" in "".join(drawing.itertext())
    picture = Image.open(io.BytesIO(user.download("png--estimate", menu="estimate"))).convert("RGB")
    assert picture.width >= 1600 and picture.getpixel((2, 2)) == (255, 255, 255)
    text = pd.read_csv(io.BytesIO(user.download("csv--estimate", menu="estimate")))
    sheet = pd.read_excel(
        io.BytesIO(user.download("xlsx--estimate", menu="estimate")), engine="openpyxl"
    )
    assert len(text) > 1
    pd.testing.assert_frame_equal(text, sheet, check_dtype=False)


def test_the_presentation_is_plain_and_shares_its_language_with_the_report(visit):
    user = visit("present?data=peru&epsilon=0.04")
    assert "This estimate is doubtful" in user.text()
    assert not {"ε", "δ", "γ"} & set(user.text())
    user.go("Estimate")
    user.click("Go back to the default ε")
    user.go("Share", "Presentation")
    assert "24,692" in user.text() and "68,000" in user.text()
    narrow = user.numbers(r"from ([\d,]+) to ([\d,]+)")
    user.slide("dependence", 2)
    wide = user.numbers(r"from ([\d,]+) to ([\d,]+)")
    assert wide[0] < narrow[0] < narrow[1] < wide[1]

    user.main.get_by_text("Español").click()
    user.settle()
    assert "24.692 personas" in user.text() and "documented" not in user.text()
    user.tab("Informe")
    report = user.download("download_report").decode()
    assert 'lang="es"' in report and "24.692" in report and "lang=es" in user.page.url


def test_the_lesson_undercounts_when_one_list_copies_the_other(visit):
    user = visit("method?view=lesson")
    pattern = r"about ([\d,]+) in all\. The truth is ([\d,]+\d)"
    independent, truth = user.numbers(pattern)
    user.slide("lesson_copying", 4)
    assert user.numbers(pattern)[0] < 0.85 * truth < 0.95 * truth < independent < 1.05 * truth
