"""A way to read the files, the evidence for and against it, and the choice among several."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from crr_core.data.account import message_of, sentences
from crr_core.data.formats.table import Remarks
from crr_core.data.reading import Reading
from crr_core.data.shapes.roster import Roster
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import Notice

CLEAR = 2
"""The lead that a reading needs over the next one."""
ENOUGH = 1
"""With less than this, a reading is offered but never assumed."""
SOLID = 3
"""With this much, a table is taken to hold several lists."""
_MOST_OFFERED = 4

Evidence = tuple[int, str]
"""A weight, below zero if it speaks against, and a sentence."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """One way to read the files.

    Attributes:
        title: What the files are taken to be, as a sentence.
        reading: The choices that read them so.
        notice: What is said if it is assumed.
        outcome: Once it was tried, how many people and which lists it gave, or why it failed.
    """

    title: str
    reading: Reading
    evidence: Sequence[Evidence]
    read: Callable[[Reading, Remarks], Roster] | None = field(default=None, repr=False)
    notice: Notice | None = None
    outcome: str = ""

    @property
    def score(self) -> int:
        """The weight of all the evidence."""
        return sum(weight for weight, _ in self.evidence)

    @property
    def reasons(self) -> list[str]:
        """The evidence for it and the evidence against it, each as one text."""
        pro = sentences(text for weight, text in self.evidence if weight > 0)
        contra = sentences(text for weight, text in self.evidence if weight < 0)
        said: list[str] = [phrase("For: {reasons}", reasons=pro)] if pro else []
        return [*said, phrase("Against: {reasons}", reasons=contra)] if contra else said

    def run(self, remarks: Remarks) -> Roster:
        """Read the files in this way."""
        assert self.read is not None
        if self.notice:
            remarks[self.notice] = None
        return self.read(self.reading, remarks)


class UnclearReadingError(InputError):
    """No reading is clearly right. ``lead`` says why, and ``proposals`` are the choices."""

    account = ""

    def __init__(self, lead: str, proposals: Sequence[Proposal] = ()) -> None:
        self.lead, self.proposals = lead, tuple(replace(each, read=None) for each in proposals)
        super().__init__(self.worded(repr))

    def worded(self, choices: Callable[[Reading], str]) -> str:
        """The whole message, with each reading written as ``choices`` writes it."""
        lines = [self.lead]
        for number, each in enumerate(self.proposals, 1):
            lines += [f"  {number}. {each.title} {each.outcome}".rstrip()]
            lines += [f"     {text}" for text in (*each.reasons, choices(each.reading))]
        return "\n".join(lines) if self.proposals else self.lead


def _tried(proposal: Proposal) -> tuple[Proposal, Roster | InputError, Remarks]:
    try:
        people = proposal.run(remarks := Remarks())
    except InputError as error:
        failure = error.lead if isinstance(error, UnclearReadingError) else message_of(error)
        return (
            replace(proposal, outcome=phrase("That fails: {error}", error=failure)),
            error,
            Remarks(),
        )
    outcome = phrase(
        "That gives {people:n} people on {lists:and}.",
        people=int(people.count.sum()),
        lists=people.lists[:20],
    )
    return replace(proposal, reading=people.reading, outcome=outcome), people, remarks


def _tally(people: Roster) -> list[tuple[int, float]]:
    """The overlaps, whatever the lists are called and however they are ordered."""
    patterns, code = np.unique(people.pattern, return_inverse=True)
    pairs = zip(
        np.bitwise_count(patterns).tolist(), np.bincount(code, people.count).tolist(), strict=True
    )
    return sorted(pair for pair in pairs if pair[1])


def offered(lead: str, proposals: Iterable[Proposal]) -> UnclearReadingError:
    """The refusal that shows what each of these readings would give."""
    return UnclearReadingError(lead, [_tried(each)[0] for each in proposals])


def choose(proposals: Sequence[Proposal], label: str, remarks: Remarks) -> Roster:
    """Read in the way that clearly wins. Close readings that agree count as one: the earliest.

    Raises:
        UnclearReadingError: Close readings differ, or the best has too little for it.
    """
    ranked = sorted(proposals, key=lambda each: -each.score)
    best = ranked[0]
    if best.score < ENOUGH:
        lead = phrase(
            "It is not clear that {file} holds lists. If one of these readings is right, choose "
            "it.",
            file=label,
        )
        raise offered(lead, ranked[:_MOST_OFFERED])
    close = [each for each in proposals if best.score - each.score < CLEAR]
    if len(close) == 1:
        return best.run(remarks)
    trials = [_tried(each) for each in close]
    read = [people for _, people, _ in trials if isinstance(people, Roster)]
    if not read:
        return best.run(remarks)
    if len(read) == len(close) and all(_tally(each) == _tally(read[0]) for each in read):
        remarks.update(trials[0][2])
        return read[0]
    lead = phrase(
        "{file} can be read in several ways, which give different numbers. Choose one.", file=label
    )
    raise UnclearReadingError(lead, sorted((t[0] for t in trials), key=lambda each: -each.score))
