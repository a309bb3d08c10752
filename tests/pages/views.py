"""Opening the dashboard's pages and their tabs without a browser."""

import html
import re
from pathlib import Path

from streamlit.testing.v1 import AppTest

from crr_core import Reading, Source
from crr_core.data.examples import synthetic
from pages.widgets.navigation import FOLDER
from pages.widgets.session import KEY

ROOT = Path(__file__).resolve().parents[2]
PAGE_OF = {
    view: page.stem
    for page in FOLDER.glob("*.py")
    for view in re.findall(r'"([\w-]+)": \(t\(', page.read_text("utf-8"))
    if page.stem != "data"
} | {"data": "data"}
WITHOUT_DATA = {"explanation", "lesson", "glossary", "simulation"}
VIEWS = sorted(set(PAGE_OF) - WITHOUT_DATA)


def opened(**query):
    """The dashboard, started from elsewhere: beside a pages folder, AppTest would skip app.py."""
    script = f"import runpy; runpy.run_path({str(ROOT / 'app.py')!r})"
    app = AppTest.from_string(script, default_timeout=300)
    app.query_params.update(query)
    return app.run()


def words(app):
    bodies = (element.proto.body for element in app.main.get("html"))
    return html.unescape(" ".join(each for each in bodies if not each.startswith("<script")))


def shown(app, view):
    """Open a tab by its name in the address, and give its text. Slow methods are left out."""
    app.session_state[KEY].choices.setdefault("compare_methods", ["one-step", "chapman"])
    app.session_state[KEY].kept.setdefault("report_methods", False)
    app.query_params["open"] = view
    app.switch_page(str(FOLDER / f"{PAGE_OF[view]}.py")).run()
    assert not app.exception and 'class="crr-fault"' not in words(app), view
    return words(app)


def widget(app, kind, key):
    return getattr(app, kind)(key=app.session_state[f"widget-of-{key}"])


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()


def open_records(session, covariates=("region", "age"), **settings):
    """A few of the synthetic example's records, as a file of the user's own. Some ages are gaps."""
    content = synthetic.documented(size=2500).to_csv(index=False).encode()
    reading = Reading(lists=synthetic.LISTS, covariates=covariates)
    quick = {"learner": "logit", "imputations": 2, "repeats": 1, "folds": 2}
    session.open([Source("records.csv", content)], reading, **quick | settings)
