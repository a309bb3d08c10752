"""Labels that name several lists at once, such as "A+B", "Clinic; Lab" or "A and B only"."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from crr_core.data.vocabulary import TOTAL

_SURE = r" ?[;|+∩] ?"
_LIKELY = (r" ?, ?", r",? (?:and|y|e|et|und) | ?[,/&:] ?")
_POSSIBLE = r" x | ?[-–_.*×] ?| "
_ONLY = (
    r"only|just|alone|exclusively|exactly|s[oó]lo|solamente|[uú]nicamente|seule?(?:ment)?|apenas"
)
_FRAME = re.compile(
    rf"(?:(?P<a>{_ONLY})[ _:]+)?(?:(?P<t>totals?|all)[ _:]+(?:(?:of|de) )?)?"
    r"(?:(?:(?:found|seen|listed|captured|recorded|reported) )?(?:in|on|by|en) )?"
    rf"(?:(?P<b>{_ONLY}) )?(?:both )?(?P<names>.+?)"
    r"(?P<c>,? \(?(?:but |and |pero |y )?(?:not|no en|pero no) .+)?"
    rf"(?:[ _,.]+\(?(?:(?P<d>{_ONLY})|(?P<u>totals?|all|in all))\)?)?",
    re.IGNORECASE,
)
_LISTS = (
    r"(?: (?:the )?(?:two|three|four|five|six|las|los|dos|tres|\d))*"
    r"(?: (?:lists?|sources?|listas?|fuentes?))?"
)
_EVERY = rf"(?:(?:in|on|en|common to)[ _])?(?:both|all|amb[oa]s|tod[oa]s|las (?:dos|tres)){_LISTS}"
_SHARED = r"overlap|intersection|common|shared|matche[sd]|in common|traslape|coincidencias"
_NONE = rf"(?:(?:in|on|en) )?(?:none|neither|no list|ningun[oa]|unobserved|unseen|missed){_LISTS}"
_ANY = rf"totals?|grand total|sum|suma|union|unique|distinct|(?:(?:in|on) )?(?:any|either){_LISTS}"
_SYMBOLS = (
    (r"n_?[1a]", r"n_?[2b]", r"m_?(?:2|12)?|n_?(?:12|ab|both)|r"),
    ("m", "[cn]", "r"),
    (r"marked|capture ?1?|first.*", r"captured|caught|capture ?2|second.*", r"recapture[sd]"),
)
"""The textbooks' names for the sizes of two lists and their overlap."""


@dataclass(frozen=True)
class Regions:
    """What some labels say.

    Attributes:
        members: Each label's lists. A label for a total of other rows has no entry.
        only: The labels that say that their people are on no further list.
        totals: The labels that say that their people may be.
        vague: The overlap has a name, such as "both", that goes with either way of counting.
    """

    members: Mapping[str, tuple[str, ...]]
    only: frozenset[str] = frozenset()
    totals: frozenset[str] = frozenset()
    vague: bool = False

    @property
    def lists(self) -> tuple[str, ...]:
        """Every list, with those that come alone first."""
        groups = sorted(self.members.values(), key=len)
        return tuple(dict.fromkeys(name for names in groups for name in names))

    @property
    def overlapping(self) -> frozenset[str]:
        """The lists that some label names together with another."""
        return frozenset(n for names in self.members.values() if len(names) > 1 for n in names)


def loosely(name: str) -> str:
    """A list's name without its capitals, its final point and any wide letters."""
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")


def _cut(label: str, sign: str) -> list[str]:
    return [piece for piece in re.split(sign, label, flags=re.IGNORECASE) if piece] or [label]


def _spelled_out(label: str) -> str:
    """``['A', 'B']`` as "A; B", and "Lists 1 and 2" as "List 1; List 2"."""
    if inside := re.fullmatch(r"""(?:c?\(|[\[{])(["'].*["']|[^()]*[^)])[\])}]""", label):
        return "; ".join(re.findall(r"""[^"', ][^"',]*""", inside[1])) or label
    short, joint = r"(?:\d+|[A-Z])", r"(?:,? (?:and|y|&) | ?[,+&] ?)"
    kind = r"(?i:list|source|sample|lista|fuente|register)"
    if several := re.fullmatch(rf"({kind})s? ({short}(?:{joint}{short})+)", label):
        return "; ".join(f"{several[1]} {each}" for each in re.split(joint, several[2]))
    return label


def split(labels: Iterable[str], whole: Collection[str] = ()) -> dict[str, tuple[str, ...]]:
    """The lists in each label. "Health and Justice" stays one, unless its parts come by themselves.

    Names that differ only in capitals take the first spelling. Those in ``whole`` are never cut.
    """
    found = {label: [label if label in whole else _spelled_out(label)] for label in labels}
    kept = {name.casefold() for name in whole}
    for sign in (_SURE, *_LIKELY, _POSSIBLE, "(?<=.)(?=.)"):
        names = {name for pieces in found.values() for name in pieces}
        cuts = {n: [n] if n.casefold() in kept else _cut(n, sign) for n in names}
        keys = {name: {piece.casefold() for piece in cut} for name, cut in cuts.items()}
        alone = kept | {name.casefold() for name, cut in cuts.items() if len(cut) == 1}
        seen = Counter(key for own in keys.values() for key in own)
        several = {name: own for name, own in keys.items() if len(own) == len(cuts[name]) > 1}
        if sign == _SURE:
            used = any(seen[key] > 1 for own in several.values() for key in own)
            chosen = set(several) if used else set()
        elif sign in _LIKELY and any(
            own & alone and all(seen[key] > 1 for key in own) for own in several.values()
        ):
            chosen = {name for name, own in several.items() if own & alone}
        else:
            chosen = {name for name, own in several.items() if own <= alone and not name.isdigit()}
        for pieces in found.values():
            pieces[:] = [p for name in pieces for p in (cuts[name] if name in chosen else [name])]
    spelling: dict[str, str] = {}
    for pieces in sorted(found.values(), key=len):
        for name in pieces:
            spelling.setdefault(loosely(name), name)
    return {
        label: tuple(dict.fromkeys(spelling[loosely(name)] for name in pieces))
        for label, pieces in found.items()
    }


def _is(pattern: str, label: str) -> bool:
    return bool(re.fullmatch(pattern, label, re.IGNORECASE))


def symbols_of(labels: Sequence[str]) -> Regions | None:
    """The meaning of labels such as n1, n2 and m; None for any others."""
    for names in _SYMBOLS:
        fitting = [[label for label in labels if _is(name, label)] for name in names]
        if all(len(each) == 1 for each in fitting) and not any(_is("n_?3", n) for n in labels):
            (one,), (two,), (both,) = fitting
            return Regions(
                {one: (one,), two: (two,), both: (one, two)}, totals=frozenset([one, two])
            )
    numbered = {
        n: found[1] for n in labels if (found := re.fullmatch(r"(?:[nNmM]_?)?([1-9]{1,8})", n))
    }
    ascending = all(list(digits) == sorted(set(digits)) for digits in numbered.values())
    if ascending and {"1", "2", "12"} <= set(numbered.values()):
        alone = {digits: label for label, digits in numbered.items()}
        members = {n: tuple(alone.get(d, d) for d in digits) for n, digits in numbered.items()}
        return Regions(members, vague=not alone["12"].isdigit())
    return None


def regions_of(labels: Sequence[str], whole: Collection[str] = ()) -> Regions:
    """Read the labels of a Venn diagram's regions."""
    if symbols := symbols_of(labels):
        return symbols
    every = [label for label in labels if _is(f"{_EVERY}|{_SHARED}", label)]
    none = [label for label in labels if _is(_NONE, label)]
    rest = [label for label in labels if label not in (*every, *none) and not _is(_ANY, label)]
    framed = {label: found for label in rest if (found := _FRAME.fullmatch(label))}
    pieces = split((found["names"] for found in framed.values()), whole)
    members = {label: pieces[found["names"]] for label, found in framed.items()}
    known = {name.casefold() for names in members.values() for name in names}
    regions = Regions(members)
    for label, names in list(members.items()):
        either = _cut(label.casefold(), r" (?:or|o) | ?∪ ?")
        apart = not regions.overlapping.intersection(names) and not every
        if (len(either) > 1 and known.issuperset(either)) or (apart and _is(TOTAL, label)):
            del members[label]
    lists = regions.lists
    # Beside the overlap of all lists written out, "all" is their total.
    if len(lists) > 1 and not any(len(names) == len(lists) for names in members.values()):
        members |= {n: lists for n in every if len(lists) == 2 or not _is(f".*both.*|{_SHARED}", n)}
    return Regions(
        members | dict.fromkeys(none, ()),
        frozenset(label for label, found in framed.items() if any(found.group(*"abcd"))),
        frozenset(label for label, found in framed.items() if any(found.group(*"tu"))),
        any(label in members for label in every) or any("∩" in label for label in labels),
    )
