"""The notices of many replicates, each said once."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import get_args

from crr_core.data.formats.table import Excerpt, Remarks
from crr_core.notices import Notice, Severity, notice

_SUBJECT = ("column", "list", "marker")
_AVERAGED = ("filtered", "filter_drops_missing")
_RANK = get_args(Severity).index


class Digest:
    """Of each kind of notice, the first at its worst. What a filter did is averaged."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[Notice, Excerpt | None]] = {}
        self._sums = defaultdict[Hashable, Counter[str]](Counter)
        self._size = 0

    def add(self, remarks: Remarks, place: str | None) -> None:
        """Take one replicate's notices. ``place`` is the file that its row numbers refer to."""
        self._size += 1
        seen = Counter[Hashable]()
        for found, excerpt in remarks.items():
            values = dict(found.values)
            subject = found.code, *map(values.get, _SUBJECT)
            seen[subject] += 1
            key = subject, seen[subject]
            self._sums[key].update({k: v for k, v in values.items() if isinstance(v, int)})
            if key in self._kept and _RANK(found.severity) <= _RANK(self._kept[key][0].severity):
                continue
            if place and "rows" in values:
                values["rows"] = f"{values['rows']} [{place}]"
            found = notice(found.code, found.severity, **values)
            self._kept[key] = found, excerpt and replace(excerpt, notice=found)

    def remarks(self) -> Remarks:
        """The notices, in the order in which they first came."""
        said = Remarks()
        for key, (found, excerpt) in self._kept.items():
            if found.code in _AVERAGED:
                means = {name: round(total / self._size) for name, total in self._sums[key].items()}
                found = notice(found.code, found.severity, **(dict(found.values) | means))
            said[found] = excerpt
        return said
