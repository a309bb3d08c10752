"""The studies that guide an analyst's choices, in plain words."""

from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH, Messages
from crr_core.model import Model
from crr_core.studies.curve import Curve, CurvePoint, option_label
from crr_core.studies.self_check import SelfCheck
from crr_core.studies.subsets import Candidates


def _about(point: CurvePoint, observed: int, m: Messages) -> str:
    number = m.number(rounded(point.estimate, point.se, observed))
    return f"{number} ({m('grade.doubtful')})" if point.grade == "doubtful" else number


def curve_sentence(curve: Curve, m: Messages = ENGLISH) -> str:
    """The range of the estimates, and the choice that matters most."""
    ranked = curve.ranked
    if not ranked:
        return m.t("None of these combinations gives an estimate.")
    low, high = (_about(point, curve.observed, m) for point in (ranked[0], ranked[-1]))
    if len(ranked) == 1:
        return m.t("The only estimate is about {total}.", total=low)
    sentence = m.t(
        "These {count:n} estimates run from about {low} to {high}.",
        count=len(ranked),
        low=low,
        high=high,
    )
    most = {
        "subset": m.t("The choice of subset moves the answer most."),
        "covariates": m.t("The choice of covariates moves the answer most."),
        "learner": m.t("The choice of learner moves the answer most."),
        "epsilon": m.t("The choice of ε moves the answer most."),
    }
    return " ".join([sentence, *[most[field] for field in curve.influence][:1]])


def _change(curve: Curve, field: str, baseline: CurvePoint, other: CurvePoint, m: Messages) -> str:
    before, option = (getattr(point.choices, field) for point in (baseline, other))
    if field == "covariates" and set(option) > set(before):
        return m.t("Adding {names:and}", names=[name for name in option if name not in before])
    label = option_label(curve.plan, field, option, m)
    if field == "subset":
        return m.t("Using the subset {option}", option=label)
    if field == "learner":
        return m.t("Using the learner {option}", option=label)
    return m.t("Using {option}", option=label)


def move_sentences(curve: Curve, m: Messages = ENGLISH) -> list[str]:
    """What each single change from the baseline does."""
    sentences = []
    for field, baseline, other in curve.moves:
        change = _change(curve, field, baseline, other, m)
        start, end = (_about(point, curve.observed, m) for point in (baseline, other))
        sentences.append(
            m.t("{change} leaves it at about {end}.", change=change, end=end)
            if start == end
            else m.t(
                "{change} moves it from about {start} to {end}.",
                change=change,
                start=start,
                end=end,
            )
        )
    return sentences


def self_check_sentence(check: SelfCheck, m: Messages = ENGLISH) -> str:
    """Coverage and bias on data like the user's."""
    parts = [
        m.t(
            "In {draws:n} simulated data sets with a true total of {total:n}, the {level:pct} "
            "interval held the truth in {coverage:pct} ({low:pct} to {high:pct}, allowing for "
            "chance).",
            draws=check.draws,
            total=check.true_total,
            level=check.level,
            coverage=check.coverage,
            low=check.coverage_interval[0],
            high=check.coverage_interval[1],
        )
    ]
    if check.failures < check.draws:
        bias = round(abs(check.bias), 3)
        parts.append(
            m.t("On average the estimate was {bias:pct} too high.", bias=bias)
            if check.bias > 0
            else m.t("On average the estimate was {bias:pct} too low.", bias=bias)
        )
    if check.failures:
        parts.append(m.t("{count:n} gave no estimate and count as misses.", count=check.failures))
    return " ".join(parts)


def self_check_limits(model: Model, m: Messages = ENGLISH) -> str:
    """What the simulated data leave out of this fit; empty if nothing."""
    parts = []
    if model.imputations:
        parts.append(
            m.t("The simulated data have no unknown values, so the imputation is not tested.")
        )
    if model.data.replicates:
        parts.append(m.t("They are modelled on the first version of the data."))
    if model.strata:
        parts.append(
            m.t(
                "Only the strata that are identified are simulated, each with its present subset. "
                "A data set in which one of those is not identified gives no estimate."
            )
        )
    return " ".join(parts)


def subsets_sentence(found: Candidates, m: Messages = ENGLISH) -> str:
    """How many subsets work, and how many are listed."""
    listed = sum(each.identified for each in found.candidates)
    counts = {"identified": found.identified, "possible": found.possible}
    parts = [m.t("{identified:n} of the {possible:n} possible subsets are identified.", **counts)]
    if listed < found.identified:
        parts.append(m.t("The {count:n} with the largest rarest profile are listed.", count=listed))
    return " ".join(parts)
