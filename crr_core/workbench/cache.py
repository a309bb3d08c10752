"""A bounded cache. Each session owns its own, so nothing is shared between visitors."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class BoundedCache:
    """Drops the least recently used beyond ``entries``, or beyond ``budget`` as ``size`` counts."""

    def __init__(
        self, entries: int, budget: int = 0, size: Callable[[Any], int] = lambda _: 0
    ) -> None:
        self._entries, self._budget, self._size = entries, budget, size
        self._held: OrderedDict[Hashable, Any] = OrderedDict()

    def __len__(self) -> int:
        return len(self._held)

    def peek(self, key: Hashable) -> Any:
        """The value, or None if it is not held."""
        return self._held.get(key)

    def put(self, key: Hashable, value: T) -> T:
        """Hold a value. The newest is always kept, whatever its size."""
        self._held[key] = value
        self._held.move_to_end(key)
        while len(self._held) > 1 and self._too_full():
            self._held.popitem(last=False)
        return value

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The value, computed only if it is not held."""
        if key not in self._held:
            return self.put(key, compute())
        self._held.move_to_end(key)
        value: T = self._held[key]
        return value

    def _too_full(self) -> bool:
        total = sum(map(self._size, list(self._held.values())))
        return len(self._held) > self._entries or total > self._budget
