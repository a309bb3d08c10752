import pytest

from crr_core import Reading, load
from crr_core.data.load import parse, prepare
from crr_core.data.source import Source
from tests.data.files import cells, loud, notices, read
from tests.tables import published


@pytest.fixture(scope="module")
def public(peru_folder):
    return parse([Source.from_path(peru_folder / "raw_peru_and_geoball.Rdata")])


def test_the_public_file_is_tidied_into_the_same_records_as_the_csv(public, peru_folder):
    reading = Reading(covariates=prepare(public).candidates)
    assert len(reading.covariates) == 11
    assert cells(prepare(public, reading)) == cells(load(peru_folder / "peru.csv", reading))


def test_presets(public, peru_folder):
    seven, three = prepare(public).presets
    assert load(peru_folder / "peru.csv").presets == (seven, three)
    assert (seven.subset, seven.epsilon, three.epsilon) == (("CVR", "DP"), 0.02, 0.04)
    assert len(prepare(public, seven.reading).data.lists) == 7
    merged = prepare(public, three.reading)
    assert merged.data.pattern_counts == published("peru").pattern_counts
    assert not loud(merged)


def test_odh_beside_its_members(peru_frame):
    dataset = read(peru_frame, lists=list(peru_frame.columns[:8]))
    assert notices(dataset)["list_is_union"].message.startswith("ODH is the union of CEDAP")


def test_part_of_the_records_has_no_presets(peru_frame):
    assert read(peru_frame.head(5000)).presets == ()
