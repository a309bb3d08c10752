"""What the commands say of imputed values, strata and replicates."""

import pytest

AGES = "synthetic.csv --covariates region,age --bin age=30 --learner empirical --folds 1"


def test_each_result_gives_its_imputed_share(crr):
    line = f"estimate {AGES} --delta 0.2 --by region --contrast Coast,Forest --threshold 9000"
    text, found = crr.text(line), crr.json(line)
    parts = {"bounds": "upper bound", "contrast": "difference"}
    for key, name in parts.items():
        count, share = found["imputed"]["age"], found[key]["pooling"]["between_share"]
        assert f"({count}) adds {share:.0%} of the variance of the {name}." in text
    assert f"adds {found['tipping_point']['pooling']['between_share']:.0%} of the variance." in text
    assert "Variance from imputation" in text


def test_compare_honours_the_treatment_and_the_strata(crr):
    totals = set()
    for flags in ("", "--unknown category", "--imputations 3", "--strata region"):
        ours = crr.json(f"estimate {AGES} {flags}")
        methods = crr.json(f"compare {AGES} {flags} --methods one-step,two-list")["methods"]
        assert methods["one-step"]["estimate"] == pytest.approx(ours["estimate"])
        assert methods["one-step"]["pooling"] == ours["pooling"]
        assert methods["two-list"]["pooling"]["count"] == ours["pooling"]["count"]
        totals.add(methods["one-step"]["estimate"])
    assert len(totals) >= 3


def test_the_studies_say_what_they_leave_out(crr):
    text = crr.text(f"sensitivity {AGES} --strata region --epsilons 0.01 --deltas 0.2")
    assert "made stratum by stratum" in text and "Unknown values imputed" in text
    text = crr.text(f"check {AGES} --strata region --draws 2")
    assert "the imputation is not tested" in text and "strata that are identified" in text
