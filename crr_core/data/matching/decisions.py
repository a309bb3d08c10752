"""A reviewer's decisions: finding their records, and the file in which they travel."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from crr_core.data.formats.table import quoted
from crr_core.data.matching.records import Records
from crr_core.data.reading import Decision, Row
from crr_core.errors import InputError
from crr_core.messages import phrase

FORMAT = "crr-match-decisions/1"
Links = list[tuple[int, int]]


def _said(row: Row) -> str:
    return phrase("row {row} of {file}", row=row[1], file=quoted(row[0]))


def latest(decisions: Iterable[Decision]) -> tuple[Decision, ...]:
    """The last decision on each pair, in the order of the pairs."""
    last = {each.rows: each for each in decisions}
    return tuple(last[rows] for rows in sorted(last))


def check_of(records: Records, left: str, right: str) -> str:
    """A digest of two whole lists. One of a single row would let its name be guessed."""
    both = "".join(sorted(records.fingerprints[name] for name in (left, right)))
    return hashlib.sha256(both.encode()).hexdigest()[:10]


def checked(decisions: Iterable[Decision], records: Records) -> tuple[Decision, ...]:
    """The decisions, each with its check. One that was made on other rows is refused."""
    found = []
    for each in latest(decisions):
        for name in (each.left, each.right):
            if name not in records.fingerprints:
                raise InputError(
                    phrase(
                        "A decision is about a list {name}, which is not among these. Open that "
                        "file under its old name, or leave the decisions out.",
                        name=quoted(name),
                    )
                )
        check = check_of(records, each.left, each.right)
        if each.check not in (None, check):
            raise InputError(
                phrase(
                    "The list {lists:or} has changed since the decisions were made, so they may "
                    "point to other rows. Open the files as they were, or leave the decisions out "
                    "and review the pairs again.",
                    lists=[quoted(name) for name in dict.fromkeys((each.left, each.right))],
                )
            )
        found.append(replace(each, check=check))
    return tuple(found)


def located(decisions: Sequence[Decision], records: Records) -> tuple[Links, Links]:
    """The same and the different pairs as record numbers, unless they contradict each other."""
    if not decisions:
        return [], []
    number: dict[Row, int] = {}
    for at, table in enumerate(records.tables):
        own = zip(table.rows.tolist(), records.numbers(at).tolist(), strict=True)
        number |= {(table.name, row): record for row, record in own}
    if lost := [row for each in decisions for row in each.rows if row not in number]:
        raise InputError(
            phrase("There is no record at {row}. Correct the decision.", row=_said(lost[0]))
        )
    same, different = (
        [(number[d.rows[0]], number[d.rows[1]]) for d in decisions if d.same is answer]
        for answer in (True, False)
    )
    ends = np.array(same, dtype=np.int64).reshape(-1, 2).T
    links = sparse.csr_array((np.ones(len(same)), (ends[0], ends[1])), (len(records),) * 2)
    person = connected_components(links, directed=False)[1]
    for a, b in different:
        if person[a] == person[b]:
            chain = np.flatnonzero(person == person[a])[:10].tolist()
            raise InputError(
                phrase(
                    "The decisions contradict each other: {left} and {right} are marked different, "
                    "but other decisions make one person of {rows:and}. Take back one of them.",
                    left=_said(records.row(a)),
                    right=_said(records.row(b)),
                    rows=[_said(records.row(each)) for each in chain],
                )
            )
    return same, different


def dump_decisions(decisions: Iterable[Decision]) -> bytes:
    """A decisions file. It holds list names and row numbers, and nothing from the rows.

    Args:
        decisions: Such as ``dataset.reading.decisions``.

    Example:
        >>> load_decisions(dump_decisions([Decision("church", 40, "police", 12, same=True)]))
        (Decision(left='church', left_row=40, right='police', right_row=12, same=True),)
    """
    lines = ",\n".join(json.dumps(each.to_dict(), ensure_ascii=False) for each in decisions)
    return f'{{"format": "{FORMAT}", "decisions": [\n{lines}\n]}}\n'.encode()


def load_decisions(content: bytes) -> tuple[Decision, ...]:
    """The decisions in a file. Raises InputError for any other file.

    Args:
        content: The file's bytes.

    Example:
        >>> load_decisions(dump_decisions([]))
        ()
    """
    try:
        document = json.loads(content)
        if document["format"] == FORMAT:
            return latest(map(Decision.from_dict, document["decisions"]))
    except (KeyError, RecursionError, TypeError, ValueError):
        pass
    raise InputError(
        phrase("This is not a file of matching decisions. Choose one that CRR exported.")
    )
