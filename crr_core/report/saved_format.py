"""The saved analysis as JSON. Every version that was ever written must keep opening."""

import json
import math
import re
from collections.abc import Callable
from typing import Any, TypeVar, get_args

from crr_core.arrays import Interval
from crr_core.data.account import message_of
from crr_core.errors import InputError
from crr_core.estimation.evidence import Standing
from crr_core.estimation.verdict import Grade
from crr_core.messages import phrase
from crr_core.notices import Notice, Severity
from crr_core.report.plain import plain
from crr_core.report.saved import Fingerprint, SavedAnalysis, Scenario, check_names
from crr_core.spec import Specification
from crr_core.studies.summary import Summary

T = TypeVar("T")

FORMAT = "crr-analysis"
VERSION = 2
MAX_BYTES = 5_000_000
NEEDED = ("reading", "subset", "learner", "folds", "seed", "epsilon", "delta", "level", "unknown")


def _scenario_to(scenario: Scenario) -> dict[str, Any]:
    warnings = [
        plain(each) | {"severity": each.severity, "values": plain(dict(each.values))}
        for each in scenario.results.warnings
    ]
    return {
        "data": plain(scenario.files),
        "specification": scenario.spec.to_dict(),
        "results": plain(scenario.results) | {"warnings": warnings},
    }


def dumps(analysis: SavedAnalysis) -> bytes:
    """The content of a saved analysis's file.

    Args:
        analysis: From :func:`saved_analysis`.

    Example:
        >>> from crr_core import Specification, example, load
        >>> dataset = load(example("peru").source)
        >>> spec = Specification(dataset.reading, subset=("CVR", "DP"))
        >>> model = spec.fit(dataset.data)
        >>> from crr_core.report.saved import saved_analysis
        >>> analysis = saved_analysis(dataset.sources, spec, model)
        >>> json.loads(dumps(analysis))["format"]
        'crr-analysis'
    """
    document = {
        "format": FORMAT,
        "version": VERSION,
        **_scenario_to(analysis.current),
        "scenarios": [{"name": s.name, **_scenario_to(s)} for s in analysis.scenarios],
        "libraries": analysis.libraries,
    }
    text = json.dumps(document, indent=2, allow_nan=False, ensure_ascii=False)
    return f"{text}\n".encode(errors="replace")


def _typed(value: Any, kind: type[T], name: str) -> T:
    if not isinstance(value, kind) or isinstance(value, bool):
        raise InputError(phrase("{name} is missing or has the wrong type.", name=repr(name)))
    return value


def _get(table: Any, name: str, kind: type[T]) -> T:
    return _typed(table.get(name) if isinstance(table, dict) else None, kind, name)


def _number(value: Any, name: str) -> float:
    if type(value) not in (int, float) or not -1e300 < value < 1e300 or math.isnan(value):
        raise InputError(phrase("{name} is not a number.", name=repr(name)))
    return float(value)


def _whole(value: Any, name: str) -> int:
    return round(_number(_typed(value, int, name), name))


def _interval(value: Any, name: str) -> Interval:
    if len(_typed(value, list, name)) != 2:
        raise InputError(phrase("{name} is not a pair of numbers.", name=repr(name)))
    low, high = _number(value[0], name), _number(value[1], name)
    if low > high:
        raise InputError(phrase("{name} runs backwards.", name=repr(name)))
    return low, high


def _optional(table: dict[str, Any], name: str, read: Callable[[Any, str], T]) -> T | None:
    if name not in table:
        raise InputError(phrase("{name} is missing.", name=repr(name)))
    return None if table[name] is None else read(table[name], name)


def _notice_from(table: Any) -> Notice:
    severity: Any = _get(table, "severity", str)
    if severity not in get_args(Severity):
        raise InputError(phrase("'severity' is unknown."))
    values = _get(table, "values", dict).items()
    for key, value in values:
        for item in value if isinstance(value, list) else [value]:
            if not isinstance(item, str | None):
                _number(item, key)
    frozen = tuple((k, tuple(v) if isinstance(v, list) else v) for k, v in values)
    return Notice(_get(table, "code", str), _get(table, "message", str), severity, frozen)


def _summary_from(table: dict[str, Any]) -> Summary:
    if table.get("grade") not in get_args(Grade):
        raise InputError(phrase("'grade' is missing or unknown."))
    groups = _get(table, "groups", dict)
    table = dict.fromkeys(("calculation", "assumption", "benchmark_range")) | table
    for name, kind in (("calculation", Grade), ("assumption", Standing)):
        if table[name] not in (None, *get_args(kind)):
            raise InputError(phrase("{name} is unknown.", name=repr(name)))
    return Summary(
        observed=_whole(table.get("observed"), "observed"),
        list_sizes={k: _whole(v, k) for k, v in _get(table, "list_sizes", dict).items()},
        estimate=_optional(table, "estimate", _number),
        se=_optional(table, "se", _number),
        ci_log=_optional(table, "ci_log", _interval),
        grade=table["grade"],
        warnings=tuple(map(_notice_from, _get(table, "warnings", list))),
        lower=_optional(table, "lower", _number),
        upper=_optional(table, "upper", _number),
        bounds_ci_log=_optional(table, "bounds_ci_log", _interval),
        groups={name: _optional(groups, name, _number) for name in groups},
        calculation=table["calculation"],
        assumption=table["assumption"],
        benchmark_range=_optional(table, "benchmark_range", _interval),
    )


def _scenario_from(table: Any, name: str, version: int) -> Scenario:
    files = tuple(
        Fingerprint(_get(f, "name", str), _get(f, "sha256", str), _get(f, "size", int))
        for f in _get(table, "data", list)
    )
    settings = _get(table, "specification", dict)
    if version == 1:
        # Version 1 knew no other way to treat unknown values.
        settings = settings | {"unknown": "category"}
    for needed in NEEDED:
        _optional(settings, needed, lambda value, _: value)
    if not files:
        raise InputError(phrase("'data' names no file."))
    if not all(re.fullmatch("[0-9a-f]{64}", file.sha256) for file in files):
        raise InputError(phrase("'sha256' is not a SHA-256."))
    results = _summary_from(_get(table, "results", dict))
    missing = [value is None for value in (results.estimate, results.se, results.ci_log)]
    too_small = results.estimate is not None and results.estimate < results.observed
    if too_small or missing != [results.grade == "failed"] * 3:
        raise InputError(phrase("its results contradict one another."))
    return Scenario(name, files, Specification.from_dict(settings), results)


def loads(content: bytes, name: str = "The file") -> SavedAnalysis:
    """Read a saved analysis. Raises InputError if it is damaged, foreign or too new.

    Args:
        content: The file's bytes.
        name: What an error calls the file.

    Example:
        >>> from crr_core import Specification, example, load
        >>> dataset = load(example("peru").source)
        >>> spec = Specification(dataset.reading, subset=("CVR", "DP"))
        >>> model = spec.fit(dataset.data)
        >>> from crr_core.report.saved import saved_analysis
        >>> analysis = saved_analysis(dataset.sources, spec, model)
        >>> loads(dumps(analysis)) == analysis
        True
    """
    again = phrase("Choose the .json file that CRR saved, or save the analysis again.")
    if len(content) > MAX_BYTES:
        raise InputError(
            phrase("{name} is too large to be a saved analysis. {again}", name=name, again=again)
        )
    try:
        document = json.loads(content)
        json.dumps(document, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        raise InputError(
            phrase("{name} is damaged, or is not JSON. {again}", name=name, again=again)
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(
            phrase("{name} is not a saved CRR analysis. {again}", name=name, again=again)
        )
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            phrase(
                "{name} was saved by a newer CRR, in format version {version}; this one reads up "
                "to version {other}. Update CRR to open it.",
                name=name,
                version=version,
                other=VERSION,
            )
        )
    try:
        if (version := _get(document, "version", int)) < 1:
            raise InputError(phrase("'version' is below 1."))
        listed = _get(document, "scenarios", list)
        pinned = tuple(_scenario_from(each, _get(each, "name", str), version) for each in listed)
        check_names(pinned)
        return SavedAnalysis(
            _scenario_from(document, "", version),
            pinned,
            {k: _typed(v, str, k) for k, v in _get(document, "libraries", dict).items()},
        )
    except InputError as error:
        raise InputError(
            phrase(
                "{name} is damaged: {error} {again}",
                name=name,
                error=message_of(error),
                again=again,
            )
        ) from None
