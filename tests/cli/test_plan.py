import pytest


def test_a_plan_from_data_starts_at_the_estimate(crr):
    found = crr.json("plan kosovo.csv --subset ABA,HRW --records 500 --delta 0.2")
    assert found["now"]["interval"] == pytest.approx([10_146, 16_509], abs=1)
    assert found["now"]["delta_width"] == pytest.approx(14_587.7 - 11_229.0, abs=0.2)
    assert found["best"] == min(found["options"], key=lambda each: each["width"])
    text = crr.text("plan peru.csv")
    assert "1,000 more records is on ODH" in text and "Width that δ = 0.9 leaves" in text


def test_a_plan_from_guesses_needs_no_file(crr):
    text = crr.text("plan --sizes Police=2000,Church=800 --total 10000 --level 0.9")
    assert "about 2,640 of 10,000 people" in text and "90% interval" in text
    assert "is on Church" in text and "best case" in text


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "Give a file of data, or guesses"),
        ("--sizes 900,400", "--total"),
        ("peru.csv --total 9000", "not both"),
        ("--sizes 900,400 --total 5000 --learner forest", "need data"),
    ],
)
def test_refusals(crr, flags, cause):
    assert cause in crr.refusal(f"plan {flags}")
