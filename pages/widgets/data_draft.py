"""Files and reading choices on trial. The data in use are replaced only by a reading that works."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from crr_core import CRRError, Notice, Reading, Source
from crr_core.data.examples.peru import Preset
from crr_core.data.load import Dataset, Parsed, parse, prepare
from crr_core.data.offers import doubtful_guesses
from pages.widgets.session import Session

_DRAFT = "data_draft"
_FLAG = re.compile(
    r" \(--(?:lists|count|id|source|shape|missing|categorical|encoding|separator|header-row"
    r"|decimal|date-order)(?: [^()]{1,12})?\)"
)


@dataclass(frozen=True, eq=False)
class Draft:
    """Files with a reading that failed (``error``) or awaits confirmation (``doubts``).

    ``dataset`` is what confirming would give.
    """

    sources: tuple[Source, ...]
    reading: Reading
    parsed: Parsed | None = None
    error: str = ""
    doubts: tuple[Notice, ...] = ()
    dataset: Dataset | None = None


def page_wording(error: CRRError) -> str:
    """An error's message without the command-line flags that it mentions."""
    return _FLAG.sub("", str(error))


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
    session: Session, sources: Sequence[Source], reading: Reading, parsed: Parsed | None = None
) -> None:
    """Use these files and choices if they work and no guess is in doubt; else keep a draft."""
    files = tuple(sources)
    in_use = files == session.dataset.sources
    try:
        if in_use and reading.lists is not None and reading.shape is not None:
            session.update(reading=reading)
        else:
            parsed = parsed or parse(files, reading)
            dataset = prepare(parsed, reading)
            if doubts := doubtful_guesses(parsed, dataset):
                session.choices[_DRAFT] = Draft(files, dataset.reading, parsed, "", doubts, dataset)
                return
            if in_use:
                session.update(reading=reading)
            else:
                session.open(files, reading, parsed=parsed)
            if dataset.presets and reading == Reading():
                apply_preset(session, dataset.presets[0])
    except CRRError as error:
        session.choices[_DRAFT] = Draft(files, reading, parsed, page_wording(error))
    else:
        discard(session)


def edit(session: Session, **changes: object) -> None:
    """Try other choices on the files that the controls show."""
    draft = shown(session)
    reading = replace(draft.reading, **changes)  # type: ignore[arg-type]
    same_tables = reading.parse_key == draft.reading.parse_key
    attempt(session, draft.sources, reading, draft.parsed if same_tables else None)


def start_again(session: Session, **changes: object) -> None:
    """Like ``edit``, after forgetting every choice that names a column."""
    kept = ("encoding", "separator", "header_row", "decimal", "date_order", "missing", "sheet")
    blank = {name: value for name, value in vars(Reading()).items() if name not in kept}
    edit(session, **(blank | changes))
