"""The studies that guide an analyst's choices, in plain words."""

from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH
from crr_core.model import Model
from crr_core.report.study_tables import CHOICE_NAMES
from crr_core.studies.curve import Curve, CurvePoint, option_label
from crr_core.studies.self_check import SelfCheck
from crr_core.studies.subsets import Candidates

GUIDE_NOT_TEST = (
    "These are a guide, not a test: they describe people whom another list did record, and they "
    "ignore the covariates, which may explain part of them."
)
OVER_REPLICATES = (
    "A profile's size is its smallest in any replicate, and the estimates pool the replicates."
)
CHOOSE_BY_KNOWLEDGE = (
    "Choose by how the lists were gathered: the best subset is lists that did not share sources or "
    "refer cases to each other, with enough people in the rarest profile. Never choose by result."
)


def _about(point: CurvePoint, observed: int) -> str:
    number = ENGLISH.number(rounded(point.estimate, point.se, observed))
    return f"{number} (doubtful)" if point.grade == "doubtful" else number


def curve_sentence(curve: Curve) -> str:
    """The range of the estimates, and the choice that matters most."""
    ranked = curve.ranked
    if not ranked:
        return "None of these combinations gives an estimate."
    low, high = (_about(point, curve.observed) for point in (ranked[0], ranked[-1]))
    if len(ranked) == 1:
        return f"The only estimate is about {low}."
    sentence = f"These {len(ranked):,} estimates run from about {low} to {high}."
    most = [f"The choice of {CHOICE_NAMES[f]} moves the answer most." for f in curve.influence]
    return " ".join([sentence, *most[:1]])


def move_sentences(curve: Curve) -> list[str]:
    """What each single change from the baseline does."""
    sentences = []
    for field, baseline, other in curve.moves:
        before, option = (getattr(point.choices, field) for point in (baseline, other))
        change = f"Using {option_label(curve.plan, field, option)}"
        if field == "covariates" and set(option) > set(before):
            added = [name for name in option if name not in before]
            change = ENGLISH.format("Adding {0:and}", added)
        elif field in ("subset", "learner"):
            change = f"Using the {field} {option_label(curve.plan, field, option)}"
        start, end = (_about(point, curve.observed) for point in (baseline, other))
        effect = f"leaves it at about {end}"
        if start != end:
            effect = f"moves it from about {start} to {end}"
        sentences.append(f"{change} {effect}.")
    return sentences


def self_check_sentence(check: SelfCheck) -> str:
    """Coverage and bias on data like the user's."""
    percent = ENGLISH.percent
    low, high = map(percent, check.coverage_interval)
    sentence = (
        f"In {check.draws:,} simulated data sets with a true total of {check.true_total:,}, the "
        f"{percent(check.level)} interval held the truth in {percent(check.coverage)} "
        f"({low} to {high}, allowing for chance)."
    )
    if check.failures < check.draws:
        side = "high" if check.bias > 0 else "low"
        sentence += f" On average the estimate was {abs(check.bias):.1%} too {side}."
    if check.failures:
        sentence += f" {check.failures:,} gave no estimate and count as misses."
    return sentence


def self_check_limits(model: Model) -> str:
    """What the simulated data leave out of this fit; empty if nothing."""
    parts = []
    if model.imputations:
        parts.append("The simulated data have no unknown values, so the imputation is not tested.")
    if model.data.replicates:
        parts.append("They are modelled on the first replicate alone.")
    if model.strata:
        parts.append(
            "Only the strata that are identified are simulated, each with its present subset. "
            "A data set in which one of those is not identified gives no estimate."
        )
    return " ".join(parts)


def subsets_sentence(found: Candidates) -> str:
    """How many subsets work, and how many are listed."""
    listed = sum(each.identified for each in found.candidates)
    sentence = f"{found.identified:,} of the {found.possible:,} possible subsets are identified."
    if listed < found.identified:
        sentence += f" The {listed:,} with the largest rarest profile are listed."
    return sentence
