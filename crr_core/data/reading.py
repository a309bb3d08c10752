"""Every choice about how files are read, as plain values that can be saved."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import MISSING, dataclass, fields
from numbers import Real
from typing import Any, Self

from crr_core.errors import InputError
from crr_core.messages import Phrase, phrase

SHAPES = ("records", "counts", "long", "joined", "regions", "ids", "wide", "sizes", "cross")
ANY = "any"
"""As ``listed``: whatever fills a cell, such as an id or a date, puts the person on the list."""
PERIODS = ("year", "quarter", "month")
DATE_ORDERS = ("dmy", "mdy")
DECIMALS = (".", ",")

AUTO = "auto"
"""Among the fields to match on: those that CRR recognises by their headings."""
MATCHINGS = 10
MOST_MATCHINGS = 200

Row = tuple[str, int]
"""A list's name, and a row number as a spreadsheet shows it."""
Limit = float | str
"""A number, or a date as YYYY-MM-DD."""
Check = Callable[[Any, str], Any]


def _must_be(what: Phrase, fits: Callable[[Any], bool]) -> Check:
    def check(value: Any, name: str) -> Any:
        if not fits(value):
            raise InputError(
                phrase(
                    "{name} must be {what}, but is {value}.",
                    name=name,
                    what=what,
                    value=repr(value),
                )
            )
        return value

    return check


_text = _must_be(phrase("text"), lambda value: isinstance(value, str))
_flag = _must_be(phrase("true or false"), lambda value: isinstance(value, bool))
_row = _must_be(phrase("a row number from 1 up"), lambda value: type(value) is int and value >= 1)


def _value(value: Any, name: str) -> str:
    return value if isinstance(value, str) else str(_limit(value, name))


def _limit(value: Any, name: str) -> Limit:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, Real) or not -1e300 < float(value) < 1e300:
        raise InputError(
            phrase(
                "{name} must be a number or a date as YYYY-MM-DD, but is {value}.",
                name=name,
                value=repr(value),
            )
        )
    return int(float(value)) if math.floor(value) == value else float(value)


def _separator(value: Any, name: str) -> str:
    if len(_text(value, name)) != 1 or not value.isascii() or value in '"\r\n\0':
        raise InputError(
            phrase(
                "{name} must be one character, such as a comma, but is {value}.",
                name=name,
                value=repr(value),
            )
        )
    return str(value)


def _many(check: Check) -> Check:
    def each(values: Any, name: str) -> tuple[Any, ...]:
        if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
            raise InputError(
                phrase("{name} must be a list, but is {values}.", name=name, values=repr(values))
            )
        return tuple(check(value, phrase("Each of {name}", name=name)) for value in values)

    return each


def _one_of(options: tuple[str, ...]) -> Check:
    def check(value: Any, name: str) -> Any:
        if value not in options:
            raise InputError(
                phrase(
                    "{name} is {value}. Choose {options:or}.",
                    name=name,
                    value=repr(value),
                    options=list(map(repr, options)),
                )
            )
        return value

    return check


@dataclass(frozen=True, repr=False)
class _Saveable:
    """Checked when made, printed as Python, and saved as JSON, with the defaults left out."""

    def _check(self, **checks: Check) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if value is not None or each.default is not None:
                try:
                    object.__setattr__(self, each.name, checks[each.name](value, each.name))
                except OverflowError:
                    raise InputError(
                        phrase("{name} holds a number that is too large.", name=each.name)
                    ) from None

    def _given(self) -> dict[str, Any]:
        values = ((each, getattr(self, each.name)) for each in fields(self))
        return {each.name: value for each, value in values if value != each.default}

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value!r}" for name, value in self._given().items())
        return f"{type(self).__name__}({given})"

    def to_dict(self) -> dict[str, Any]:
        """The choices that differ from the defaults, as strict JSON values.

        Example:
            >>> Bin("age", [18, 60]).to_dict()
            {'column': 'age', 'edges': [18, 60]}
        """
        return {
            name: [item.to_dict() if isinstance(item, _Saveable) else item for item in value]
            if isinstance(value, tuple)
            else value
            for name, value in self._given().items()
        }

    @classmethod
    def from_dict(cls, values: Any) -> Self:
        """The inverse of ``to_dict``. Raises InputError for anything else.

        Args:
            values: The choices by name.

        Example:
            >>> Reading.from_dict({"count": "n"})
            Reading(count='n')
        """
        kind = cls.__name__.lower()
        if not isinstance(values, Mapping):
            raise InputError(
                phrase(
                    "A {kind} must be a table of settings, but is {values}.",
                    kind=kind,
                    values=repr(values),
                )
            )
        known = {each.name: each.default for each in fields(cls)}
        for name in values:
            if name not in known:
                raise InputError(
                    phrase(
                        "A {kind} has no setting {name}. It takes {known}.",
                        kind=kind,
                        name=repr(name),
                        known=", ".join(known),
                    )
                )
        for name, default in known.items():
            if default is MISSING and name not in values:
                raise InputError(
                    phrase("A {kind} needs the setting {name}.", kind=kind, name=repr(name))
                )
        return cls(**values)

    @classmethod
    def _coerce(cls, value: Any, name: str) -> Self:
        return value if isinstance(value, cls) else cls.from_dict(value)


@dataclass(frozen=True, repr=False)
class Merge(_Saveable):
    """Treat several lists as one, called ``name``: on it are those on any of them.

    Attributes:
        name: The merged list's name.
        lists: The lists that it replaces.

    Example:
        >>> Merge("Civil", ["Church", "Press"])
        Merge(name='Civil', lists=('Church', 'Press'))
    """

    name: str
    lists: tuple[str, ...]

    def __post_init__(self) -> None:
        self._check(name=_text, lists=_many(_text))
        if not self.name.strip() or not self.lists:
            raise InputError(
                phrase("A merge needs a name and the lists to merge, such as ODH=A,B.")
            )


@dataclass(frozen=True, repr=False)
class Filter(_Saveable):
    """Keep the records whose ``column`` is one of ``values``, or from ``low`` to ``high``.

    Attributes:
        column: Any column. A filter sees its values before they are binned.
        values: The categories, numbers or dates to match.
        low, high: The ends of a range of numbers or dates. Both count, and either may be open.
        missing: Also match the records with no value.
        exclude: Keep the records that do not match instead.

    Example:
        >>> Filter("year", low=1983, high=1985)
        Filter(column='year', low=1983, high=1985)
    """

    column: str
    values: tuple[str, ...] = ()
    low: Limit | None = None
    high: Limit | None = None
    missing: bool = False
    exclude: bool = False

    def __post_init__(self) -> None:
        self._check(
            column=_text, values=_many(_value), low=_limit, high=_limit, missing=_flag,
            exclude=_flag,
        )  # fmt: skip
        if not (self.values or self.missing) and self.low is None and self.high is None:
            raise InputError(
                phrase(
                    "The filter on {column} needs values or a range to keep.",
                    column=repr(self.column),
                )
            )


@dataclass(frozen=True, repr=False)
class Bin(_Saveable):
    """Group a covariate: a new group starts at each of ``edges``, or dates go by ``period``.

    Attributes:
        column: A covariate of numbers or dates.
        edges: Numbers, or dates as YYYY-MM-DD.
        period: "year", "quarter" or "month", in place of edges.

    Example:
        >>> Bin("age", [18, 30, 60])
        Bin(column='age', edges=(18, 30, 60))
    """

    column: str
    edges: tuple[Limit, ...] = ()
    period: str | None = None

    def __post_init__(self) -> None:
        self._check(column=_text, edges=_many(_limit), period=_one_of(PERIODS))
        if bool(self.edges) == bool(self.period):
            raise InputError(
                phrase(
                    "Binning {column} needs either edges, such as 18,30,60, or for dates a "
                    "period: {periods}.",
                    column=repr(self.column),
                    periods=", ".join(PERIODS),
                )
            )


@dataclass(frozen=True, repr=False)
class Missing(_Saveable):
    """Values that mean "unknown" in one column, and may be real values in another.

    Attributes:
        column: Any column.
        values: Words, numbers, or dates as YYYY-MM-DD.

    Example:
        >>> Missing("age", [99, 999])
        Missing(column='age', values=('99', '999'))
    """

    column: str
    values: tuple[str, ...]

    def __post_init__(self) -> None:
        self._check(column=_text, values=_many(_value))
        if not self.values:
            raise InputError(
                phrase(
                    "Name the values that mean unknown in {column}, such as 999.",
                    column=repr(self.column),
                )
            )


@dataclass(frozen=True, repr=False)
class Decision(_Saveable):
    """A reviewer's word that two rows are one person, or two. It overrides the matching.

    Attributes:
        left, left_row, right, right_row: Each row's list, and its number as a spreadsheet shows it.
        same: Whether they are one person.
        check: A digest of both lists, by which a change to either is noticed. Reading fills it in.

    Example:
        >>> Decision("police", 12, "church", 40, same=True).rows
        (('church', 40), ('police', 12))
    """

    left: str
    left_row: int
    right: str
    right_row: int
    same: bool
    check: str | None = None

    def __post_init__(self) -> None:
        self._check(left=_text, left_row=_row, right=_text, right_row=_row, same=_flag, check=_text)
        if self.rows[0] == self.rows[1]:
            raise InputError(phrase("A decision needs two different rows. Correct one of them."))

    @property
    def rows(self) -> tuple[Row, Row]:
        """The two rows, in an order that does not depend on which is the left."""
        left, right = (self.left, self.left_row), (self.right, self.right_row)
        return min(left, right), max(left, right)


def _match_fields(value: Any, name: str) -> tuple[str, ...]:
    return (AUTO,) * value if isinstance(value, bool) else _many(_text)(value, name)


def _threshold(value: Any, name: str) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        said = phrase(
            "The match threshold is {value}. Give a number between 0 and 1, such as 0.5.",
            value=repr(value),
        )
        raise InputError(said)
    return float(value)


def _matchings(value: Any, name: str) -> int:
    if type(value) is not int or not 2 <= value <= MOST_MATCHINGS:
        said = phrase(
            "The number of matchings is {value}. Give a whole number from 2 to {most:n}.",
            value=repr(value),
            most=MOST_MATCHINGS,
        )
        raise InputError(said)
    return value


@dataclass(frozen=True, repr=False)
class Reading(_Saveable):
    """How to turn files into capture data. Whatever is None is guessed. It holds no records.

    Attributes:
        lists: The list columns; or the sources, files or sheets to use as lists; or the names
            of a capture history's positions. Named as they are before any merge. A name may be
            a pattern, such as ``in_*``.
        covariates: The columns that describe people. They are never guessed.
        count: The column that says how many people a row stands for.
        id: The column that identifies a person.
        sheet: The sheet, R object or archive member to read.
        shape: "records" (a row a person), "counts" (a row a pattern), "long" (a row a person
            and source), "joined" (a file or sheet a list), "regions" (a cell names all of a row's
            lists), "ids" (a column of ids a list), "wide" (counts in several columns), "sizes"
            (list sizes that include the overlaps) or "cross" (a two-by-two table).
        source: The column that names the list or lists of each row.
        history: The column of capture histories, such as 0110.
        match: Match people on these fields, where the lists share no id; True lets CRR choose.
            Each is a column's name. ``date=fecha`` gives its names in different files,
            ``given+surname`` puts a name together, and ``town:place`` sets the kind.
        matchings: How many plausible matchings are drawn and pooled; by default 10.
        match_threshold: Use instead the one matching whose links pass this probability.
        include_unnamed: Count each record with no name as a person, rather than leave it out.
        decisions: A sequence of ``Decision``.
        merges, filters, bins: Each a sequence of ``Merge``, ``Filter`` or ``Bin``.
        categorical: Covariates whose numbers are codes, not amounts.
        missing: Further values that mean "unknown" in a covariate, such as 999 or 9999-12-31.
        encoding, separator: Those of a text file, such as "cp1252" and ";".
        header_row: The row of column names, counted from 1.
        decimal: The decimal mark, "." or ",".
        date_order: "dmy" or "mdy", for dates such as 01/02/1984.
        replicates: Each file is a version of the same records; of one file, each sheet or member.
        replicate: In one table that holds several such versions, the column that tells them apart.
        missing_in: A sequence of ``Missing``: like ``missing``, for one column each.
        listed: The word that means "on the list", or "any" for any filled cell.
        stack: The sheets or files are parts of one table, such as one for each year.

    Example:
        >>> Reading(lists=["Police", "Church"], covariates=["age"], missing=[999])
        Reading(lists=('Police', 'Church'), covariates=('age',), missing=('999',))
    """

    lists: tuple[str, ...] | None = None
    covariates: tuple[str, ...] = ()
    count: str | None = None
    id: str | None = None
    sheet: str | None = None
    shape: str | None = None
    source: str | None = None
    history: str | None = None
    merges: tuple[Merge, ...] = ()
    filters: tuple[Filter, ...] = ()
    bins: tuple[Bin, ...] = ()
    categorical: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    decimal: str | None = None
    date_order: str | None = None
    replicates: bool = False
    replicate: str | None = None
    missing_in: tuple[Missing, ...] = ()
    match: tuple[str, ...] = ()
    matchings: int | None = None
    match_threshold: float | None = None
    include_unnamed: bool = False
    decisions: tuple[Decision, ...] = ()
    listed: str | None = None
    stack: bool = False

    def __post_init__(self) -> None:
        names = _many(_text)
        self._check(
            match=_match_fields, matchings=_matchings, match_threshold=_threshold,
            include_unnamed=_flag, decisions=_many(Decision._coerce),
            lists=names, covariates=names, count=_text, id=_text, sheet=_text,
            shape=_one_of(SHAPES), source=_text, history=_text, merges=_many(Merge._coerce),
            filters=_many(Filter._coerce), bins=_many(Bin._coerce), categorical=names,
            missing=_many(_value), encoding=_text, separator=_separator, header_row=_row,
            decimal=_one_of(DECIMALS), date_order=_one_of(DATE_ORDERS), replicates=_flag,
            replicate=_text, missing_in=_many(Missing._coerce), listed=_value, stack=_flag,
        )  # fmt: skip
        if self.listed is not None and not self.listed.strip():
            raise InputError(
                phrase("Name the word that means on the list (--listed), such as Checked.")
            )
        if self.replicates and self.replicate is not None:
            raise InputError(
                phrase(
                    "Replicates are either files (--replicates) or the values of a column "
                    "(--replicate). Choose one of the two."
                )
            )
        self._check_matching()

    def _check_matching(self) -> None:
        others = (self.id, self.count, self.history, self.replicate, self.replicates)
        if self.match and (
            any(others) or self.listed or self.stack or self.shape not in (None, "joined", "long")
        ):
            raise InputError(
                phrase(
                    "Matching (--match) takes lists of single people, and cannot go with an id, "
                    "counts, capture histories or replicates. If some people have an id, make it "
                    "one of the fields to match on."
                )
            )
        own = (self.matchings, self.match_threshold, self.include_unnamed, self.decisions)
        if any(own) and not self.match:
            raise InputError(
                phrase("Decisions and other settings of the matching need its fields (--match).")
            )
        if self.matchings and self.match_threshold:
            raise InputError(
                phrase(
                    "A threshold (--match-threshold) gives one matching, so there cannot be "
                    "several (--matchings). Choose one of the two."
                )
            )

    def missing_for(self, column: str) -> tuple[str, ...]:
        """The values that were declared to mean unknown in a column.

        Args:
            column: Its name, as these choices spell it.

        Example:
            >>> Reading(missing=[-1], missing_in=[Missing("age", [99])]).missing_for("age")
            ('-1', '99')
        """
        own = (each for each in self.missing_in if each.column.casefold() == column.casefold())
        return (*self.missing, *(value for each in own for value in each.values))

    @property
    def parse_key(self) -> Hashable:
        """The choices that ``parse`` depends on. While they stay, its result can be reused."""
        return self.encoding, self.separator, self.header_row, self.replicates

    @property
    def columns(self) -> tuple[str, ...]:
        """Every name in these choices that may be a column's."""
        single = (self.count, self.id, self.source, self.history, self.replicate)
        return (
            *(each.column for each in self.missing_in),
            *(each.column for each in self.filters),
            *(each.column for each in self.bins),
            *self.categorical,
            *self.covariates,
            *(self.lists or ()),
            *(name for name in single if name is not None),
        )
