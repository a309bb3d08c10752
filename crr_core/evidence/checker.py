"""Running every check of a model, with that model's own covariates and learner."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any

from crr_core.arrays import Progress
from crr_core.batch import Fitter
from crr_core.data.capture import CaptureData
from crr_core.errors import NotIdentifiedError
from crr_core.estimation.evidence import Trial, Trials, Unchecked
from crr_core.evidence.held_out import held_out
from crr_core.evidence.rivals import Footing, Subset, rival_subsets
from crr_core.model import Model
from crr_core.parallel import run_all

MOST_REPLICATES = 5
MOST_RIVALS = 5
MOST_QUICK_RIVALS = 30


def _footing(data: CaptureData, subset: Subset | None, fitter: Fitter) -> Footing | None:
    try:
        return Footing.of(fitter.model(data, subset))
    except NotIdentifiedError:
        return None


def _call(job: Callable[[], Any]) -> Any:
    return job()


def checked_data(data: CaptureData) -> CaptureData:
    """The data that the checks use: of many replicates, only the first few."""
    return replace(data, replicates=tuple(islice(data.replicates, MOST_REPLICATES)))


@dataclass(frozen=True, eq=False, repr=False)
class Checker:
    """Refits as a model was fitted.

    Attributes:
        done: Quick fits, kept so that models of other subsets of the same data can share them.
    """

    fitter: Fitter
    done: dict[Hashable, Any] = field(default_factory=dict)

    def model(self, data: CaptureData, subset: Any, progress: Progress | None = None) -> Model:
        """A fit that can be checked."""
        return replace(self.fitter.model(data, subset, progress), checker=self)

    def __call__(self, model: Model, progress: Progress | None) -> Trials:
        data = checked_data(model.data)
        whole, usual = len(data.versions) == len(model.data.versions), self.fitter
        if not whole and usual.settings.repeats is None:
            # A few of many replicates would otherwise each get more repeats than the model's own.
            usual = replace(usual, settings=replace(usual.settings, repeats=1))
        own = None if model.strata and model.default_subset else model.subset
        jobs: dict[Hashable, Callable[[], Any]] = {}
        for name in data.lists:
            kept = None if name in (own or ()) else own
            jobs[name, kept] = partial(held_out, data, name, kept, usual)
        rivals = rival_subsets(data, own, MOST_QUICK_RIVALS if model.quick else MOST_RIVALS)
        for subset in rivals if whole or not rivals else [*rivals, own]:
            # A stratum's own subset would otherwise be the same in every rival.
            fitter = usual if subset == own else replace(usual, own={})
            jobs[subset] = partial(_footing, data, subset, fitter)
        if model.quick:
            self.done.update({key: job() for key, job in jobs.items() if key not in self.done})
            found = {key: self.done[key] for key in jobs}
        elif not whole:
            # Each check already fits its replicates side by side, and holds all of them in memory.
            found = {}
            for key, job in jobs.items():
                found[key] = job()
                if progress:
                    progress(len(found), len(jobs))
        else:
            results = run_all(_call, list(jobs.values()), progress, threads=True)
            found = dict(zip(jobs, results, strict=True))
        checks = list(islice(found.values(), len(data.lists)))
        if ours := rivals and (Footing.of(model) if whole else found[own]):
            checks += [found[subset].against(ours) for subset in rivals if found[subset]]
        return Trials(
            model.data.observed,
            tuple(each for each in checks if isinstance(each, Trial)),
            tuple(each for each in checks if isinstance(each, Unchecked)),
        )
