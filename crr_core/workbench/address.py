"""A session's settings as the query of a web address, which never holds a record or a name.

Browsers keep addresses in their history, and people paste them. So the lists and columns of a
built-in example go by their position, and those of the user's own files not at all.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from crr_core.data.examples import example, examples
from crr_core.spec import Specification
from crr_core.workbench.session import START, Session

NAMELESS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("learner", "direction", "unknown"), str),
    **dict.fromkeys(("epsilon", "delta", "gamma_floor", "level", "threshold"), float),
    **dict.fromkeys(("missed_matches", "false_matches"), float),
    **dict.fromkeys(("folds", "repeats", "imputations", "seed"), int),
}


def _columns(session: Session) -> list[str]:
    return sorted({*session.spec.reading.covariates, *session.dataset.candidates})


def _positions(names: Sequence[str | None], among: Sequence[str]) -> str:
    return ".".join(str(among.index(name)) for name in names if name)


def query_of(session: Session) -> dict[str, str]:
    """The settings that differ from those that the data open with.

    Example:
        >>> session = Session(example("kosovo"))
        >>> session.update(subset=("ABA", "HRW"), delta=0.5)
        >>> query_of(session)
        {'delta': '0.5', 'data': 'kosovo', 'subset': '1.3'}
    """
    spec, opened = session.spec, session.example
    changed = (name for name in NAMELESS if getattr(spec, name) != getattr(START, name))
    query = {name: str(getattr(spec, name)) for name in changed if getattr(spec, name) is not None}
    if opened is None or session.lost:
        return query | {"data": "own"}
    if opened != examples()[0]:
        query["data"] = opened.key
    plain = session.dataset_for(opened.reading).reading
    if replace(spec.reading, covariates=plain.covariates) != plain or spec.stratum_subsets:
        return query | {"partial": "1"}
    lists, columns = session.dataset.data.lists, _columns(session)
    for name, names, usual, among in (
        ("subset", spec.subset or (), opened.subset, lists),
        ("alongside", spec.alongside or (), (), lists),
        ("covariates", spec.reading.covariates, plain.covariates, columns),
        ("strata", (spec.strata,), (None,), columns),
        ("by", (spec.by,), (None,), columns),
    ):
        if names != usual:
            query[name] = _positions(names, among) or "none"
    return query


def _named(session: Session, query: Mapping[str, str]) -> dict[str, Any]:
    def names(name: str, among: Sequence[str]) -> tuple[str, ...]:
        at = {str(position): each for position, each in enumerate(among)}
        return () if query[name] == "none" else tuple(at[i] for i in query[name].split("."))

    lists, columns = session.dataset.data.lists, _columns(session)
    found: dict[str, Any] = {"reading": session.spec.reading}
    found |= {name: names(name, lists) or None for name in {"subset", "alongside"} & {*query}}
    found |= {name: names(name, columns)[0] for name in {"strata", "by"} & {*query}}
    if "covariates" in query:
        found["reading"] = replace(found["reading"], covariates=names("covariates", columns))
    return found


def session_from(query: Mapping[str, str]) -> Session:
    """The inverse of :func:`query_of`. ``lost`` and ``partial`` say what could not come back.

    Example:
        >>> session_from({"data": "kosovo", "subset": "1.3"}).spec.subset
        ('ABA', 'HRW')
    """
    key = query.get("data", examples()[0].key)
    known = key in {each.key for each in examples()}
    session = Session(example(key) if known else None)
    session.partial = True
    with suppress(ValueError, LookupError):
        settings = {name: read(query[name]) for name, read in NAMELESS.items() if name in query}
        Specification(**settings)
        session.update(**settings, **(_named(session, query) if known else {}))
        session.partial = "partial" in query
    session.lost = not known
    return session
