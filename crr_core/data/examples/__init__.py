"""Built-in data: three published count tables and one synthetic conflict."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from crr_core.data.examples import synthetic
from crr_core.data.reading import Reading
from crr_core.data.source import Source
from crr_core.errors import InputError
from crr_core.messages import ENGLISH, phrase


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


def _published(key: str, title: str, subset: tuple[str, ...]) -> Example:
    file = Path(__file__).with_name(f"{key}-example.csv")
    # Read as text, so that a checkout's line endings cannot change the file's hash.
    text = file.read_text("utf-8")
    reading = Reading(lists=tuple(text.splitlines()[0].split(",")[:-1]), count="count")
    return Example(key, title, Source(file.name, text.encode()), reading, subset)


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
        _published("peru", "Peru, 1980–2000 (counts)", ("CVR", "DP")),
        _published("kosovo", "Kosovo, March–June 1999 (counts)", ("EXH", "OSCE")),
        _published("uk", "UK modern slavery, 2013 (counts)", ("PFNCA", "GO")),
    )


def example(key: str) -> Example:
    """The example with this key.

    Args:
        key: "synthetic", "peru", "kosovo" or "uk".

    Example:
        >>> from crr_core import load
        >>> kosovo = example("kosovo")
        >>> load(kosovo.source, kosovo.reading).data.observed
        4400
    """
    for each in examples():
        if each.key == key:
            return each
    keys = ", ".join(each.key for each in examples())
    raise InputError(
        phrase("There is no example {key}. Choose from {keys}.", key=repr(key), keys=keys)
    )


def example_of(sources: tuple[Source, ...]) -> Example | None:
    """The example that these files are, judged by content."""
    hashes = [source.sha256 for source in sources]
    return next((each for each in examples() if hashes == [each.source.sha256]), None)
