"""Which notices still stand once some covariates are dropped."""

from collections.abc import Collection, Sequence

from crr_core.notices import Notice

_ABOUT_USE = frozenset({
    "covariate_constant", "covariate_counts_lists", "covariate_is_id", "covariate_not_recorded",
    "covariate_one_list", "covariate_reveals", "grouping_added", "replicates_unevenly_known",
})  # fmt: skip
_ABOUT_VALUES = frozenset({
    "category_case", "codes_as_categories", "covariate_disagrees", "dates_as_numbers",
    "mark_decimal", "mark_thousands", "missing_category", "missing_code", "missing_date",
    "numbers_as_categories", "partial_dates", "short_years",
})  # fmt: skip


def without(notices: Sequence[Notice], dropped: Collection[str]) -> tuple[Notice, ...]:
    """The notices that do not concern the dropped covariates.

    How a column's values were read still matters if a filter chose people by them.
    """
    column = {each: dict(each.values).get("column") for each in notices}
    filtered = {column[each] for each in notices if each.code == "filtered"}
    fallen = {n for n in notices if n.code in _ABOUT_VALUES and column[n] not in filtered}
    fallen |= {each for each in notices if each.code in _ABOUT_USE}
    return tuple(each for each in notices if each not in fallen or column[each] not in dropped)
