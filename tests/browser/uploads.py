"""Files for the browser to upload, and the Data page's own controls."""

import numpy as np
import pandas as pd


def file(name, content):
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    buffer = content.encode() if isinstance(content, str) else content
    return {"name": name, "mimeType": "application/octet-stream", "buffer": buffer}


def people(size=900, lists=("Police", "Church", "Press"), places=("North", "South")):
    rng = np.random.default_rng(size)
    frame = pd.DataFrame(rng.random((size, len(lists))) < 0.45, columns=list(lists)).astype(int)
    frame["place"] = rng.choice(places, size)
    frame["age"] = rng.integers(1, 80, size)
    return frame[frame[list(lists)].any(axis=1)]


def pick(visitor, label, *options):
    """Choose options in the select box or multiselect with this label."""
    for option in options:
        field = visitor.main.get_by_role("combobox", name=label)
        field.click()
        field.fill(option)
        visitor.page.get_by_role("option", name=option, exact=True).click()
        # Escape would close the menu too, but it clears a select box.
        visitor.page.keyboard.press("Tab")
        visitor.settle()


def fill(visitor, label, value):
    field = visitor.main.get_by_label(label)
    field.fill(str(value))
    field.press("Enter")
    visitor.settle()


def status(visitor):
    return visitor.widget("data_status").inner_text()
