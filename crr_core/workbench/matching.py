"""What the Data page offers for matching, and the choices that its controls lead to."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from crr_core.data.formats.table import Remarks
from crr_core.data.load import Parsed
from crr_core.data.matching.decisions import latest
from crr_core.data.matching.fields import suggested_fields
from crr_core.data.matching.lists import every_list
from crr_core.data.matching.matching import Matching
from crr_core.data.matching.review import DoubtfulPair
from crr_core.data.reading import AUTO, Decision, Reading, Row
from crr_core.errors import CRRError

AT_ONCE = 5
_OF_THE_FILES = ("encoding", "separator", "header_row", "decimal", "date_order", "missing", "sheet")


def _afresh(reading: Reading) -> Reading:
    return Reading(**{name: getattr(reading, name) for name in (*_OF_THE_FILES, "source")})


def offered_fields(
    parsed: Parsed | None, reading: Reading
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The fields that CRR would match on, and all that lists share. None without several lists."""
    if parsed is None:
        return (), ()
    try:
        tables = every_list(parsed.files, _afresh(reading), Remarks())[0]
    except CRRError:
        return (), ()
    suggested = suggested_fields(tables)
    taken = {title for spec in suggested for title in spec.replace("+", "=").split("=")}
    counts = Counter(title for table in tables for title in table.columns)
    shared = (title for title, count in counts.items() if count > 1 and title not in taken)
    return suggested, (*suggested, *(title for title in shared if title != reading.source))


def matched_on(reading: Reading, fields: Sequence[str]) -> Reading:
    """The reading that matches on these fields. Without any, it is that of a join on an id."""
    if reading.match and fields:
        return replace(reading, match=tuple(fields))
    return replace(_afresh(reading), match=tuple(fields))


def deciding(reading: Reading, decisions: Iterable[Decision]) -> Reading:
    """The reading with further decisions, which replace any on the same pairs."""
    return replace(reading, decisions=latest([*reading.decisions, *decisions]))


def next_pairs(matching: Matching, passed: Collection[tuple[Row, Row]]) -> list[DoubtfulPair]:
    """The pairs to show now. Those that were passed over come last, the earliest first."""
    turn = {rows: at for at, rows in enumerate(passed, 1)}
    return sorted(matching.review(), key=lambda p: turn.get((p.left, p.right), 0))[:AT_ONCE]


def with_another_file(reading: Reading) -> Reading:
    """The choices to begin with once a list is added: none, but a review's work is kept."""
    return Reading(match=(AUTO,), decisions=reading.decisions) if reading.decisions else Reading()
