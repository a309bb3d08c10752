"""What the Groups page says of a column, before and after its groups are estimated."""

from crr_core.figures.names import group_name
from crr_core.messages import Messages
from crr_core.report.table import Table
from crr_core.studies.groups import Groups
from crr_core.workbench.session import Session

MOST_NAMED = 5


def documented_by(session: Session, column: str, m: Messages) -> Table:
    """The documented people in each group of a column, which need not be a covariate yet."""
    found = session.grouping(column)
    rows = zip(found.names, found.known, strict=True)
    labels = m("label.group"), m("label.documented")
    return Table(labels, tuple((group_name(name, m), round(size)) for name, size in rows), m)


def most_missed(groups: Groups, m: Messages) -> str:
    """The group with the largest share on no list; empty unless two can be relied on."""
    firm = [g for g in groups if g.identified and g.observed and g.grade in ("sound", "caution")]
    if len(firm) < 2:
        return ""
    top = max(firm, key=lambda group: group.estimate / group.observed)
    share, low, high = (round(1 - top.observed / n, 2) for n in (top.estimate, *top.ci_log))
    about = {"group": group_name(top.name, m), "share": share, "low": low, "high": high}
    if len(firm) < len(groups):
        return m("ui.groups.missed_among", **about)
    return m("ui.groups.missed", **about)


def imputed_sentence(groups: Groups, m: Messages) -> str:
    """How many people were put in the groups by imputing their column; empty if none were."""
    most = sorted((g for g in groups if g.imputed), key=lambda group: -group.imputed)
    counts = [f"{group_name(g.name, m)} ({m.number(g.imputed)})" for g in most[:MOST_NAMED]]
    count = sum(group.imputed for group in most)
    key = "ui.groups.imputed" if len(most) <= MOST_NAMED else "ui.groups.imputed_most"
    return m(key, count=count, by=groups.by, groups=counts) if most else ""
