"""Settings written as the text of command-line flags, and read back from it.

In a flag that takes several names, a backslash before a comma or another sign makes it literal.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from crr_core.data.reading import PERIODS, Bin, Decision, Filter, Limit, Merge, Missing, Reading
from crr_core.errors import InputError
from crr_core.messages import phrase

MISSING = "(missing)"
_NAMES = ("lists", "covariates", "categorical", "missing", "match")
_SINGLE = (
    "matchings", "match_threshold",
    "count", "id", "sheet", "shape", "source", "history", "encoding", "separator", "header_row",
    "decimal", "date_order", "replicate", "listed",
)  # fmt: skip
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_ESCAPED = re.compile(r"\\([\\,=!<>.(\s])")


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
        raise InputError(
            phrase(
                "{flag} {text} cannot be understood. Write it as {flag} {example}.",
                flag=flag,
                text=repr(text),
                example=example,
            )
        )
    return left, "=".join(right)


def _head(name: str) -> str:
    return _escape(name, r"[\\=!<>]")


def read_limit(text: str) -> Limit:
    """A number if the text is one, and otherwise the text, which may be a date."""
    try:
        return float(text)
    except ValueError:
        return text


def _merge(text: str) -> Merge:
    name, lists = _rule(text, "--merge", "NAME=A,B")
    return Merge(_plain(name), split_names(lists))


def _missing(text: str) -> Missing:
    column, values = _rule(text, "--missing-in", "age=99,999")
    return Missing(_plain(column), split_names(values))


def _decision(text: str, same: bool) -> Decision:
    pair, check = re.fullmatch(r"(?s)(.*?)(?:@([0-9a-f]{10}))?", text).groups()  # type: ignore[union-attr]
    rows = [re.fullmatch(r"(?s)(.+):([0-9]{1,9})", each) for each in split_names(pair)]
    if len(rows) != 2 or not (rows[0] and rows[1]):
        said = phrase("{text} is not two rows. Write them as police:12,church:40.", text=repr(text))
        raise InputError(said)
    return Decision(rows[0][1], int(rows[0][2]), rows[1][1], int(rows[1][2]), same, check)


def decision_text(decision: Decision) -> str:
    """Its rows, and its check if it has one, as ``--same`` and ``--different`` take them."""
    rows = (f"{decision.left}:{decision.left_row}", f"{decision.right}:{decision.right_row}")
    return join_names(rows) + (f"@{decision.check}" if decision.check else "")


def stratum_subset(text: str) -> tuple[str, tuple[str, ...]]:
    """The stratum and the lists in ``South=A,B``."""
    name, lists = _rule(text, "--stratum-subset", "South=A,B")
    return _plain(name), split_names(lists)


def _bin(text: str) -> Bin:
    column, edges = _rule(text, "--bin", "age=18,30,60")
    if edges.strip() in PERIODS:
        return Bin(_plain(column), period=edges.strip())
    return Bin(_plain(column), tuple(map(read_limit, split_names(edges))))


def _filter(text: str) -> Filter:
    example = phrase("region=North,South or --filter year=1983..1985")
    left, right = _rule(text, "--filter", example)
    column, *negated = _split(left, r"!\Z")
    items = [item for item in _split(right, ",") if item.strip() != MISSING]
    pieces = [[_plain(end) for end in _split(item, r"\.\.")] for item in items]
    ranges = [ends for ends in pieces if len(ends) > 1]
    compares = len(_split(column, r"[<>]\s*\Z")) > 1
    if compares or len(ranges) > 1 or any(len(ends) > 2 for ends in ranges):
        raise InputError(
            phrase(
                "--filter {text} cannot be understood. Write --filter {example}.",
                text=repr(text),
                example=example,
            )
        )
    low, high = (read_limit(end) if end else None for end in (ranges or [["", ""]])[0])
    values = tuple(ends[0] for ends in pieces if len(ends) == 1 and ends[0])
    missing = len(items) < len(_split(right, ","))
    return Filter(_plain(column), values, low, high, missing, bool(negated))


def reading_from(flags: Mapping[str, Any]) -> Reading:
    """The reading that parsed flags describe. A flag that was not given is None."""
    given = {name: flags[name] for name in (*_NAMES, *_SINGLE) if flags[name] is not None}
    given |= {name: split_names(given[name]) for name in _NAMES if name in given}
    if "separator" in given:
        given["separator"] = _SEPARATORS.get(given["separator"], given["separator"])
    decisions = [_decision(text, True) for text in flags["same"] or ()]
    decisions += [_decision(text, False) for text in flags["different"] or ()]
    return Reading(
        include_unnamed=bool(flags["include_unnamed"]),
        decisions=tuple(sorted(decisions, key=lambda each: each.rows)),
        merges=tuple(map(_merge, flags["merge"] or ())),
        filters=tuple(map(_filter, flags["filter"] or ())),
        bins=tuple(map(_bin, flags["bin"] or ())),
        missing_in=tuple(map(_missing, flags["missing_in"] or ())),
        replicates=bool(flags["replicates"]),
        stack=bool(flags["stack"]),
        **given,
    )


def _filter_text(rule: Filter) -> str:
    items = [_escape(value, r"[\\,]|\.(?=\.)|^\(") for value in rule.values]
    if rule.low is not None or rule.high is not None:
        items.append("..".join("" if end is None else str(end) for end in (rule.low, rule.high)))
    if rule.missing:
        items.append(MISSING)
    return f"{_head(rule.column)}{'!=' if rule.exclude else '='}{','.join(items)}"


def _pairs(reading: Reading) -> Iterator[tuple[str, object]]:
    for name, value in reading.to_dict().items():
        if name in (*_NAMES, *_SINGLE):
            yield name, "tab" if (name, value) == ("separator", "\t") else value
    for merge in reading.merges:
        yield "merge", f"{_head(merge.name)}={join_names(merge.lists)}"
    for rule in reading.filters:
        yield "filter", _filter_text(rule)
    for each in reading.bins:
        yield "bin", f"{_head(each.column)}={each.period or join_names(map(str, each.edges))}"
    for codes in reading.missing_in:
        yield "missing_in", f"{_head(codes.column)}={join_names(codes.values)}"
    for decision in reading.decisions:
        yield "same" if decision.same else "different", decision_text(decision)


def flags_for(reading: Reading, stratum_subsets: Any = (), **settings: object) -> list[str]:
    """The arguments that give these choices back. Quote them for a shell with ``shlex.join``."""
    flags = ["--replicates"] * reading.replicates + ["--stack"] * reading.stack
    own = (("stratum_subset", f"{_head(n)}={join_names(lists)}") for n, lists in stratum_subsets)
    for name, value in (*_pairs(reading), *settings.items(), *own):
        flag = "--" + name.replace("_", "-")
        text = join_names(value) if isinstance(value, list | tuple) else str(value)
        flags += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return flags + ["--include-unnamed"] * reading.include_unnamed
