"""Reading replicates one at a time, all in the way that was settled for the first."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from crr_core.arrays import Progress
from crr_core.data.account import message_of, sentences
from crr_core.data.assemble import documented, tallied
from crr_core.data.capture import CaptureData
from crr_core.data.formats.table import Remarks, quoted, some
from crr_core.data.packed import Packed, narrowed
from crr_core.data.reading import Reading
from crr_core.data.replicates.average import average
from crr_core.data.replicates.likeness import Outline
from crr_core.data.replicates.parts import Part
from crr_core.data.replicates.remarks import Digest
from crr_core.data.shapes import guess
from crr_core.data.shapes.proposal import UnclearReadingError
from crr_core.data.shapes.roster import Roster
from crr_core.data.shapes.sheets import Files
from crr_core.data.values.refine import KINDS, Unmatched, general_labels, kind_of
from crr_core.data.vocabulary import may_name_replicate
from crr_core.errors import InputError
from crr_core.messages import phrase

_FEW_SHARED = 0.2


@contextmanager
def _within(part: Part, hint: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        unclear = isinstance(error, UnclearReadingError)
        cause = getattr(error, "lead", message_of(error))
        said = sentences(
            [phrase("In the replicate {name}: {error}", name=part.label, error=cause), hint]
        )
        raise (
            UnclearReadingError(said, vars(error)["proposals"]) if unclear else InputError(said)
        ) from None


def _columns(files: Files, reading: Reading) -> dict[str, str]:
    """The names of the columns that are read, by their spelling in lower case."""
    tables = files[0][1]
    used = [table for table in tables if table.name == reading.sheet] or tables
    return {name.casefold(): name for table in used for name in table.columns}


@dataclass(frozen=True, eq=False, repr=False)
class _First:
    """The first replicate, with which every other must agree."""

    label: str
    people: Roster
    columns: dict[str, str]
    outline: Outline
    data: CaptureData

    def refuse(self, other: Part, cause: str, remedy: str = "") -> InputError:
        usual = phrase(
            "Give only versions of one matched table, and not single lists, years or places."
        )
        if self.people.reading.replicate is not None:
            usual = phrase(
                "Name the column that numbers the imputations (--replicate COL), or none."
            )
        return InputError(
            phrase(
                "{one} and {other} cannot be replicates of the same records: {cause}. {remedy}",
                one=self.label,
                other=other.label,
                cause=cause,
                remedy=remedy or usual,
            )
        )

    def read(self, part: Part, remarks: Remarks, doubts: Remarks) -> Roster:
        """The people of another replicate, if it belongs with this one."""
        files, reading = part.files(), self.people.reading
        columns = _columns(files, reading)
        for label, own, rest in (
            (self.label, self.columns, columns),
            (part.label, columns, self.columns),
        ):
            if columns and (extra := [own[name] for name in own if name not in rest]):
                cause = phrase(
                    "only {file} has {names}", file=label, names=some(map(quoted, extra), 8)
                )
                raise self.refuse(
                    part, cause, phrase("Give every replicate the same lists and columns.")
                )
        with _within(part):
            people = documented(files, reading, remarks)
        outline = Outline.of(people, part.marks)
        if difference := self.outline.difference(outline):
            raise self.refuse(part, difference)
        shared, column = self.outline.shared_ids(outline), reading.replicate
        strangers = shared is not None and shared < _FEW_SHARED
        if column is None:
            if strangers:
                doubts.say("replicates_share_no_ids", "caution", column=reading.id or "")
        elif not may_name_replicate(column):
            if strangers:
                raise self.refuse(
                    part, phrase("they share almost no {name}", name=quoted(reading.id or ""))
                )
            if shared is None and outline.overlaps != self.outline.overlaps:
                doubts.say("replicate_doubtful", "caution", column=column)
        return people

    def compare(self, part: Part, data: CaptureData, doubts: Remarks) -> None:
        """Refuse a covariate of another type, and point out one that only some have imputed."""
        for name in data.covariates:
            ours, theirs = (kind_of(each.rows[name]) for each in (self.data, data))
            if ours != theirs:
                raise self.refuse(
                    part,
                    phrase(
                        "{name} holds {one} in the first and {other} in the second",
                        name=quoted(name),
                        one=KINDS[ours],
                        other=KINDS[theirs],
                    ),
                    phrase(
                        "Write it in the same way in both, or read it as categories "
                        "(--categorical)."
                    ),
                )
            few, many = sorted(
                each.count[each.rows[name].isna().to_numpy()[each.row]].sum()
                for each in (self.data, data)
            )
            if many > 5 * few + 10:
                doubts.say("replicates_unevenly_known", "caution", column=name)


def _hint(parts: Sequence[Part], files: Files, reading: Reading) -> str:
    """For a first replicate that cannot be read, and has no columns of lists."""
    if any(len(guess.list_columns(table, (), Remarks())) > 1 for table in files[0][1]):
        return ""
    flag = "--replicates" if reading.replicates else "--replicate"
    return phrase(
        "If {one} and {other} are each one list, they are not replicates: do not read them as "
        "such ({flag}).",
        one=parts[0].label,
        other=parts[1].label,
        flag=flag,
    )


def same_bins(versions: list[CaptureData], reading: Reading) -> None:
    """Bins of whole numbers have names of their own, which fit only if every replicate has them."""
    for rule in reading.bins:
        if rule.column in reading.covariates and (names := general_labels(rule)):
            columns = [each.rows[rule.column] for each in versions]
            if any(set(names.values()) & set(each.cat.categories) for each in columns):
                for each, column in zip(versions, columns, strict=True):
                    each.rows[rule.column] = column.cat.rename_categories(names)


def gather(
    parts: Sequence[Part], reading: Reading, remarks: Remarks, progress: Progress
) -> tuple[CaptureData, Roster]:
    """The average replicate, which holds the others and the notices, and the first one's people."""
    first, digest, versions = None, Digest(), list[CaptureData]()
    never: Unmatched = {}
    for done, part in enumerate(parts):
        progress(done, len(parts))
        own, unmatched = Remarks(), Unmatched()
        if first is None:
            files = part.files()
            with _within(part, _hint(parts, files, reading)):
                people = documented(files, reading, own)
        else:
            people = first.read(part, own, remarks)
        with _within(part):
            data = tallied(CaptureData, people, reading, own, unmatched)
        if first is None:
            columns, outline = _columns(files, people.reading), Outline.of(people, part.marks)
            first, never = _First(part.label, people, columns, outline, data), unmatched
        first.compare(part, data, remarks)
        never = {key: message for key, message in never.items() if key in unmatched}
        digest.add(own, None if part.marks else part.label)
        versions.append(narrowed(data))
    if never or first is None:
        raise InputError(next(iter(never.values()), phrase("There is no replicate to read.")))
    same_bins(versions, first.people.reading)
    packed = Packed.of(versions)
    sizes = [each.observed for each in packed]
    if min(sizes) == max(sizes):
        remarks.say("replicates_read", "note", versions=len(sizes))
    else:
        remarks.say("replicates_vary", "note", versions=len(sizes), low=min(sizes), high=max(sizes))
    remarks.update(digest.remarks())
    data = replace(
        average(packed), notices=tuple(remarks), replicates=packed, versions_are="replicates"
    )
    progress(len(parts), len(parts))
    return data, first.people
