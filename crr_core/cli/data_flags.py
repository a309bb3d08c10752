"""The flags that say how to read files, and their translation to and from a Reading.

In a flag that takes several names, a backslash before a comma or another sign makes it literal.
"""

import argparse
import re
from collections.abc import Iterable, Iterator

from crr_core.data.reading import (
    DATE_ORDERS,
    DECIMALS,
    PERIODS,
    SHAPES,
    Bin,
    Filter,
    Limit,
    Merge,
    Reading,
)
from crr_core.errors import InputError

MISSING = "(missing)"
_NAMES = ("lists", "covariates", "categorical", "missing")
_SINGLE = (
    "count", "id", "sheet", "shape", "source", "history", "encoding", "separator", "header_row",
    "decimal", "date_order",
)  # fmt: skip
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_ESCAPED = re.compile(r"\\([\\,=!<>.(\s])")


def add_data_flags(parser: argparse.ArgumentParser) -> None:
    """Add the files (as ``args.files``) and every reading choice."""
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="one table, or one file for each list"
    )
    add = parser.add_argument_group("columns (guessed unless given)").add_argument
    add("--lists", metavar="A,B,C", help="the lists")
    add("--covariates", metavar="x,y", help="columns that describe people (default: none)")
    add("--count", metavar="COL", help="column with the number of people in each row")
    add("--id", metavar="COL", help="column that identifies a person")
    add("--sheet", metavar="NAME", help="sheet, R object or archive member to read")
    add("--shape", choices=SHAPES, help="what a row is; joined means a file or sheet a list")
    add("--source", metavar="COL", help="in a long table, the column that names the list")
    add("--history", metavar="COL", help="column of capture histories, such as 0110")
    add = parser.add_argument_group("preparing the records").add_argument
    add("--merge", action="append", metavar="NAME=A,B", help="treat lists as one; repeatable")
    add(
        "--filter",
        action="append",
        metavar="COL=VALUES",
        help=f"keep records: region=North,South or year=1983..1985 or sex!={MISSING}; repeatable",
    )
    add(
        "--bin",
        action="append",
        metavar="COL=EDGES",
        help="group a covariate: age=18,30,60 or date=year; repeatable",
    )
    add("--categorical", metavar="x,y", help="covariates whose numbers are codes")
    add("--missing", metavar="VALUES", help="further covariate values that mean unknown, as 999")
    add = parser.add_argument_group("file format (detected unless given)").add_argument
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--separator", metavar="CHAR", help="one character, or tab")
    add("--header-row", type=int, metavar="ROW", help="the row of column names, from 1")
    add("--decimal", choices=DECIMALS, metavar="MARK", help="the decimal mark: . or ,")
    add("--date-order", choices=DATE_ORDERS, help="day or month first, in 01/02/1984")


def _split(text: str, sign: str) -> list[str]:
    """Split at each ``sign`` that has no backslash before it. Escapes stay in the parts."""
    parts, start = [], 0
    for match in re.finditer(f"{_ESCAPED.pattern}|{sign}", text):
        if match[1] is None:
            parts.append(text[start : match.start()])
            start = match.end()
    return [*parts, text[start:]]


def _plain(part: str) -> str:
    kept = re.sub(f"{_ESCAPED.pattern}|^\\s+|\\s+\\Z", lambda m: m[0] if m[1] else "", part)
    return _ESCAPED.sub(r"\1", kept)


def _escape(name: str, signs: str = r"[\\,]") -> str:
    return re.sub(rf"{signs}|^\s|\s\Z", r"\\\g<0>", name)


def split_names(text: str) -> tuple[str, ...]:
    """The names in ``A,B,C``."""
    return tuple(name for name in map(_plain, _split(text, ",")) if name)


def join_names(names: Iterable[str]) -> str:
    """The inverse of ``split_names``."""
    return ",".join(map(_escape, names))


def _rule(text: str, flag: str, example: str) -> tuple[str, str]:
    left, *right = _split(text, "=")
    if not right or not left.strip():
        raise InputError(f"{flag} {text!r} cannot be understood. Write it as {flag} {example}.")
    return left, "=".join(right)


def _head(name: str) -> str:
    return _escape(name, r"[\\=!<>]")


def _limit(text: str) -> Limit:
    try:
        return float(text)
    except ValueError:
        return text


def _merge(text: str) -> Merge:
    name, lists = _rule(text, "--merge", "NAME=A,B")
    return Merge(_plain(name), split_names(lists))


def _bin(text: str) -> Bin:
    column, edges = _rule(text, "--bin", "age=18,30,60")
    if edges.strip() in PERIODS:
        return Bin(_plain(column), period=edges.strip())
    return Bin(_plain(column), tuple(map(_limit, split_names(edges))))


def _filter(text: str) -> Filter:
    example = "region=North,South or --filter year=1983..1985"
    left, right = _rule(text, "--filter", example)
    column, *negated = _split(left, r"!\Z")
    items = [item for item in _split(right, ",") if item.strip() != MISSING]
    pieces = [[_plain(end) for end in _split(item, r"\.\.")] for item in items]
    ranges = [ends for ends in pieces if len(ends) > 1]
    compares = len(_split(column, r"[<>]\s*\Z")) > 1
    if compares or len(ranges) > 1 or any(len(ends) > 2 for ends in ranges):
        raise InputError(f"--filter {text!r} cannot be understood. Write --filter {example}.")
    low, high = (_limit(end) if end else None for end in (ranges or [["", ""]])[0])
    values = tuple(ends[0] for ends in pieces if len(ends) == 1 and ends[0])
    missing = len(items) < len(_split(right, ","))
    return Filter(_plain(column), values, low, high, missing, bool(negated))


def reading_from(args: argparse.Namespace) -> Reading:
    """The reading that the parsed flags describe."""
    given = {name: getattr(args, name) for name in (*_NAMES, *_SINGLE)}
    given = {name: value for name, value in given.items() if value is not None}
    given |= {name: split_names(given[name]) for name in _NAMES if name in given}
    if "separator" in given:
        given["separator"] = _SEPARATORS.get(given["separator"], given["separator"])
    return Reading(
        merges=tuple(map(_merge, args.merge or ())),
        filters=tuple(map(_filter, args.filter or ())),
        bins=tuple(map(_bin, args.bin or ())),
        **given,
    )


def _filter_text(rule: Filter) -> str:
    items = [_escape(value, r"[\\,]|\.(?=\.)|^\(") for value in rule.values]
    if rule.low is not None or rule.high is not None:
        items.append("..".join("" if end is None else str(end) for end in (rule.low, rule.high)))
    if rule.missing:
        items.append(MISSING)
    return f"{_head(rule.column)}{'!=' if rule.exclude else '='}{','.join(items)}"


def _pairs(reading: Reading) -> Iterator[tuple[str, str]]:
    for name, value in reading.to_dict().items():
        if name in _NAMES:
            yield name, join_names(value)
        elif name in _SINGLE:
            yield name, "tab" if (name, value) == ("separator", "\t") else str(value)
    for merge in reading.merges:
        yield "merge", f"{_head(merge.name)}={join_names(merge.lists)}"
    for rule in reading.filters:
        yield "filter", _filter_text(rule)
    for each in reading.bins:
        yield "bin", f"{_head(each.column)}={each.period or join_names(map(str, each.edges))}"


def flags_for(reading: Reading) -> list[str]:
    """The arguments that give this reading back. Quote them for a shell with ``shlex.join``."""
    flags: list[str] = []
    for name, value in _pairs(reading):
        flag = "--" + name.replace("_", "-")
        flags += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
    return flags
