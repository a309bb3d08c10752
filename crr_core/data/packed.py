"""Many versions of the data, stored compactly and handed out one at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar, overload

import numpy as np

from crr_core.data.tally import Tally

Data = TypeVar("Data", bound=Tally)


def narrowed(data: Data) -> Data:
    """The data with their cells in the smallest integers. They are for storing, not for sums."""
    cells: dict[str, Any] = {"row": data.row, "pattern": data.pattern, "count": data.count}
    short = {n: each.astype(np.min_scalar_type(each.max(initial=0))) for n, each in cells.items()}
    return replace(data, **short, notices=(), replicates=())


class Packed(Sequence[Data]):
    """Versions that are each made once, when first wanted. Each keeps one ``rows`` object."""

    def __init__(self, size: int, make: Callable[[int], Data]) -> None:
        self._size, self._make = size, make
        self._held: dict[int, Data] = {}

    @classmethod
    def of(cls, versions: Sequence[Data]) -> "Packed[Data]":
        """From versions that are already ``narrowed``."""
        packed = cls(len(versions), versions.__getitem__)
        packed._held.update(enumerate(versions))
        return packed

    def _stored(self, place: int) -> Data:
        if place not in self._held:
            self._held.setdefault(place, narrowed(self._make(place)))
        return self._held[place]

    def __len__(self) -> int:
        return self._size

    @overload
    def __getitem__(self, index: int) -> Data: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Data]: ...
    def __getitem__(self, index: int | slice) -> Data | Sequence[Data]:
        places = range(self._size)
        if isinstance(index, slice):
            return Packed(len(places[index]), lambda at: self[places[index][at]])
        data = self._stored(places[index])
        row, count = data.row.astype(np.int64), data.count.astype(np.int64)
        return replace(data, row=row, pattern=data.pattern.astype(np.uint64), count=count)

    def __reduce__(self) -> tuple[Any, ...]:
        # The function that makes the versions may be one that cannot be pickled.
        return Packed.of, ([self._stored(place) for place in range(self._size)],)

    def __repr__(self) -> str:
        return f"<{self._size} replicates>"
