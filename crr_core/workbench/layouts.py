"""The Data page's choices about how files are laid out and written, and what each one changes."""

from collections.abc import Mapping, Sequence

from crr_core.data.offers import Offers
from crr_core.data.reading import Filter, Merge, Reading
from crr_core.messages import Messages, phrase

LAYOUTS = {
    "columns": phrase("A column for each list"),
    "history": phrase("A column of histories, such as 0110"),
    "long": phrase("A row for each person and list"),
    "regions": phrase("A column that names each row's lists, such as A+B"),
    "ids": phrase("A column of ids for each list, side by side"),
    "wide": phrase("Counts in several columns"),
    "sizes": phrase("List sizes that include their overlaps"),
    "cross": phrase("A two-by-two table"),
}
ROLES = {
    "one": phrase("One of them is the data"),
    "joined": phrase("Each is one list"),
    "stack": phrase("Parts of one table, to add up"),
    "replicates": phrase("Replicates of the same records, to pool"),
}
SEPARATORS = {
    ",": phrase("Comma"),
    ";": phrase("Semicolon"),
    "\t": phrase("Tab"),
    "|": phrase("Bar"),
    " ": phrase("Space"),
}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": phrase("Western (Windows-1252)"),
    "latin-1": phrase("Western (ISO 8859-1)"),
    "cp850": phrase("Western (DOS)"),
    "mac_roman": phrase("Western (Mac)"),
    "cp1250": phrase("Central European"),
    "cp1251": phrase("Cyrillic"),
    "cp1253": phrase("Greek"),
    "cp1254": phrase("Turkish"),
    "cp1255": phrase("Hebrew"),
    "cp1256": phrase("Arabic"),
    "cp874": phrase("Thai"),
    "gb18030": phrase("Chinese, simplified"),
    "big5": phrase("Chinese, traditional"),
    "cp932": phrase("Japanese"),
    "cp949": phrase("Korean"),
}
DECIMALS = {".": phrase("Point (1.5)"), ",": phrase("Comma (1,5)")}
DATE_ORDERS = {"dmy": phrase("Day first"), "mdy": phrase("Month first")}
PERIODS = {"year": phrase("By year"), "quarter": phrase("By quarter"), "month": phrase("By month")}


def layout_of(reading: Reading) -> str:
    """The key in ``LAYOUTS``, or "joined"."""
    if reading.shape in (*LAYOUTS, "joined"):
        return str(reading.shape)
    return "history" if reading.history else "columns"


def layout_choices(layout: str, offered: Offers) -> Mapping[str, object]:
    """The choices with which a layout starts."""
    if layout == "columns":
        return {"lists": offered.likely_lists()}
    return {"history": offered.likely_history()} if layout == "history" else {"shape": layout}


def role_of(reading: Reading, files: int) -> str:
    """The key in ``ROLES``."""
    if reading.replicates or reading.stack:
        return "replicates" if reading.replicates else "stack"
    return "joined" if files > 1 or reading.shape == "joined" else "one"


def role_choices(role: str, offered: Offers) -> Mapping[str, object]:
    """The choices with which a role of several files or sheets starts."""
    return {
        "sheet": offered.table.name if role == "one" else None,
        "shape": "joined" if role == "joined" else None,
        "stack": role == "stack",
        "replicates": role == "replicates",
        "replicate": None,
    }


def without(names: Sequence[str], removed: Sequence[str | None]) -> tuple[str, ...]:
    """The names that are left."""
    return tuple(name for name in names if name not in removed)


def list_choices(reading: Reading, lists: tuple[str, ...]) -> Mapping[str, object]:
    """Merges lose the lists that have gone, and a new list stops being a covariate."""
    known, merges = set(lists), []
    for merge in reading.merges:
        if members := tuple(name for name in merge.lists if name in known):
            merges.append(Merge(merge.name, members))
            known.add(merge.name)
    return {"lists": lists, "merges": merges, "covariates": without(reading.covariates, lists)}


def count_choices(reading: Reading, count: str | None) -> Mapping[str, object]:
    """With no count column, each row is one person."""
    own = "records" if count is None else "counts"
    shape = reading.shape if reading.shape in LAYOUTS else own
    return {"count": count, "shape": shape, "covariates": without(reading.covariates, [count])}


def filter_words(rule: Filter, m: Messages) -> str:
    """A filter in a few words."""
    parts = list(rule.values)
    ends = [] if rule.low is None else [m.t("from {value}", value=rule.low)]
    ends += [] if rule.high is None else [m.t("to {value}", value=rule.high)]
    parts += [" ".join(ends)] * bool(ends) + [m.t("unknown")] * rule.missing
    if rule.exclude:
        return m.t("{column}: all but {values}", column=rule.column, values=", ".join(parts))
    return f"{rule.column}: {', '.join(parts)}"
