"""All that one visitor's session holds: the data, the specification, and bounded caches.

Pages read ``session.dataset`` and ``session.spec``, and change them only through ``open`` and
``update``, which change nothing if they raise. The sidebar is drawn before the page, so a page that
calls either outside a widget callback must then call ``st.rerun()``.

Keep a result with ``session.cached(name, key, compute)``, where ``key`` holds every setting that it
depends on beyond the fit; ``session.peek(name, key)`` returns it without computing.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

from crr_core.arrays import Progress
from crr_core.causes import Remedy
from crr_core.data.examples import Example, example_of, examples
from crr_core.data.load import Dataset, Parsed, parse, prepare
from crr_core.data.matching.fields import names_place_or_year
from crr_core.data.profiles import default_subset, identified_subsets
from crr_core.data.reading import Reading
from crr_core.data.source import Source
from crr_core.errors import CRRError, InputError, NotIdentifiedError
from crr_core.estimation.benchmark import track_record
from crr_core.estimation.grouping import Grouping, few_valued, grouping
from crr_core.imputation.gaps import gaps_in
from crr_core.messages import ENGLISH, Messages
from crr_core.model import Model
from crr_core.report.rerun import with_saved_doubts
from crr_core.report.saved import Scenario
from crr_core.report.sentences import file_names
from crr_core.spec import Specification, default_epsilon_for, strata_for
from crr_core.studies.groups import Groups
from crr_core.studies.sweeps import delta_reach, deltas_reaching, size_along
from crr_core.workbench.cache import BoundedCache
from crr_core.workbench.checks import Checks

T = TypeVar("T")

START = Specification(delta=0.2)
NAMED = ("reading", "subset", "alongside", "by", "contrast", "strata", "stratum_subsets")
MOST_OFFERED = 100
CHECKS = "checks"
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
    if not set(spec.subset or ()) <= set(data.lists):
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
        lost: Whether the visitor's own files went with a reload. Until others are opened, the
            example that stands in for them must give no result.
        partial: Whether a reload brought back only some of the settings.
    """

    parsed: Parsed
    dataset: Dataset
    spec: Specification
    example: Example | None

    def __init__(self, example: Example | None = None) -> None:
        self.kept: dict[str, Any] = {}
        self.scenarios: dict[str, Scenario] = {}
        self.lost = False
        self._opened: Hashable = None
        self._checks: Checks | None = None
        self.open_example(example or examples()[0])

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
        carried = {k: v for k, v in vars(self.spec).items() if k not in NAMED} if self.lost else {}
        spec = _fitted_to(replace(START, **carried | settings), dataset)
        self.lost = self.partial = False
        if not same:
            self.cancel()
            self._stopped: set[Hashable] = set()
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
        self.partial = False
        if "reading" not in changes:
            regrouped = changes.keys() & {"unknown", "strata"}
            self.spec = _fitted_to(spec, self.dataset) if regrouped else spec
        else:
            self.open(self.dataset.sources, **vars(spec))

    def set_covariates(self, columns: Sequence[str], **changes: Any) -> None:
        """Make these the covariates, along with any other changes."""
        self.update(reading=replace(self.spec.reading, covariates=tuple(columns)), **changes)

    def add_covariates(self, *columns: str | None, **changes: Any) -> None:
        """Add these to the covariates, along with any other changes."""
        names = dict.fromkeys(filter(None, (*self.spec.reading.covariates, *columns)))
        self.set_covariates(list(names), **changes)

    def stratify(self, column: str | None) -> None:
        """Make ``column`` the strata, and so a covariate. A default subset gives way to theirs."""
        spec, subset = self.spec, self.spec.subset or None
        with suppress(NotIdentifiedError):
            if not spec.strata and {*(subset or ())} == {*default_subset(self.dataset.data)}:
                subset = None
        self.add_covariates(column, strata=column, stratum_subsets=(), subset=subset)

    def set_stratum_subset(self, stratum: str, subset: tuple[str, ...]) -> None:
        """Give one stratum a subset of its own, or with an empty one take it away."""
        own = dict(self.spec.stratum_subsets) | {stratum: subset}
        self.update(stratum_subsets=sorted(pair for pair in own.items() if pair[1]))

    def grouping(self, column: str) -> Grouping:
        """The groups that a column would make, whether or not it is a covariate yet."""
        covariates = tuple(dict.fromkeys((*self.spec.reading.covariates, column)))
        data = self.dataset_for(replace(self.spec.reading, covariates=covariates)).data
        return grouping(data, column)

    def group_by(self, column: str) -> None:
        """Group by this column, which must then be a covariate. It must make a few groups."""
        self.grouping(column)
        self.add_covariates(column, by=column, contrast=None)

    def _few_valued(self, columns: Sequence[str]) -> list[str]:
        """Those of these columns that make a few groups."""

        def compute() -> list[str]:
            with suppress(CRRError):
                reading = replace(self.spec.reading, covariates=tuple(columns))
                return few_valued(self.dataset_for(reading).data)
            return []

        return self.of_data(f"groups of {columns}", compute) if columns else []

    def likely_group(self) -> str | None:
        """The strata, or else the first covariate or other column that makes a few groups."""
        found = few_valued(self.dataset.data) or self._few_valued(self.columns)
        return self.spec.strata or next(iter(found), None)

    def likely_strata(self) -> str | None:
        """The first column of a few places or years."""
        return next(iter(self._few_valued([*filter(names_place_or_year, self.columns)])), None)

    def contrast_in(self, groups: Groups) -> tuple[str, ...]:
        """The two groups to compare: at first the best documented, the larger estimate leading."""
        if self.spec.contrast is None:
            largest = sorted(groups, key=lambda group: (not group.identified, -group.observed))[:2]
            ranked = sorted(largest, key=lambda group: -group.raw_estimate)
            self.update(contrast=tuple(group.name for group in ranked))
        return self.spec.contrast or ()

    def set_contrast(self, at: int, group: str) -> None:
        """Change the first (0) or second (1) compared group. Naming the other swaps them."""
        old, other = (self.spec.contrast or ())[:: 1 - 2 * at]
        self.update(contrast=(group, old if group == other else other)[:: 1 - 2 * at])

    @property
    def subset(self) -> tuple[str, ...]:
        """The subset that was chosen, or else CRR's own. Empty where each stratum has its own."""
        if self.spec.subset is None and not self.spec.strata:
            with suppress(NotIdentifiedError):
                return self.of_data("subset", lambda: default_subset(self.dataset.data))
        return self.spec.subset or ()

    def working_subset(self) -> Remedy | None:
        """CRR's own choice of subset, where the one in use gives no estimate and that would."""
        working = self.of_data("subsets", lambda: list(identified_subsets(self.dataset.data)))
        if not working or self.spec.subset is None or {*self.subset} in map(set, working):
            return None
        return Remedy("subset", default_subset(self.dataset.data))

    @property
    def columns(self) -> list[str]:
        """The covariates, and the columns that could become one."""
        return list(dict.fromkeys((*self.spec.reading.covariates, *self.dataset.candidates)))

    @property
    def other_subsets(self) -> list[tuple[str, ...]]:
        """The best supported of the identified subsets, apart from the one in use."""
        working = self.of_data("subsets", lambda: list(identified_subsets(self.dataset.data)))
        return [each for each in working[:MOST_OFFERED] if set(each) != set(self.subset)]

    @property
    def has_gaps(self) -> bool:
        """Whether a covariate has unknown values."""
        return self.of_data("gaps", lambda: bool(gaps_in(self.dataset.data, imputed=True).counts))

    @property
    def default_epsilon(self) -> float:
        """The ε that a fit would take by default; 0 if there can be no fit."""
        with suppress(CRRError):
            return self.cached("ε", None, lambda: default_epsilon_for(self.spec, self.dataset.data))
        return 0.0

    @property
    def delta_reach(self) -> float:
        """How far the δ slider goes: as far as the evidence so far, and the δ that is set."""
        model, spec = self.recall(), self.spec
        if model is None:
            record = track_record(max(len(self.subset), 2)).reach()
            return deltas_reaching(*(size_along(x, spec.direction) for x in record), spec.delta)[-1]
        key = (model.pending, spec.direction)
        reach = self.cached("reach", key, lambda: delta_reach(model, spec.direction))
        return deltas_reaching(reach, spec.delta)[-1]

    def name(self, m: Messages) -> str:
        """The data's name."""
        if self.example:
            return m(f"ui.example.{self.example.key}")
        return file_names([source.name for source in self.dataset.sources], m)

    @property
    def title(self) -> str:
        """The data's name in English."""
        return self.name(ENGLISH)

    def tucked_away(self, m: Messages) -> Iterator[str]:
        """The settings that change what the result means, but are not always in view."""
        if self.spec.strata:
            yield m.t("Strata by {column}.", column=self.spec.strata)
        for name, subset in self.spec.stratum_subsets:
            yield m.t("In {stratum} the subset is {lists:and}.", stratum=name, lists=subset)
        if self.spec.unknown == "category" and self.has_gaps:
            yield m.t("Unknown values are a category.")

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
        if spec is self.spec:
            self.cancel()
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

    def of_data(self, name: str, compute: Callable[[], T]) -> T:
        """A quick result that depends on the data alone, computed once."""
        return self._results.get((name, self.spec.reading), compute)

    def keep(self, name: str, key: Hashable, value: T) -> T:
        """Hold a slow result of the current fit, where slider moves cannot push it out."""
        return self._slow_results.put((name, self._fit_key(None), key), value)

    def peek(self, name: str, key: Hashable) -> Any:
        """What ``keep`` or ``cached`` holds for the current fit, or None."""
        full = (name, self._fit_key(None), key)
        slow = self._slow_results.peek(full)
        return self._results.peek(full) if slow is None else slow

    @property
    def unchecked(self) -> Model | None:
        """A held fit, the current one or the second subset's, whose checks are not yet seen."""
        second = self.spec.alongside and replace(self.spec, subset=self.spec.alongside)
        running = self._checks.model if self._checks else None
        held = filter(None, (self.recall(), self.recall(second) if second else None))
        return next((model for model in held if model.pending or model is running), None)

    def check(self, model: Model, seconds: float = 0) -> tuple[int, int] | None:
        """Begin a fit's checks or go on with them: (steps done, steps), or None once they end."""
        if not (self._checks and self._checks.model is model):
            if not model.pending:
                return None
            self.cancel()
            self._checks = Checks(model)
        checks = self._checks
        if not checks.wait(seconds):
            return checks.steps
        self._checks = None
        if checks.error:
            self.cancel(CHECKS)
            raise checks.error
        return None

    def cancel(self, task: str = "") -> None:
        """End the checks, and hold ``task`` back under the current settings until it is resumed."""
        if self._checks:
            self._checks.cancel()
        self._checks = None
        if task:
            self._stopped.add((task, self._fit_key(None)))

    def cancelled(self, task: str) -> bool:
        """Whether this task is held back."""
        return (task, self._fit_key(None)) in self._stopped

    def resume(self) -> None:
        """Let every cancelled task run again."""
        self._stopped.clear()
