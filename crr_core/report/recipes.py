"""The Python and the command that give a result again."""

import shlex
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from crr_core.data.examples import example_of
from crr_core.data.reading import Reading
from crr_core.data.source import Source
from crr_core.report.notation import flags_for
from crr_core.spec import Specification

LONGEST_CALL = 72


def _changed(choices: Reading | Specification) -> dict[str, Any]:
    values = ((each, getattr(choices, each.name)) for each in fields(choices))
    return {each.name: value for each, value in values if value != each.default}


def command(sources: Sequence[Source], spec: Specification, verb: str = "estimate") -> str:
    """The line that runs ``crr estimate``, or another ``verb``, quoted for a POSIX shell."""
    files = [f"./{s.name}" if s.name.startswith("-") else s.name for s in sources]
    lines = [["crr", verb, *files, *flags_for(**_changed(replace(spec, alongside=None)))]]
    if example := example_of(tuple(sources)):
        lines.insert(0, ["crr", "example", example.key, "--output", sources[0].name])
    return "\n".join(map(shlex.join, lines))


def _call(function: str, *arguments: str, **named: object) -> str:
    given = [f"{name}={value!r}" for name, value in named.items() if value is not None]
    inside = ", ".join([*arguments, *given])
    long = len(function) + len(inside) > LONGEST_CALL
    return f"{function}(\n    {inside}\n)" if long else f"{function}({inside})"


def python(sources: Sequence[Source], spec: Specification) -> str:
    """A script that prints the same numbers."""
    example, reading = example_of(tuple(sources)), spec.reading
    files = f"example({example.key!r}).source" if example else repr([s.name for s in sources])
    parts: dict[str, object] = {
        "Merge": reading.merges,
        "Filter": reading.filters,
        "Bin": reading.bins,
        "Missing": reading.missing_in,
        "Decision": reading.decisions,
    }
    names = ["Reading", *(name for name, used in parts.items() if used), "fit", "load"]
    names += ["example"] * bool(example) + ["estimate_groups"] * bool(spec.by or spec.strata)
    names += ["total_tipping_point"] * (spec.threshold is not None)
    shares = {"missed": spec.missed_matches, "false": spec.false_matches}
    names += ["match_error"] * any(shares.values())
    names += ["contrast_groups", "group_tipping_point"] * bool(spec.contrast)
    choices = [f"    {name}={value!r}," for name, value in _changed(reading).items()]
    fitting = {name: getattr(spec, name) for name in ("learner", "folds", "repeats", "seed")}
    fitting |= {
        n: v for n, v in _changed(spec).items() if n in ("unknown", "imputations", "strata")
    }
    fitting["stratum_subsets"] = dict(spec.stratum_subsets) or None
    shared = {"epsilon": spec.epsilon, "level": spec.level, "gamma_floor": spec.gamma_floor}
    bounding = shared | {"direction": _changed(spec).get("direction")}
    lines = [
        f"from crr_core import {', '.join(sorted(names))}",
        "",
        "\n".join(["reading = Reading(", *choices, ")"]),
        f"data = load({files}, reading).data",
        f"model = {_call('fit', 'data', subset=spec.subset, **fitting)}",
        "evidence = model.evidence()  # From here on, the verdict weighs these checks too.",
        f"estimate = {_call('model.estimate', **shared)}",
        "print(estimate.estimate, estimate.ci_log, estimate.verdict.grade)",
        "for warning in estimate.warnings:",
        "    print(warning.message)",
    ]
    if spec.delta is not None:
        lines += [
            f"bounds = {_call('model.bounds', delta=spec.delta, **bounding)}",
            "print(bounds.lower, bounds.upper, bounds.ci_log)",
        ]
    if spec.threshold is not None:
        tip = _call("total_tipping_point", "model", threshold=spec.threshold, **bounding)
        lines += [f"tip = {tip}", "print(tip.outcome, tip.delta)"]
    if any(shares.values()):
        corrected = _call("match_error", "model", **shares, epsilon=spec.epsilon, level=spec.level)
        lines += [f"corrected = {corrected}", "print(corrected.estimate, corrected.ci_log)"]
    if spec.strata:
        strata = _call("estimate_groups", "model", by=spec.strata, **shared)
        lines += [
            f"strata = {strata}",
            "for stratum in strata:",
            "    print(stratum.name, stratum.subset, stratum.observed, stratum.estimate)",
        ]
    if spec.by:
        groups = _call("estimate_groups", "model", by=spec.by, delta=spec.delta, **bounding)
        lines += [
            f"groups = {groups}",
            "for group in groups:",
            "    print(group.name, group.estimate, group.ci_log, group.grade)",
        ]
    if spec.contrast:
        claim = ("model", *map(repr, (spec.by, *spec.contrast)))
        lines += [
            f"contrast = {_call('contrast_groups', *claim, delta=spec.delta, **bounding)}",
            "print(contrast.difference, contrast.difference_interval, contrast.ratio)",
            f"group_tip = {_call('group_tipping_point', *claim, **bounding)}",
            "print(group_tip.outcome, group_tip.delta)",
        ]
    return "\n".join(lines)


def both(sources: Sequence[Source], spec: Specification) -> tuple[str, str]:
    """The command and the Python script that give a result again, as a report prints them.

    Args:
        sources: The files that were read. Only their names are written, never their records.
        spec: The choices behind the result.

    Returns:
        The ``crr estimate`` line for a POSIX shell, and a script that prints the same numbers.

    Example:
        >>> from crr_core import Source, Specification
        >>> files = [Source("lists.csv", b"A,B,count\\n1,0,60\\n0,1,40\\n1,1,20\\n")]
        >>> line, script = both(files, Specification(subset=("A", "B"), delta=0.2))
        >>> line
        'crr estimate lists.csv --subset A,B --delta 0.2'
        >>> script.splitlines()[0]
        'from crr_core import Reading, fit, load'
    """
    return command(sources, spec), python(sources, spec)
