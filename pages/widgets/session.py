"""All that one visitor's session holds: the data, the specification, and bounded caches.

Pages read ``session.dataset`` and ``session.spec``, and change them only through ``open`` and
``update``, which change nothing if they raise. The sidebar is drawn before the page, so a page that
calls either outside a widget callback must then call ``st.rerun()``.

Keep a result with ``session.cached(name, key, compute)``, where ``key`` holds every setting that it
depends on beyond the fit; ``session.peek(name, key)`` returns it without computing.
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from crr_core import CRRError, InputError, Model, NotIdentifiedError
from crr_core.arrays import Progress
from crr_core.data.examples import Example, example_of, examples
from crr_core.data.load import Dataset, Parsed, parse, prepare
from crr_core.data.profiles import default_subset
from crr_core.data.reading import Reading
from crr_core.data.source import Source
from crr_core.estimation.grouping import grouping
from crr_core.report.rerun import with_saved_doubts
from crr_core.report.saved import Scenario
from crr_core.report.sentences import file_names
from crr_core.spec import Specification, strata_for
from pages.widgets.cache import BoundedCache

T = TypeVar("T")

KEY = "crr_session"
START_DELTA = 0.2
FIT_BYTES = 600_000_000
DATASET_BYTES = 400_000_000

_tokens = count()


def _model_bytes(model: Model) -> int:
    """Splits share their covariate rows, which imputation makes anew for each fit."""
    rows = {
        id(split.rows): split.rows for split in model.splits if split.rows is not model.data.rows
    }
    own = sum(a.nbytes for s in model.splits for a in (s.q, s.row, s.label, s.weight))
    own += sum(8 * each.size for each in rows.values())
    return own + (_model_bytes(model.yardstick) if model.yardstick else 0)


def _dataset_bytes(dataset: Dataset) -> int:
    """A replicate's cells are packed into about the room of one of these three arrays."""
    data, count = dataset.data, len(dataset.data.replicates)
    return (3 + count) * data.row.nbytes + (1 + count) * 8 * data.rows.size


def _with_strata_that_stand(spec: Specification, dataset: Dataset) -> Specification:
    """Strata need their covariate, and a stratum's own subset must be identified there."""
    if spec.strata not in dataset.data.covariates:
        return replace(spec, strata=None, stratum_subsets=())
    if not spec.stratum_subsets:
        return spec
    try:
        strata = strata_for(replace(spec, subset=None, stratum_subsets=()), dataset.data)
    except CRRError:
        strata = None
    working = {s.name: [set(each) for each in s.working] for s in strata.each} if strata else {}
    own = tuple((n, lists) for n, lists in spec.stratum_subsets if {*lists} in working.get(n, ()))
    return replace(spec, stratum_subsets=own)


def _fitted_to(spec: Specification, dataset: Dataset) -> Specification:
    """Drop the choices that name lists or covariates which the data no longer have."""
    data = dataset.data
    spec = _with_strata_that_stand(replace(spec, reading=dataset.reading), dataset)
    if spec.subset is None or not set(spec.subset) <= set(data.lists):
        try:
            spec = replace(spec, subset=None if spec.strata else default_subset(data))
        except NotIdentifiedError:
            spec = replace(spec, subset=None)
    if not set(spec.alongside or ()) <= set(data.lists):
        spec = replace(spec, alongside=None)
    imputed = spec.unknown == "impute"
    try:
        groups = () if spec.by is None else grouping(data, spec.by, imputed=imputed).names
    except InputError:
        return replace(spec, by=None, contrast=None)
    return spec if set(spec.contrast or ()) <= set(groups) else replace(spec, contrast=None)


class Session:
    """One visitor's analysis.

    Attributes:
        example: The built-in example that the files are, if they are one.
        choices: Page-level choices, kept across page changes until other files are opened.
        kept: Choices that outlive a change of files, such as the language.
        scenarios: The pinned scenarios by name. They outlive a change of files too.
        token: New for each set of files, and after forgetting; for widget keys.
    """

    parsed: Parsed
    dataset: Dataset
    spec: Specification
    example: Example | None

    def __init__(self) -> None:
        self.kept: dict[str, Any] = {}
        self.scenarios: dict[str, Scenario] = {}
        self._opened: Hashable = None
        self.open_example(examples()[0])

    def open_example(self, example: Example) -> None:
        """Switch to a built-in example."""
        self.open([example.source], example.reading, subset=example.subset)

    def open(
        self,
        sources: Sequence[Source],
        reading: Reading,
        *,
        parsed: Parsed | None = None,
        saved: Scenario | None = None,
        **settings: Any,
    ) -> None:
        """Switch to these files, with default settings except the Specification fields given.

        The doubts that ``saved`` raised about the same files carry over.
        """
        opened = (tuple((source.name, source.sha256) for source in sources), reading.parse_key)
        same = opened == self._opened
        parsed = self.parsed if same else parsed or parse(sources, reading)
        dataset = self.dataset_for(reading) if same else prepare(parsed, reading)
        doubted = with_saved_doubts(dataset, saved) if saved else dataset
        if doubted.data.notices != dataset.data.notices:
            dataset, same = doubted, False
        spec = _fitted_to(replace(Specification(delta=START_DELTA), **settings), dataset)
        if not same:
            self._datasets = BoundedCache(16, DATASET_BYTES, _dataset_bytes)
            self._fits = BoundedCache(256, FIT_BYTES, _model_bytes)
            self._results = BoundedCache(200)
            self._slow_results = BoundedCache(24)
            self.choices: dict[str, Any] = {}
            self.token = next(_tokens)
        self._datasets.put(dataset.reading, dataset)
        self._opened, self.parsed, self.dataset, self.spec = opened, parsed, dataset, spec
        self.example = example_of(dataset.sources)

    def update(self, **changes: Any) -> None:
        """Change fields of the specification. A new ``reading`` rereads the same files."""
        spec = replace(self.spec, **changes)
        if "reading" not in changes:
            regrouped = changes.keys() & {"unknown", "strata"}
            self.spec = _fitted_to(spec, self.dataset) if regrouped else spec
        else:
            self.open(self.dataset.sources, **vars(spec))

    def stratify(self, column: str | None) -> None:
        """Make ``column`` the strata, and so a covariate. A default subset gives way to theirs."""
        spec, subset = self.spec, self.spec.subset or None
        with suppress(NotIdentifiedError):
            if not spec.strata and {*(subset or ())} == {*default_subset(self.dataset.data)}:
                subset = None
        covariates = tuple(dict.fromkeys(filter(None, (*spec.reading.covariates, column))))
        reading = replace(spec.reading, covariates=covariates)
        self.update(reading=reading, strata=column, stratum_subsets=(), subset=subset)

    @property
    def title(self) -> str:
        """The data's name."""
        names = file_names([source.name for source in self.dataset.sources])
        return self.example.title if self.example else names

    @property
    def true_total(self) -> int | None:
        """The synthetic example's total, while its records are all in use."""
        whole = self.example and not self.spec.reading.filters
        return self.example.true_total if self.example and whole else None

    def dataset_for(self, reading: Reading) -> Dataset:
        """The same files under other reading choices."""
        same = reading.parse_key == self.spec.reading.parse_key
        return self._datasets.get(
            reading,
            lambda: prepare(self.parsed if same else parse(self.parsed.sources, reading), reading),
        )

    def _fit_key(self, spec: Specification | None) -> Hashable:
        spec = spec or self.spec
        return spec.reading, spec.fit_key

    def recall(self, spec: Specification | None = None) -> Model | None:
        """The fit, if it is held."""
        model: Model | None = self._fits.peek(self._fit_key(spec))
        return model

    def remember(self, spec: Specification, model: Model) -> None:
        """Hold a fit that was made elsewhere."""
        self._fits.put(self._fit_key(spec), model)

    def model(self, spec: Specification | None = None, progress: Progress | None = None) -> Model:
        """The fit of the current specification, or of a variation on it."""
        chosen = spec or self.spec
        return self._fits.get(self._fit_key(chosen), lambda: self._fit(chosen, progress))

    def _fit(self, spec: Specification, progress: Progress | None) -> Model:
        """One fit by ``auto`` serves as itself and as every other learner's yardstick."""
        auto = replace(spec, learner="auto")
        held = self.recall(auto)
        model = spec.fit(self.dataset_for(spec.reading).data, progress, check_learner=not held)
        if model.yardstick:
            self.remember(auto, model.yardstick)
        return replace(model, yardstick=held) if held else model

    def cached(
        self,
        name: str,
        key: Hashable,
        compute: Callable[[], T],
        spec: Specification | None = None,
    ) -> T:
        """A quick result of the current fit (or ``spec``'s), computed once for each ``key``."""
        return self._results.get((name, self._fit_key(spec), key), compute)

    def keep(self, name: str, key: Hashable, value: T) -> T:
        """Hold a slow result of the current fit, where slider moves cannot push it out."""
        return self._slow_results.put((name, self._fit_key(None), key), value)

    def peek(self, name: str, key: Hashable) -> Any:
        """What ``keep`` or ``cached`` holds for the current fit, or None."""
        full = (name, self._fit_key(None), key)
        slow = self._slow_results.peek(full)
        return self._results.peek(full) if slow is None else slow


def start() -> Session:
    """This visitor's session, opened on the first example if it is new."""
    if KEY not in st.session_state:
        st.session_state[KEY] = Session()
    session: Session = st.session_state[KEY]
    return session


def forget() -> None:
    """Drop all that the session holds, the uploads that Streamlit keeps for it included."""
    st.session_state.clear()
    context = get_script_run_ctx()
    if context:
        context.uploaded_file_mgr.remove_session_files(context.session_id)
