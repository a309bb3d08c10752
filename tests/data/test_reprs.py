"""What a notebook or a traceback prints holds no record."""

from crr_core import CaptureData, Reading
from crr_core.data.load import parse, prepare
from crr_core.data.offers import offers
from crr_core.data.profiles import profiles_of
from tests.data.files import DESCRIBED, records, source


def test_capture_data_prints_its_lists_size_and_covariates():
    data = CaptureData.from_frame(records(), list("ABC"), ["region"])
    assert repr(data) == "CaptureData(lists=('A', 'B', 'C'), observed=160, covariates=('region',))"
    assert type(data) is type(data.select([])) is CaptureData


def test_nothing_that_the_reader_makes_prints_a_cell():
    frame = records().assign(region="Secreto")
    frame.loc[0, list("ABC")] = 0
    reading = Reading(covariates=DESCRIBED)
    parsed = parse([source(frame)])
    dataset, table = prepare(parsed, reading), parsed.tables[0]
    assert "Secreto" in dataset.excerpts[0].rows.to_string()
    made = [
        *(parsed, parsed.sources, table, table.columns, offers(parsed, reading)),
        *(dataset, vars(dataset), profiles_of(dataset.data, ["A", "B"])),
    ]
    for each in made:
        assert "Secreto" not in repr(each)
        assert "array(" not in repr(each)
