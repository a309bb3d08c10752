"""Built-in data: three published count tables and one synthetic conflict."""

from dataclasses import dataclass
from functools import cache

from crr_core.data.examples import synthetic
from crr_core.data.reading import Reading
from crr_core.data.source import Source
from crr_core.errors import InputError
from crr_core.messages import ENGLISH


@dataclass(frozen=True)
class Example:
    """A file that ships with CRR, and how to read it. ``true_total`` is known only if synthetic."""

    key: str
    title: str
    source: Source
    reading: Reading
    subset: tuple[str, ...]
    true_total: int | None = None

    @property
    def credit(self) -> str:
        """Where the figures come from."""
        return ENGLISH(f"example.{self.key}")


def _published(key: str, title: str, lists: str, subset: str, cells: str) -> Example:
    names = tuple(lists.split())
    lines = [",".join([*names, "count"])]
    lines += [",".join([*cell[: len(names)], cell[len(names) + 1 :]]) for cell in cells.split()]
    source = Source(f"{key}-example.csv", "".join(f"{line}\n" for line in lines).encode())
    reading = Reading(lists=names, count="count")
    return Example(key, title, source, reading, tuple(subset.split()))


@cache
def examples() -> tuple[Example, ...]:
    """Every example, the one the dashboard opens with first."""
    records = synthetic.documented().to_csv(index=False, lineterminator="\n")
    return (
        Example(
            "synthetic",
            "Synthetic conflict (invented data)",
            Source("synthetic-example.csv", records.encode()),
            Reading(lists=synthetic.LISTS, covariates=synthetic.COVARIATES),
            synthetic.LISTS[:2],
            synthetic.TRUE_TOTAL,
        ),
        _published(
            "peru",
            "Peru, 1980–2000 (counts)",
            "CVR DP ODH",
            "CVR DP",
            "100:15794 010:1723 001:3354 110:623 101:766 011:1218 111:1214",
        ),
        _published(
            "kosovo",
            "Kosovo, March–June 1999 (counts)",
            "EXH ABA OSCE HRW",
            "EXH OSCE",
            "0001:306 0010:936 0011:123 0100:845 0101:31 0110:217 0111:32 1000:1131 1001:106 "
            "1010:228 1011:42 1100:177 1101:18 1110:181 1111:27",
        ),
        _published(
            "uk",
            "UK modern slavery, 2013 (counts)",
            "LA NG PFNCA GO GP",
            "PFNCA GO",
            "10000:54 01000:463 00100:995 00010:695 00001:316 11000:15 10100:19 10010:3 01100:62 "
            "01010:19 01001:1 00110:76 00101:11 00011:8 11100:1 11010:1 01110:4 11110:1",
        ),
    )


def example(key: str) -> Example:
    """The example with this key."""
    for each in examples():
        if each.key == key:
            return each
    keys = ", ".join(each.key for each in examples())
    raise InputError(f"There is no example {key!r}. Choose from {keys}.")


def example_of(sources: tuple[Source, ...]) -> Example | None:
    """The example that these files are, judged by content."""
    hashes = [source.sha256 for source in sources]
    return next((each for each in examples() if hashes == [each.source.sha256]), None)
