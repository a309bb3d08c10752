"""Running a saved analysis again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from crr_core.arrays import Progress
from crr_core.data.account import message_of, sentences
from crr_core.data.load import Dataset, load
from crr_core.data.source import Source
from crr_core.errors import CRRError
from crr_core.messages import keys_of, phrase
from crr_core.report.differences import differences, file_differences
from crr_core.report.saved import SavedAnalysis, Scenario, scenario
from crr_core.studies.findings import Findings, findings


@dataclass(frozen=True, eq=False)
class Rerun:
    """A saved analysis on the files given now.

    Attributes:
        scenarios: Run again if they were made from these files, and otherwise as saved.
        differences: A sentence for each thing that is not as saved.
    """

    dataset: Dataset
    found: Findings
    scenarios: tuple[Scenario, ...]
    differences: tuple[str, ...]

    @property
    def reproduced(self) -> bool:
        """Whether the data and every result are as saved."""
        return not self.differences


def with_saved_doubts(dataset: Dataset, saved: Scenario) -> Dataset:
    """The data with the doubts that its first reading raised.

    The reader doubts its own guesses. A saved reading leaves it none to make, but settles nothing.
    """
    doubts = [w for w in saved.results.warnings if f"notice.{w.code}.message" in keys_of("data")]
    if not doubts or not saved.ran_on(dataset.sources):
        return dataset
    raised = {(each.code, each.severity) for each in dataset.data.notices}
    lost = [each for each in doubts if (each.code, each.severity) not in raised]
    known = {(each.code, each.values) for each in lost}
    others = [each for each in dataset.data.notices if (each.code, each.values) not in known]
    return replace(dataset, data=replace(dataset.data, notices=(*lost, *others)))


def rerun(
    analysis: SavedAnalysis, sources: Sequence[Source], progress: Progress | None = None
) -> Rerun:
    """Read and fit as ``analysis`` says, and compare the results with the saved ones.

    Args:
        analysis: From :func:`loads`.
        sources: Its data files.
        progress: Called with (steps done, steps in all).

    Example:
        >>> from crr_core import Specification, example, load
        >>> dataset = load(example("peru").source)
        >>> spec = Specification(dataset.reading, subset=("CVR", "DP"))
        >>> model = spec.fit(dataset.data)
        >>> from crr_core.report.saved import saved_analysis
        >>> analysis = saved_analysis(dataset.sources, spec, model)
        >>> rerun(analysis, dataset.sources).reproduced
        True
    """

    def again(saved: Scenario) -> tuple[Dataset, Findings, Scenario, list[str]]:
        label = (
            [phrase("Scenario {name}.", name=saved.name)] if saved is not analysis.current else []
        )
        try:
            read = load(saved.arranged(sources), saved.spec.reading, progress)
            dataset = with_saved_doubts(read, saved)
            spec = replace(saved.spec, reading=dataset.reading)
            model = spec.fit(dataset.data, progress)
            found, now = findings(model, spec), scenario(saved.name, dataset.sources, spec, model)
        except CRRError as error:
            reasons = [*label, *file_differences(saved, sources), message_of(error)]
            error.args = (sentences(reasons),)
            raise
        changed = differences(saved, sources, now.results, analysis.libraries)
        return dataset, found, now, [sentences([*label, line]) for line in changed]

    dataset, found, _, changes = again(analysis.current)
    scenarios = []
    for each in analysis.scenarios:
        if each.ran_on(sources):
            _, _, each, more = again(each)
            changes += more
        scenarios.append(each)
    return Rerun(dataset, found, tuple(scenarios), tuple(changes))
