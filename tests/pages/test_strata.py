"""The session keeps its strata, subsets and groups consistent."""

from dataclasses import replace

from crr_core import Filter
from crr_core.workbench.session import Session

OWN = (("Coast", ("Commission", "Church")),)


def reread(session, **changes):
    session.update(reading=replace(session.spec.reading, **changes))


def test_strata_come_and_go_with_their_covariate():
    session = Session()
    subset = session.spec.subset
    reread(session, covariates=("sex",))
    session.stratify("region")
    assert (session.spec.reading.covariates, session.spec.subset) == (("sex", "region"), None)
    session.update(stratum_subsets=OWN)
    reread(session, covariates=("region",))
    assert (session.spec.subset, session.spec.stratum_subsets) == (None, OWN)
    reread(session, covariates=("sex",))
    spec = session.spec
    assert (spec.strata, spec.stratum_subsets, session.subset) == (None, (), subset)


def test_a_chosen_subset_stays_and_that_of_a_vanished_stratum_goes():
    session = Session()
    session.update(subset=("Commission", "Press"))
    session.stratify("region")
    session.update(stratum_subsets=OWN)
    reread(session, filters=(Filter("region", ("Capital", "Forest")),))
    spec = session.spec
    assert (spec.subset, spec.strata, spec.stratum_subsets) == (
        ("Commission", "Press"),
        "region",
        (),
    )


def test_imputing_ends_a_contrast_with_the_unknown():
    session = Session()
    session.update(unknown="category", by="age", contrast=("30", "(unknown)"))
    assert session.spec.contrast == ("30", "(unknown)")
    session.update(unknown="impute")
    assert (session.spec.by, session.spec.contrast) == ("age", None)
