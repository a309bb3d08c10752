import argparse
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crr_core import Bin, Filter, InputError, Merge, Reading
from crr_core.cli.flags import add_data
from crr_core.report.notation import flags_for, reading_from

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)

PARSER = argparse.ArgumentParser()
add_data(PARSER)

name = st.text("ab ,=!>.\\-(é$'\"\n", min_size=1, max_size=6) | st.just("(missing)")
names = st.lists(name, max_size=3)
limit = st.floats(-1e9, 1e9) | st.dates().map(str)
readings = st.builds(
    Reading,
    lists=st.none() | names,
    covariates=names,
    count=st.none() | name,
    sheet=st.none() | name,
    shape=st.sampled_from([None, "long"]),
    merges=st.lists(
        st.builds(Merge, name.filter(str.strip), st.lists(name, min_size=1, max_size=2)), max_size=2
    ),
    filters=st.lists(
        st.builds(Filter, name, names, limit, st.none() | limit, st.booleans(), st.booleans())
        | st.builds(Filter, name, names, missing=st.just(True)),
        max_size=2,
    ),
    bins=st.lists(
        st.builds(Bin, name, st.lists(limit, min_size=1, max_size=3))
        | st.builds(Bin, name, period=st.just("year")),
        max_size=2,
    ),
    missing=names,
    separator=st.sampled_from([None, "\t", ";", " ", "-"]),
    header_row=st.none() | st.integers(1, 9),
    decimal=st.sampled_from([None, ","]),
)


def parsed(*flags):
    return reading_from(vars(PARSER.parse_args(["file.csv", *flags])))


@SEEDED
@given(readings)
def test_a_reading_survives_json_python_and_the_command_line(reading):
    saved = json.loads(json.dumps(reading.to_dict(), allow_nan=False))
    assert hash(Reading.from_dict(saved)) == hash(reading)
    assert Reading.from_dict(saved) == reading
    assert eval(repr(reading)) == reading
    assert parsed(*flags_for(reading)) == reading


def test_flags_as_people_type_them():
    assert parsed(
        "--lists",
        "A, B,C\\,D",
        "--merge",
        "M = A,B",
        "--filter",
        "year=1983..1985",
        "--filter",
        "sex!=M,(missing)",
        "--bin",
        "age=18,30",
        "--separator",
        "tab",
    ) == Reading(
        lists=["A", "B", "C,D"],
        merges=[Merge("M", ["A", "B"])],
        filters=[
            Filter("year", low=1983, high=1985),
            Filter("sex", ["M"], missing=True, exclude=True),
        ],
        bins=[Bin("age", [18, 30])],
        separator="\t",
    )


@pytest.mark.parametrize(
    "flags",
    [
        ("--merge", "A,B"),
        ("--merge", "M="),
        ("--filter", "year"),
        ("--filter", "year="),
        ("--filter", "x=1..2..3"),
        ("--filter", "year>=1983"),
        ("--bin", "age=nan"),
        ("--separator", "ab"),
        ("--header-row", "0"),
    ],
)
def test_bad_flags(flags):
    with pytest.raises(InputError):
        parsed(*flags)


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.just(10**400) | st.floats() | name,
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["name", "lists", "column", "low", "edges"]), inner)
    ),
    max_leaves=5,
)


@SEEDED
@given(anything | st.dictionaries(st.sampled_from([*vars(Reading()), "x"]), anything, max_size=2))
def test_any_json_gives_a_reading_or_our_error(values):
    try:
        reading = Reading.from_dict(values)
    except InputError:
        return
    assert Reading.from_dict(json.loads(json.dumps(reading.to_dict(), allow_nan=False))) == reading
