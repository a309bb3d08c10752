"""From lists of names to capture data that hold several plausible matchings."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crr_core.arrays import Progress
from crr_core.data.assemble import tallied
from crr_core.data.capture import CaptureData
from crr_core.data.formats.column import Column
from crr_core.data.formats.table import RawTable, Remarks, find, quoted
from crr_core.data.matching.cells import labels_in
from crr_core.data.matching.decisions import latest
from crr_core.data.matching.engine import match_lists
from crr_core.data.matching.fields import Field, looks_like_names, suggested_fields
from crr_core.data.matching.lists import chosen_lists, every_list
from crr_core.data.matching.matching import Matching, People
from crr_core.data.packed import Packed, narrowed
from crr_core.data.reading import AUTO, MATCHINGS, Reading
from crr_core.data.replicates.average import average
from crr_core.data.replicates.gather import same_bins
from crr_core.data.replicates.remarks import Digest
from crr_core.data.shapes.roster import Roster, assign_bits
from crr_core.data.shapes.sheets import Files
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import Severity

Trained = dict[Hashable, Matching]
"""The latest matching of some files, so that other covariates or decisions train nothing."""
_MANY_UNNAMED = 0.02


def _versions(reading: Reading) -> int:
    return 1 if reading.match_threshold is not None else reading.matchings or MATCHINGS


@dataclass(frozen=True, eq=False, repr=False)
class Linked:
    """Lists, one below another in ``table``, and their matching.

    Attributes:
        parts: The lists, in which each field has one name.
        reading: The choices, with the guesses filled in.
        private: The columns that hold names.
    """

    matching: Matching
    parts: tuple[RawTable, ...]
    table: RawTable
    reading: Reading
    private: frozenset[str]

    def roster(self, people: People) -> Roster:
        """The people of one matching."""
        reading, person = self.reading, np.concatenate(list(people.values()))
        lists, bits = assign_bits(tuple(people), reading.merges)
        rank = np.repeat(np.arange(len(people)), [len(each) for each in people.values()])
        flags = np.uint64(1) << np.array([bits[name] for name in people], dtype=np.uint64)
        pattern = np.zeros(person.max() + 1, dtype=np.uint64)
        np.bitwise_or.at(pattern, person[person >= 0], flags[rank[person >= 0]])
        reserved = self.private | ({reading.source} if reading.source else set())
        count = np.ones(len(pattern), dtype=np.int64)
        return Roster(
            lists, pattern, count, self.table, reading, reserved, person, rank, self.parts
        )

    def data(
        self, reading: Reading, remarks: Remarks, progress: Progress | None = None
    ) -> CaptureData:
        """The matchings that ``reading`` asks for. It has the lists and fields of this one."""
        digest, versions, count = Digest(), list[CaptureData](), _versions(reading)
        linked, unnamed = replace(self, reading=reading), reading.include_unnamed
        for number in range(count):
            if reading.match_threshold is None:
                people = self.matching.draw(number, include_unnamed=unnamed)
            else:
                people = self.matching.people(reading.match_threshold, include_unnamed=unnamed)
            data = tallied(CaptureData, linked.roster(people), reading, own := Remarks())
            digest.add(own, None)
            versions.append(narrowed(data))
            if progress:
                progress(number + 1, count)
        remarks.update(digest.remarks())
        if count == 1:
            return replace(data, notices=tuple(remarks))
        same_bins(versions, reading)
        packed = Packed.of(versions)
        whole = replace(average(packed), notices=tuple(remarks))
        return replace(whole, replicates=packed, versions_are="matchings")

    def report(self, remarks: Remarks) -> None:
        """Say what was matched, what became of the unnamed, and how sure it all is."""
        matching, reading = self.matching, self.reading
        people = matching.people(reading.match_threshold or 0.5)
        person = np.concatenate(list(people.values()))
        fields = tuple(field.name for field in matching.fields)
        remarks.say("matched", "note", records=len(person), lists=matching.lists, fields=fields)
        remarks.update(matching.remarks)
        if again := sum(
            (own >= 0).sum() - len(np.unique(own[own >= 0])) for own in people.values()
        ):
            remarks.say("match_duplicates", "note", count=int(again))
        if matching.decisions:
            same = sum(each.same for each in matching.decisions)
            remarks.say(
                "match_decided", "note", same=same, different=len(matching.decisions) - same
            )
        rows = np.flatnonzero(person < 0)
        severities: tuple[Severity, ...] = ("note", "caution", "serious")
        severity = severities[reading.include_unnamed + (len(rows) > _MANY_UNNAMED * len(person))]
        code = "match_unnamed_included" if reading.include_unnamed else "match_unnamed_excluded"
        remarks.about(self.table, rows, code, severity)
        if reading.match_threshold is not None:
            remarks.say("match_one_threshold", "caution", threshold=reading.match_threshold)
        remarks.update(dict.fromkeys(matching.doubt.notices()))

    def people_table(self) -> pd.DataFrame:
        """A row for each person of the likeliest matching, with their row numbers and no name."""
        reading = self.reading
        threshold, unnamed = reading.match_threshold or 0.5, reading.include_unnamed
        roster = self.roster(self.matching.people(threshold, include_unnamed=unnamed))
        columns: dict[str, object] = {"person": np.arange(1, len(roster.pattern) + 1)}
        for bit, name in enumerate(roster.lists):
            columns[name] = (roster.pattern >> np.uint64(bit) & np.uint64(1)).astype(np.int64)
        labels = pd.Series([f"{part.name}:{row}" for part in self.parts for row in part.rows])
        rows = (
            labels.groupby(np.asarray(roster.person))
            .agg(" ".join)
            .drop(-1, errors="ignore")
            .to_numpy()
        )
        described = {name: roster.values(name, Remarks()) for name in reading.covariates}
        for name, values in (*described.items(), ("rows", rows)):
            columns[f"{name} (2)" if name in columns else name] = values
        return pd.DataFrame(columns)


def _is_whole(field: Field) -> bool:
    return all(len(titles) == 1 for titles in field.columns.values())


def _aligned(
    tables: Sequence[RawTable], fields: Sequence[Field], reading: Reading
) -> list[RawTable]:
    """The lists with one name for each field, and one code for each sex, to serve as covariates.

    The name is the first list's, unless the choices use another list's.
    """
    columns = {table.name: dict(table.columns) for table in tables}
    for field in (each for each in fields if each.kind != "name" and _is_whole(each)):
        own = [
            (t, find(field.columns[t.name][0], t.columns) or "")
            for t in tables
            if t.name in field.columns
        ]
        titles = [title for _, title in own]
        names = [name for name in reading.columns if find(name, set(titles))] or [field.name]
        codes = {frozenset(table[title].text.to_pylist()) - {""} for table, title in own}
        for table, title in own:
            column = table[title]
            if field.kind == "sex" and len(codes) > 1:
                labels, levels = pd.factorize(np.array(labels_in(table, title, reading, True)))
                column = Column.of_levels(labels, levels.tolist())
            if free := [name for name in names if find(name, table.columns) in (None, title)]:
                del columns[table.name][title]
                columns[table.name] |= dict.fromkeys(free, column)
    return [replace(table, columns=columns[table.name]) for table in tables]


def _private(table: RawTable, fields: Sequence[Field], reading: Reading) -> frozenset[str]:
    """The columns of names. No setting may use one: settings are saved and reported."""
    named = {t for f in fields if f.kind == "name" for own in f.columns.values() for t in own}
    for name in (*reading.covariates, *(rule.column for rule in reading.filters)):
        if find(name, named):
            raise InputError(
                phrase(
                    "{name} holds people's names, which are only matched on. It cannot be a "
                    "covariate or a filter.",
                    name=quoted(name),
                )
            )
    others = (title for title, each in table.columns.items() if looks_like_names(title, each))
    return frozenset(named | (set(others) - set(reading.columns)))


def _fields(tables: Sequence[RawTable], reading: Reading) -> tuple[str, ...]:
    if AUTO not in reading.match:
        return reading.match
    if not (found := suggested_fields(tables)):
        raise InputError(
            phrase(
                "No column of names was recognised in two of the lists. Choose the fields to match "
                "on (--match name,date)."
            )
        )
    return (*found, *(each for each in reading.match if each != AUTO))


def link(
    files: Files, reading: Reading, remarks: Remarks, trained: Trained, progress: Progress | None
) -> tuple[CaptureData, Roster, Linked]:
    """Match the lists in some files: the pooled data, the likeliest people, and the matching."""
    every, source = every_list(files, reading, remarks)
    tables = chosen_lists(every, reading, remarks)
    lists, specs = tuple(table.name for table in tables), _fields(tables, reading)
    cells = (reading.missing, reading.missing_in, reading.decimal, reading.date_order)
    key = (specs, lists, source, reading.sheet, cells)
    draws, steps = _versions(reading), [0]
    report = progress or (lambda done, steps: None)

    def training(done: int, of: int) -> None:
        steps[0] = of
        report(done, of + draws)

    matching = trained.get(key) or match_lists(tables, specs, reading, progress=training)
    # Decisions about a list that is left out for now are kept for its return.
    unused = {table.name for table in every if find(table.name, lists) is None}
    aside = [each for each in reading.decisions if {each.left, each.right} & unused]
    matching = matching.with_decisions(each for each in reading.decisions if each not in aside)
    trained.clear()
    trained[key] = matching
    reading = replace(
        reading,
        match=specs,
        lists=lists,
        source=source,
        shape="long" if source else "joined",
        decisions=latest([*aside, *matching.decisions]),
    )
    parts = tuple(_aligned(tables, matching.fields, reading))
    table = RawTable.stack(parts)
    linked = Linked(matching, parts, table, reading, _private(table, matching.fields, reading))
    data = linked.data(reading, own := Remarks(), lambda n, of: report(steps[0] + n, steps[0] + of))
    linked.report(remarks)
    remarks.update(own)
    likeliest = matching.people(
        reading.match_threshold or 0.5, include_unnamed=reading.include_unnamed
    )
    return replace(data, notices=tuple(remarks)), linked.roster(likeliest), linked
