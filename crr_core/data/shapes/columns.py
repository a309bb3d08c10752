"""A column for each list, of 1/0, yes/no and the like."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from crr_core.arrays import Patterns
from crr_core.data import limits
from crr_core.data.account import message_of
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks, quoted
from crr_core.data.reading import ANY, Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.matched import read_matched, taken_by
from crr_core.data.shapes.proposal import Evidence, Proposal, offered
from crr_core.data.shapes.roster import Roster, assign_bits, on_list
from crr_core.data.values.marks import marks_by, marks_of
from crr_core.data.vocabulary import ERROR_CELLS, UNCOMPUTED, names_event, names_source, names_trait
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import notice

_ACCEPTED = phrase(
    "A list column takes 1/0, TRUE/FALSE, yes/no, sí/no, or x and blank. Correct the value, say "
    "which word means on the list (--listed) or, if this column is not a list, choose the lists "
    "(--lists)."
)
_ERROR = phrase("That is a spreadsheet's error, which says neither yes nor no. Correct the cell.")
_ENOUGH = 10


def _patterns(
    table: RawTable, bits: Mapping[str, int], reading: Reading, remarks: Remarks
) -> Patterns:
    """Each row's lists, from one column a list."""
    pattern = np.zeros(len(table), dtype=np.uint64)
    blank_only, mixed, gaps = [], [], np.zeros(len(table), dtype=bool)
    unsaid: dict[str, int] = {}
    for name, bit in bits.items():
        column = table[name]
        marks = marks_by(column, reading.listed, reading.missing_for(name))
        table.refuse_uncomputed(name)
        table.refuse(name, marks.other & matches(column.words, ERROR_CELLS), _ERROR)
        table.refuse(name, marks.other, _ACCEPTED)
        pattern |= (marks.present.astype(np.uint64) << np.uint64(bit))[column.codes]
        # Where the format has a value for NA, it arrives as a blank.
        typed = table.typed and (marks.absent.any() or column.factor or column.wordless.all())
        if (na := marks.na | (column.blank & typed)).any():
            unsaid[name] = int(column.sizes[na].sum())
        if column.blank.any() and marks.absent.any() and not typed:
            mixed.append(name)
            gaps |= column.blank[column.codes]
        elif column.blank.any() and not typed:
            blank_only.append(name)
    if unsaid:
        remarks.say("na_absent", "caution", lists=tuple(unsaid), count=sum(unsaid.values()))
    if blank_only:
        remarks.say("blank_absent", "note", lists=tuple(blank_only))
    rows = np.flatnonzero(gaps & (pattern != 0))
    remarks.about(table, rows, "blank_among_zeros", "caution", lists=tuple(mixed))
    return pattern


def repeated_lists(lists: Sequence[str], patterns: Patterns) -> dict[str, tuple[str, ...]]:
    """Each list that is the union of others, or a copy of an earlier one, and those others."""
    # Bit j of within[k] says that everyone on list k is on list j too.
    within = {
        bit: int(np.bitwise_and.reduce(members))
        for bit in range(len(lists))
        if len(members := patterns[on_list(patterns, bit)])
    }
    found: dict[int, list[int]] = {}
    for bit in within:
        inside = [other for other in within if other != bit and within[other] >> bit & 1]
        copies = [other for other in inside if within[bit] >> other & 1]
        parts = [other for other in inside if other not in copies]
        covered = patterns[on_list(patterns, bit)] & np.uint64(sum(1 << part for part in parts))
        if covered.all():
            found[bit] = parts
        elif copies and copies[0] < bit:
            found[bit] = copies[:1]
    return {
        lists[bit]: tuple(lists[part] for part in parts if part not in found or len(parts) == 1)
        for bit, parts in found.items()
    }


def _all_na(column: Column) -> bool:
    if len(column.native) > 4:
        return False
    na = marks_of(column).na
    return bool(na.any() and (na | column.blank).all())


def _has_gaps(column: Column) -> bool:
    """Whether more than a few cells are blank, or hold what stands for a blank."""
    common = column.sizes > len(column.codes) / 1000
    texts = Column(np.flatnonzero(common), column.words, column.native).cells(slice(None))
    return any(text.casefold() in ("", "na", "n/a", "-", ".", "0", "no") for text in texts)


def _filled_columns(table: RawTable, reading: Reading) -> list[str]:
    """The columns with gaps that hold the same kind of thing: dates, ids, or one word each."""
    kinds = {
        name: guess.kind_of_cells(column)
        for name, column in table.columns.items()
        if name not in taken_by(reading) and not (names_trait(name) or names_event(name))
        if _has_gaps(column)
    }
    groups = [
        [name for name in kinds if kinds[name] == kind] for kind in ("dates", "ids", "one word")
    ]

    def reach(names: Sequence[str]) -> int:
        return int(guess.on_any(table, names, ANY).sum())

    best = max(groups, key=lambda names: (len(names) > 1, reach(names)))
    # A column that nearly everyone has and that adds nobody is the person's own id or birth date.
    rest = [name for name in best if reading.lists or reach([name]) < 0.9 * len(table)]
    return rest if len(rest) > 1 and reach(rest) == reach(best) else best


def _columns(table: RawTable, reading: Reading, remarks: Remarks) -> list[str]:
    if reading.listed is not None and reading.listed.lower() == ANY:
        return _filled_columns(table, reading)
    return guess.list_columns(table, taken_by(reading), remarks, reading.listed)


def _often_na(table: RawTable, found: Sequence[str], patterns: Patterns) -> list[str]:
    """The yes/no columns that are often NA and add nobody to two or more that never are."""
    share = {n: table[n].sizes[marks_of(table[n]).na].sum() / len(table) for n in found}
    plain = [bit for bit, name in enumerate(found) if not share[name]]
    reached = patterns[patterns != 0] & np.uint64(sum(1 << bit for bit in plain))
    return [name for name in found if share[name] > 0.2] if len(plain) > 1 and reached.all() else []


def _strangers(table: RawTable, found: Sequence[str], patterns: Patterns) -> list[str]:
    """The yes/no columns that add nobody, and are named or written unlike those that do."""
    alone = {bit for bit in range(len(found)) if (patterns == np.uint64(1 << bit)).any()}
    own = [name for bit, name in enumerate(found) if bit in alone]
    reached = patterns[patterns != 0] & np.uint64(sum(1 << bit for bit in alone))

    def looks(name: str) -> tuple[str, ...]:
        words = re.findall(r"[^\W\d_]+|\d+", name.casefold()) or [name]
        column = table[name]
        marks = marks_of(column, coded=True)
        mark = column.text[int(marks.present.argmax())].as_py().casefold()
        return words[0], words[-1], re.sub(r"[.,]0*$", "", mark)

    if len(own) < 2 or not reached.all():
        return []
    shared = [set(each) for each in zip(*map(looks, own), strict=True)]
    return [
        name
        for name in found
        if name not in own
        if guess.on_any(table, [name]).sum() >= min(_ENOUGH, len(table) / 3)
        if any(
            len(usual) == 1 and look not in usual
            for usual, look in zip(shared, looks(name), strict=True)
        )
    ]


def _guess_lists(
    table: RawTable, reading: Reading, remarks: Remarks
) -> tuple[list[str], list[str]]:
    """The list columns, and the further ones that only repeat them."""
    found = _columns(table, reading, remarks)
    if not 2 <= len(found) <= limits.MAX_LISTS:
        return found, []
    patterns = pd.unique(_patterns(table, assign_bits(found, ())[1], reading, Remarks()))
    if not patterns.all():
        _refuse_uncomputed(table, reading)
    merged = {name for merge in reading.merges for name in merge.lists}
    repeats = {
        name: parts
        for name, parts in repeated_lists(found, patterns).items()
        if name not in merged and guess.on_any(table, [name], reading.listed).sum() > 2
    }
    if len(found) - len(repeats) < 2:
        return found, []
    for name, parts in repeats.items():
        if len(parts) > 1:
            remarks.say("union_left_out", "note", list=name, lists=parts)
        else:
            remarks.say("copy_left_out", "caution", list=name, other=parts[0])
    kept = np.uint64(sum(1 << bit for bit, name in enumerate(found) if name not in repeats))
    odd = [] if reading.listed else _strangers(table, found, patterns & kept)
    odd += _often_na(table, found, patterns & kept)
    odd = [name for name in found if name in odd and name not in (*merged, *repeats)]
    if odd:
        remarks.say("flag_not_list", "caution", columns=tuple(odd))
    return [name for name in found if name not in (*repeats, *odd)], list(repeats)


def _evidence(table: RawTable, names: Sequence[str], reading: Reading) -> list[Evidence]:
    unmarked = int((~guess.on_any(table, names, reading.listed)).sum())
    found: list[Evidence] = [(2, phrase("{columns:and} each say yes or no.", columns=names[:8]))]
    left = phrase("{rows:n} of {all:n} rows would be on no list.", rows=unmarked, all=len(table))
    if unmarked > len(table) / 2:
        found.append((-2, left))
    elif unmarked > max(len(table) * 0.15, 1):
        found.append((0, left))
    else:
        found.append(
            (
                3 if unmarked <= max(len(table) / 20, 1) else 1,
                phrase("Nearly every row is on a list."),
            )
        )
    if (id_ := reading.id or guess.id_column(table)) in table.columns:
        column = table[id_ or ""]
        again = int((column.sizes - 1)[~column.blank].sum())
        # This only decides against another reading: by itself, it is never enough to refuse.
        long = again > len(table) / 10 and any(map(names_source, table.columns))
        weight = min(3 if long else 1, sum(w for w, _ in found) - 1)
        if len(table) / 50 < again < 0.8 * len(table) and weight > 0:
            found.append((-weight, phrase("{rows:n} rows repeat an id.", rows=again)))
    return found


def _proposal(
    table: RawTable, reading: Reading, evidence: Sequence[Evidence], guessed: bool = False
) -> Proposal:
    title, said = phrase("Each list has a column."), None
    if reading.listed == ANY:
        title = phrase("Each list has a column, in which any filled cell means on the list.")
        said = notice("filled_listed", "caution")
    elif reading.listed is not None:
        title = phrase(
            "Each list has a column, in which “{word}” means on the list.", word=reading.listed
        )
        said = notice("word_listed", "note", word=reading.listed)
    return Proposal(
        title, reading, evidence, partial(read_columns, table), said if guessed else None
    )


def _word(table: RawTable, names: Sequence[str]) -> str | None:
    """The commonest word for "on the list" that is not one of the usual marks."""
    words = Counter(filter(None, (guess.word_of(table[name]) for name in names)))
    return words.most_common(1)[0][0] if words else None


def _of_named(table: RawTable, reading: Reading, names: Sequence[str]) -> Proposal:
    """The lists are known, and at most the way in which they are marked is not."""
    word, weight = reading.listed, 9
    if word is None and set(names) <= set(table.columns):
        word = _word(table, names)
        if word is None and set(names) <= set(
            _filled_columns(replace(table, columns={n: table[n] for n in names}), reading)
        ):
            word = ANY
        elif word is None and not any(guess.is_marked(table[name]) for name in names):
            weight = 1
    evidence = [(weight, phrase("The lists that were named are columns."))]
    return _proposal(table, replace(reading, listed=word), evidence, word != reading.listed)


def propose(table: RawTable, reading: Reading) -> Iterator[Proposal]:
    """The reading by the usual marks or, if they leave people out, by a word or a filled cell."""
    if reading.history is not None or reading.source is not None:
        return
    if reading.lists is not None:
        if guess.names_columns(table, reading):
            yield _of_named(table, reading, reading.lists)
        return
    names = _columns(table, reading, Remarks())
    covered = int(guess.on_any(table, names, reading.listed).sum()) if len(names) > 1 else 0
    free = [n for n in table.columns if n not in taken_by(reading) and not names_trait(n)]
    if reading.listed is None and covered < len(table) and (word := _word(table, free)):
        worded = replace(reading, listed=word)
        more = _columns(table, worded, Remarks())
        reached = guess.on_any(table, more, word).sum()
        if len(more) > 1 and (not covered or (reached > covered and reached >= len(table) - 1)):
            yield _proposal(table, worded, _evidence(table, more, worded), guessed=True)
            return
    if covered:
        yield _proposal(table, reading, _evidence(table, names, reading))
    if (
        reading.listed is None
        and covered <= len(table) / 2
        and len(names := _filled_columns(table, reading)) > 1
    ):
        filled = sum(guess.on_any(table, [name], ANY) * 1 for name in names)
        evidence = [
            (2, phrase("{columns:and} are each filled in only some rows.", columns=names[:8]))
        ]
        if np.mean(filled == 0) > 0.02 or np.mean(filled == 1) < 0.15:
            evidence.append((-2, phrase("The gaps are more like unknown values than like lists.")))
        yield _proposal(table, replace(reading, listed=ANY), evidence, guessed=True)


def _refuse_uncomputed(table: RawTable, reading: Reading) -> None:
    """A column of nothing but formulas with no value may be the list that is lacking."""
    for name, column in table.columns.items():
        if (
            name not in taken_by(reading)
            and (column.blank | matches(column.words, UNCOMPUTED)).all()
        ):
            table.refuse_uncomputed(name)


def refuse_marks(table: RawTable, reading: Reading) -> None:
    """Refuse columns that look like lists in marks whose meaning is not known, if there are any."""
    _refuse_uncomputed(table, reading)
    pairs: dict[tuple[str, ...], list[str]] = {}
    for name, column in table.columns.items():
        if name not in taken_by(reading) and (~column.blank).sum() == 2 and not names_trait(name):
            pairs.setdefault(
                tuple(sorted(column.text.filter(~column.blank).to_pylist())), []
            ).append(name)
    words, names = max(pairs.items(), key=lambda pair: len(pair[1]), default=((), []))
    near = names if len(names) > 1 else guess.near_lists(table, taken_by(reading))
    if len(near) + len(_columns(table, reading, Remarks())) < 2:
        return
    try:
        _patterns(table, dict.fromkeys(near, 0), reading, Remarks())
    except InputError as error:
        if len(names) < 2:
            raise
        likeliest = sorted(words, key=lambda word: -int(guess.on_any(table, names, word).sum()))
        ways = [replace(reading, listed=word, lists=tuple(names)) for word in likeliest]
        both = [_proposal(table, way, _evidence(table, names, way)[1:]) for way in ways]
        raise offered(message_of(error), both) from None


def read_columns(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read a table with a column for each list."""
    if reading.lists is None:
        chosen, repeats = _guess_lists(table, reading, remarks)
        remarks.say("lists_guessed", "note", lists=tuple(chosen))
        empty = [
            n
            for n, column in table.columns.items()
            if n not in taken_by(reading) and _all_na(column)
        ]
    else:
        empty, repeats = [name for name in reading.lists if _all_na(table[name])], []
        chosen = [name for name in reading.lists if name not in empty]
    if empty:
        remarks.say(
            "all_na",
            "note" if reading.lists is None else "serious" if len(chosen) < 2 else "caution",
            columns=tuple(empty),
        )
    lists, bits = assign_bits(chosen, reading.merges)
    pattern = _patterns(table, bits, reading, remarks)
    if reading.listed is not None and not pattern.any():
        raise InputError(
            phrase(
                "No list has the value {listed}. Check the word that means on the list (--listed).",
                listed=quoted(reading.listed),
            )
        )
    settled = replace(reading, lists=tuple(chosen))
    return read_matched(
        table, lists, pattern, settled, remarks, reading.lists is None, [*repeats, *empty]
    )
