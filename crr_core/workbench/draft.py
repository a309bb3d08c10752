"""Files and reading choices on trial. The data in use are replaced only by a reading that works."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from crr_core.arrays import Progress
from crr_core.data.account import message_of
from crr_core.data.examples.peru import Preset
from crr_core.data.load import Dataset, Parsed, parse, prepare
from crr_core.data.offers import doubtful_guesses
from crr_core.data.reading import Reading
from crr_core.data.shapes.proposal import Proposal, UnclearReadingError
from crr_core.data.source import Source
from crr_core.errors import CRRError
from crr_core.notices import Notice
from crr_core.workbench.session import Session

_DRAFT = "data_draft"
_FLAG = re.compile(r" \(--[a-z-]+(?: [^()]{1,60})?\)")
_OF_THE_FILES = (
    "encoding", "separator", "header_row", "decimal", "date_order", "missing", "sheet", "stack",
    "replicates", "replicate",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Draft:
    """Files with a reading that failed (``error``) or awaits confirmation (``doubts``).

    ``dataset`` is what confirming would give, and ``proposals`` are readings to choose from.
    """

    sources: tuple[Source, ...]
    reading: Reading
    parsed: Parsed | None = None
    error: str = ""
    doubts: tuple[Notice, ...] = ()
    dataset: Dataset | None = None
    proposals: tuple[Proposal, ...] = ()

    def parsed_for(self, reading: Reading) -> Parsed | None:
        """The tables, if they serve this reading too."""
        return self.parsed if reading.parse_key == self.reading.parse_key else None


def without_flags(message: str) -> str:
    """A message without the command-line flags that it mentions."""
    return _FLAG.sub("", message)


def pending(session: Session) -> Draft | None:
    """The draft that is waiting for the user, if there is one."""
    draft: Draft | None = session.choices.get(_DRAFT)
    return draft


def shown(session: Session) -> Draft:
    """What the controls edit: the waiting draft, or else the data in use."""
    return pending(session) or Draft(session.dataset.sources, session.spec.reading, session.parsed)


def discard(session: Session) -> None:
    """Go back to the data in use."""
    session.choices.pop(_DRAFT, None)


def apply_preset(session: Session, preset: Preset) -> None:
    """Take over a published analysis of the files in use."""
    session.open(
        session.dataset.sources,
        preset.reading,
        subset=preset.subset,
        learner=preset.learner,
        epsilon=preset.epsilon,
        delta=preset.delta,
    )


def attempt(
    session: Session,
    sources: Sequence[Source],
    reading: Reading,
    parsed: Parsed | None = None,
    progress: Progress | None = None,
) -> None:
    """Use these files and choices if they work and no guess is in doubt; else keep a draft."""
    files = tuple(sources)
    in_use = files == session.dataset.sources
    try:
        if in_use and reading.lists is not None and reading.shape is not None:
            session.update(reading=reading)
        else:
            parsed = parsed or parse(files, reading)
            dataset = prepare(parsed, reading, progress)
            if doubts := doubtful_guesses(parsed, dataset):
                session.choices[_DRAFT] = Draft(files, dataset.reading, parsed, "", doubts, dataset)
                return
            if in_use:
                session.update(reading=reading)
            else:
                session.open(files, reading, parsed=parsed)
            if dataset.presets and reading == Reading():
                apply_preset(session, dataset.presets[0])
    except UnclearReadingError as error:
        session.choices[_DRAFT] = Draft(
            files, reading, parsed, error.lead, proposals=error.proposals
        )
    except CRRError as error:
        session.choices[_DRAFT] = Draft(files, reading, parsed, message_of(error))
    else:
        discard(session)


def edit(session: Session, **changes: object) -> None:
    """Try other choices on the files that the controls show."""
    draft = shown(session)
    reading = replace(draft.reading, **changes)  # type: ignore[arg-type]
    attempt(session, draft.sources, reading, draft.parsed_for(reading))


def start_again(session: Session, **changes: object) -> None:
    """Like ``edit``, after forgetting every choice that names a column."""
    blank = {name: value for name, value in vars(Reading()).items() if name not in _OF_THE_FILES}
    edit(session, **(blank | changes))


def reread(session: Session, **changes: object) -> None:
    """Change how the files are parsed, and keep the chosen columns if they still have them."""
    edit(session, **changes)
    if (draft := pending(session)) and draft.error:
        start_again(session, **changes)


def preset_in_use(session: Session, preset: Preset) -> bool:
    """Whether the settings are those of a published analysis."""
    spec, fields = session.spec, ("lists", "covariates", "merges", "filters", "bins")
    same = all(getattr(spec.reading, name) == getattr(preset.reading, name) for name in fields)
    settings = (preset.subset, preset.learner, preset.epsilon)
    return same and (spec.subset, spec.learner, spec.epsilon) == settings
