"""The paper's two analyses of the Peru records, and where users download those."""

from dataclasses import dataclass, replace

from crr_core.data.formats.peru import NGOS
from crr_core.data.formats.table import RawTable
from crr_core.data.reading import Merge, Reading
from crr_core.data.values.marks import marks_of
from crr_core.messages import phrase

REPOSITORY = "https://github.com/mqnjqrid/capture_recapture"
PATH = "data/peru_data/raw_peru_and_geoball.Rdata"

_SEVEN = ("CVR", "DP", *NGOS)
_COVARIATES = ("sex", "age", "dept_lon", "dept_lat")
_RECORDS = 24_692
_SIZES = {"CVR": 18_397, "DP": 4_778}


@dataclass(frozen=True)
class Preset:
    """A published analysis of a recognised file."""

    title: str
    reading: Reading
    subset: tuple[str, ...]
    learner: str
    epsilon: float
    delta: float


def presets_for(table: RawTable, reading: Reading) -> tuple[Preset, ...]:
    """The analyses of Dulce Rubio and Kennedy, if the table holds the Peru records."""
    if len(table) != _RECORDS or not set(table.columns) >= {*_SEVEN, *_COVARIATES}:
        return ()
    if any(table[n].sizes[marks_of(table[n]).present].sum() != size for n, size in _SIZES.items()):
        return ()
    seven = Reading(
        _SEVEN,
        _COVARIATES,
        sheet=reading.sheet,
        encoding=reading.encoding,
        separator=reading.separator,
        header_row=reading.header_row,
    )
    three = replace(seven, merges=(Merge("ODH", NGOS),))
    return (
        Preset(phrase("CVR and DP, among seven lists"), seven, ("CVR", "DP"), "forest", 0.02, 0.2),
        Preset(
            phrase("CVR, DP and ODH together"), three, ("CVR", "DP", "ODH"), "forest", 0.04, 0.2
        ),
    )
