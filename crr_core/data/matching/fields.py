"""The fields to match on: which column of each file holds each, and what kind of thing it is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal, get_args

import numpy as np

from crr_core.arrays import Bools
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks, find, quoted, some
from crr_core.data.matching.words import common_given_names, plain, sound, words_of
from crr_core.data.values.dates import looks_like_dates
from crr_core.data.values.numbers import numbers_of
from crr_core.data.vocabulary import NA_WORDS, UNKNOWN_WORDS
from crr_core.errors import InputError
from crr_core.messages import phrase

Kind = Literal["name", "date", "birth", "age", "sex", "place", "text", "number", "id"]
KINDS: tuple[Kind, ...] = get_args(Kind)

_GIVEN = r"(?:first|given|middle|fore) ?names?|(?:primer |segundo )?nombres?|prenoms?|الاسم الاول"
_FAMILY = (
    r"(?:last|family|sur|second sur) ?names?|(?:primer |segundo )?apellidos?(?: [pm]aterno)?"
    r"|nom de famille|اسم (?:الاب|الجد|العايله)|اللقب|الكنيه|العايله"
)
_WHOLE = (
    r"(?:(?:full|victim|victim s|person) ?)?names?|name of (?:the )?(?:victim|person|deceased)|nom"
    r"|nome|nombres?(?: completo| y apellidos?| de la victima| victima)?|apellidos y nombres?"
    r"|(?:ال)?اسم(?: الكامل| الثلاثي| الضحيه| الشهيد)?"
)
_HEADINGS: dict[Kind, str] = {
    "name": rf"{_WHOLE}|{_GIVEN}|{_FAMILY}",
    "birth": r"dob|born|.*\b(?:birth|birthdate|nacimiento|naissance|الميلاد|الولاده)\b.*",
    "date": r"(?:.* )?(?:date|fecha|(?:ال)?تاريخ)(?: .*)?|dod",
    "age": r"(?:age|edad|idade|(?:ال)?عمر|السن)(?: .*)?",
    "sex": r"sex|sexo|sexe|gender|genero|(?:ال)?جنس",
    "place": r"(?:place|lugar|location|region|district|distrito|province|provincia|department"
    r"|departamento|municipality|municipio|governorate|state|city|town|village|suburb|localidad"
    r"|(?:ال)?(?:مكان|محافظه|منطقه|مدينه))(?: .*)?",
    "id": r"(?:.* )?(?:id|dni|cedula|passport|pasaporte)",
}
_DATE_PARTS = (
    "(?:year|ano|anio|annee|(?:ال)?سنه)",
    "(?:month|mes|mois|(?:ال)?شهر)",
    "(?:day|dia|jour|(?:ال)?يوم)",
)
_OF_DEATH = "(?: (?:of death|de muerte|del hecho))?"
_SAMPLE = 200


@dataclass(frozen=True)
class Field:
    """One thing to compare records on.

    Attributes:
        name: What it is called in tables and warnings.
        columns: The columns that hold it, by list. A list that lacks it is left out.
    """

    name: str
    kind: Kind
    columns: Mapping[str, tuple[str, ...]]


def _heading(title: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:80])
    return " ".join(re.findall(r"[^\W\d_]+", plain(spaced)))


def _kind_called(title: str) -> Kind | None:
    heading = _heading(title)
    return next((kind for kind, form in _HEADINGS.items() if re.fullmatch(form, heading)), None)


def names_place_or_year(title: str) -> bool:
    """Whether a heading says where or when, as that of a column of strata does."""
    forms = rf"{_HEADINGS['place']}|{_DATE_PARTS[0]}|strat(?:um|a)|estrato|period|periodo"
    return bool(re.fullmatch(forms, _heading(title)))


def filled_levels(column: Column) -> Bools:
    """Which levels say something."""
    return ~column.blank & ~matches(column.words, f"{NA_WORDS}|{UNKNOWN_WORDS}|مجهول|غير معروف")


def looks_like_names(title: str, column: Column) -> bool:
    """Does a column's name, or a sample of its content, suggest people's names?

    Example:
        >>> looks_like_names("who", Column.of_levels(np.arange(2), ["Ana Rojas", "Juan Soto"]))
        True
    """
    levels = np.flatnonzero(filled_levels(column))
    sample = column.text.take(levels[:: max(1, len(levels) // _SAMPLE)]).to_pylist()
    lettered = [text for text in sample if not re.search(r"\d", text)]
    if len(lettered) <= len(sample) / 2:
        return False
    if _kind_called(title) == "name":
        return True
    names = [words for text in lettered if 2 <= len(words := words_of(text).words) <= 7]
    known = sum(not common_given_names().isdisjoint(map(sound, words)) for words in names)
    varied = len(levels) > column.sizes[levels].sum() / 2
    return bool(varied and len(names) > 0.6 * len(sample) and known > 0.1 * len(names))


def _date_parts(titles: Sequence[str]) -> tuple[str, ...]:
    """The column of the year, and then those of the month and the day if there are any."""
    found = (
        [t for t in titles if re.fullmatch(form + _OF_DEATH, _heading(t))] for form in _DATE_PARTS
    )
    return tuple(each[0] for each in takewhile(lambda each: len(each) == 1, found))


def _kind_of(titles: Sequence[str], columns: Sequence[Column]) -> Kind:
    if kind := next(filter(None, map(_kind_called, titles)), None):
        return kind
    if _date_parts(titles):
        return "date"
    column = max(columns, key=lambda each: each.sizes[filled_levels(each)].sum())
    filled = filled_levels(column)
    if looks_like_dates(column, filled):
        return "date"
    if looks_like_names("", column):
        return "name"
    if filled.sum() > max(0.9 * column.sizes[filled].sum(), 20):
        return "id"
    return "text" if np.isnan(numbers_of(column).values[filled]).any() else "number"


def _name_columns(titles: Sequence[str]) -> tuple[str, ...]:
    """One column of whole names, or the given names and then the surnames."""
    given, family, whole = (
        [title for title in titles if re.fullmatch(form, _heading(title))]
        for form in (_GIVEN, _FAMILY, _WHOLE)
    )
    if family and (given or len(whole) == 1):
        return (*(given or whole), *family)
    return tuple(whole) if len(whole) == 1 else ()


def _alike(table: RawTable, title: str, taken: set[str]) -> tuple[str, ...]:
    """The columns whose heading means the same as ``title``, if there is no doubt which."""
    kind, free = _kind_called(title), [each for each in table.columns if each not in taken]
    if kind == "name":
        return _name_columns(free)
    # A district is not a region, so places and ids must be named by the user.
    found = [each for each in free if _kind_called(each) == kind]
    return tuple(found) if len(found) == 1 and kind not in (None, "place", "id") else ()


def _split(spec: str, titles: set[str]) -> tuple[list[list[str]], Kind | None]:
    if find(spec, titles):
        return [[spec]], None
    body, _, last = spec.rpartition(":")
    kind = next((each for each in KINDS if body and each == last.strip()), None)
    options = (body if kind else spec).split("=")
    return [[part.strip() for part in option.split("+")] for option in options], kind


def _field(spec: str, tables: Sequence[RawTable], taken: set[str], remarks: Remarks) -> Field:
    titles = {title for table in tables for title in table.columns}
    options, kind = _split(spec, titles)
    name, columns, guessed = "+".join(options[0]), {}, []
    for title in (title for option in options[1:] for title in option):
        if not any(find(title, table.columns) for table in tables):
            raise InputError(
                phrase(
                    "No list has a column {name}. Choose from {columns}.",
                    name=quoted(title),
                    columns=some(sorted(titles)),
                )
            )
    for table in tables:
        spelt = [tuple(find(title, table.columns) or "" for title in each) for each in options]
        found = next(filter(all, spelt), ())
        if not found and (found := _alike(table, options[0][0], taken)):
            guessed.append(f"{table.name}: {' + '.join(found)}")
        if found:
            columns[table.name] = found
    if len(columns) < 2:
        raise InputError(
            phrase(
                "Fewer than two lists have a column {name}, so it cannot be matched on. Choose "
                "from {columns}. If the files call it differently, give every name, as in "
                "date=fecha.",
                name=quoted(name),
                columns=some(sorted(titles)),
            )
        )
    content = [table[columns[table.name][0]] for table in tables if table.name in columns]
    kind = kind or _kind_of([title for option in options for title in option], content)
    if kind != "name" and max(map(len, columns.values())) > (3 if kind in ("date", "birth") else 1):
        raise InputError(
            phrase(
                "Only a name, or a date as year+month+day, can be put together from several "
                "columns, and {name} is neither. Match on each column by itself, or add :name or "
                ":date.",
                name=quoted(name),
            )
        )
    if guessed:
        remarks.say("match_columns_guessed", "note", field=name, columns=tuple(guessed))
    if absent := tuple(table.name for table in tables if table.name not in columns):
        severity: Literal["serious", "caution"] = "serious" if kind == "name" else "caution"
        remarks.say("match_field_absent", severity, field=name, lists=absent)
    return Field(name, kind, columns)


def _one_name(parts: Sequence[Field]) -> Field:
    """Given names and surnames that were asked for one by one are one name."""
    ordered = sorted(parts, key=lambda part: bool(re.fullmatch(_FAMILY, _heading(part.name))))
    columns: dict[str, tuple[str, ...]] = {}
    for part in ordered:
        for name, titles in part.columns.items():
            columns[name] = tuple(dict.fromkeys((*columns.get(name, ()), *titles)))
    return Field("+".join(part.name for part in ordered), "name", columns)


def resolve_fields(
    tables: Sequence[RawTable], specs: Sequence[str], remarks: Remarks
) -> tuple[Field, ...]:
    """Find each field's columns and kind. ``Reading`` tells how fields are written."""
    titles = {title for table in tables for title in table.columns}
    asked = {
        found
        for spec in specs
        for option in _split(spec, titles)[0]
        for title in option
        for table in tables
        if (found := find(title, table.columns)) and _kind_called(found) != "name"
    }
    fields = [_field(spec, tables, asked, remarks) for spec in specs]
    if names := [field for field in fields if field.kind == "name"]:
        fields = [_one_name(names), *(field for field in fields if field.kind != "name")]
    used = [(name, t) for field in fields for name, own in field.columns.items() for t in own]
    if twice := [title for name, title in used if used.count((name, title)) > 1]:
        raise InputError(
            phrase(
                "Column {name} is in two fields, and would count twice. Give it once.",
                name=quoted(twice[0]),
            )
        )
    return tuple(fields)


def _named_by(table: RawTable) -> tuple[str, ...]:
    """The columns of a list's names, by their headings or else by their content."""
    if found := _name_columns(list(table.columns)):
        return found
    found = tuple(title for title, each in table.columns.items() if looks_like_names(title, each))
    return found if len(found) == 1 else ()


def _readable(column: Column, kind: str) -> bool:
    """Whether most of a column of ages or dates holds what its heading promises."""
    filled = filled_levels(column)
    if kind in ("sex", "place") or not filled.any():
        return True
    if kind != "age" and looks_like_dates(column, filled):
        return True
    low, high = (0, 125) if kind == "age" else (1000, 2999)
    values = numbers_of(column).values
    return bool(
        column.sizes[(values >= low) & (values <= high)].sum() > column.sizes[filled].sum() / 2
    )


def _called(table: RawTable, kind: str) -> list[str]:
    """A list's fields of one kind, by their headings."""
    found = [title for title in table.columns if _kind_called(title) == kind]
    if kind == "date" and not found and (parts := _date_parts(list(table.columns))):
        return ["+".join(parts)] * _readable(table[parts[0]], kind)
    return [title for title in found if _readable(table[title], kind)]


def suggested_fields(tables: Sequence[RawTable]) -> tuple[str, ...]:
    """The name, and the dates, age, sex and places that the headings show. None without names."""
    names = [found for table in tables if (found := _named_by(table))]
    if len(names) < 2:
        return ()
    # A list with given names and surnames must not be taken by its given names alone.
    options = list(dict.fromkeys(names))
    if any(set(a) < set(b) for a in options for b in options):
        options.sort(key=len, reverse=True)
    told = any(_kind_called(title) == "name" for each in options for title in each)
    specs = ["=".join(map("+".join, options)) + ("" if told else ":name")]
    for kind in ("date", "birth", "age", "sex", "place"):
        own = [_called(table, kind) for table in tables]
        every = [title for titles in own for title in titles]
        shared = [t for t in every if sum(bool(find(t, titles)) for titles in own) > 1]
        shared = list({title.casefold(): title for title in reversed(shared)}.values())[::-1]
        sole = [titles[0] for titles in own if len(titles) == 1]
        if len(sole) == len(every) > 1:
            sole.sort(key=lambda each: ("+" in each or bool(_date_parts([each])), -each.count("+")))
            specs.append("=".join({title.casefold(): title for title in sole}.values()))
        else:
            specs += shared if kind == "place" else shared[:1]
    return tuple(specs)
