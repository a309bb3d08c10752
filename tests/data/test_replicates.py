"""Replicates, against the same files read and fitted one by one."""

import gc
import json
import pickle
import weakref
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from crr_core import Bin, CaptureData, Filter, InputError, Merge, Reading, fit, load
from crr_core.cli import main
from crr_core.data import limits
from crr_core.data.formats.table import RawTable
from tests.data.files import (
    DESCRIBED,
    cells,
    expected_cells,
    long_table,
    loud,
    notices,
    one_list,
    read,
    records,
    source,
    tally,
    workbook,
    zipped,
)


def versions(size=3, copies=1):
    """The same people, with ages drawn anew and a few records fewer each time."""
    people = pd.concat([records()] * copies, ignore_index=True)
    people["id"] = [f"V{number}" for number in range(len(people))]
    found = []
    for number in range(size):
        rng = np.random.default_rng(number)
        ages = people["age"].fillna(pd.Series(rng.integers(1, 80, len(people))))
        found.append(people.assign(age=ages).drop(rng.choice(len(people), 3 * number, False)))
    return found


def as_files(frames):
    return [source(frame, f"r{number}.csv") for number, frame in enumerate(frames, 1)]


def stacked(frames, column="replica", start=1):
    return pd.concat([f.assign(**{column: n}) for n, f in enumerate(frames, start)])


def pooled(frames, **choices):
    return load(as_files(frames), Reading(replicates=True, **choices))


PACKINGS = {
    "files": lambda f: (as_files(f)[::-1], {"replicates": True}),
    "long": lambda f: (as_files(map(long_table, f)), {"replicates": True}),
    "zip": lambda f: (
        source(zipped({s.name: s.content for s in as_files(f)[::-1]} | {"README": "Data\nOurs"})),
        {"replicates": True},
    ),
    "sheets": lambda f: (
        source(workbook(**{f"r{n}": each for n, each in enumerate(f)})),
        {"replicates": True},
    ),
    "column": lambda f: (
        source(stacked(f).sample(frac=1, random_state=0)),
        {"replicate": "Replica"},
    ),
    "from zero": lambda f: (stacked(f, start=0), {"replicate": "replica"}),
    "long column": lambda f: (stacked(map(long_table, f)), {"replicate": "replica"}),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_each_replicate_holds_its_own_records_in_natural_order(packing):
    frames = versions(3 if packing == "sheets" else 11)
    files, choice = PACKINGS[packing](frames)
    dataset = load(files, Reading(covariates=DESCRIBED, **choice))
    assert list(map(cells, dataset.data.replicates)) == list(map(expected_cells, frames))
    assert loud(dataset) == set()
    assert len(notices(dataset)) == len(dataset.data.notices)
    assert cells(load(files, dataset.reading)) == cells(dataset)


def test_the_data_are_an_average_replicate():
    frames = versions(7)
    data = pooled(frames, covariates=DESCRIBED).data
    means = pd.DataFrame([tally(read(frame)) for frame in frames]).fillna(0).mean()
    assert data.observed == round(np.mean([len(frame) for frame in frames]))
    assert (pd.Series(tally(data)) - means).abs().max() < 1
    same = pooled([frames[0]] * 4, covariates=DESCRIBED)
    assert cells(same) == expected_cells(frames[0])


def test_filters_merges_and_bins_apply_in_each():
    frames = versions()
    frames[1].loc[frames[1].index[0], "region"] = "Lima"
    frames[2]["age"] += 0.25
    dataset = pooled(
        frames,
        covariates=["age"],
        merges=[Merge("BC", ["B", "C"])],
        filters=[Filter("region", ["Junín", "Lima"])],
        bins=[Bin("age", [18, 60])],
    )
    kept = [frame[frame["region"].isin(["Junín", "Lima"])] for frame in frames]
    for data, frame in zip(dataset.data.replicates, kept, strict=True):
        assert data.list_sizes == {"A": frame["A"].sum(), "BC": (frame["B"] | frame["C"]).sum()}
        adults = (data.rows["age"] == "18 – < 60").to_numpy()[data.row]
        assert data.count[adults].sum() == frame["age"].between(18, 60, "left").sum()
    assert dict(notices(dataset)["filtered"].values)["kept"] == dataset.data.observed
    with pytest.raises(InputError, match="No record has 'Cusco'"):
        pooled(frames, filters=[Filter("region", ["Junín", "Cusco"])])
    with pytest.raises(InputError, match=r"r1\.csv: The filter on 'region' leaves nobody"):
        pooled(frames, filters=[Filter("region", ["Lima"])])


def test_changes_reach_each_replicate_once_and_can_be_pickled():
    frames, calls = versions(), []
    data = pooled(frames, covariates=DESCRIBED).data
    changed = data.mapped(lambda each: calls.append(1) or each.select(["region"]))
    assert len(calls) == 1
    assert changed.replicates[1].rows is changed.replicates[1].rows and len(calls) == 2
    expected = [expected_cells(frame, ["region"]) for frame in frames]
    assert list(map(cells, pickle.loads(pickle.dumps(changed)).replicates)) == expected
    assert list(map(cells, data.select(["region"]).replicates)) == expected
    last = data.replicates[-1]
    assert (last.row.dtype, last.pattern.dtype, last.count.dtype) == ("i8", "u8", "i8")


@pytest.mark.parametrize("column", [".imp", "_mi_m", "imputation"])
def test_the_data_before_imputation_are_set_aside(column):
    frames = versions()
    dataset = read(stacked([records(), *frames], column, 0), replicate=column, covariates=DESCRIBED)
    assert list(map(cells, dataset.data.replicates)) == list(map(expected_cells, frames))
    assert "160" in notices(dataset)["replicate_original"].message


def test_imputations_that_hold_only_the_incomplete_rows_are_refused():
    table = stacked([records(), *(frame[:30] for frame in versions())], "_mi_m", 0)
    with pytest.raises(InputError, match=r"160 rows.*30.*flong"):
        read(table, replicate="_mi_m")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f.rename(columns={"C": "D"}), "only r1.csv has 'C'"),
        (lambda f: f.assign(D=f["A"]), "only r2.csv has 'D'"),
        (lambda f: f.assign(age="adult"), "'age' holds numbers in the first and categories"),
        (lambda f: f[:400], "800 and 400 people"),
        (lambda f: f.assign(B=f["A"]), "people on"),
    ],
)
def test_replicates_that_do_not_belong_together_are_refused(change, cause):
    first, second = versions(2, copies=5)
    with pytest.raises(InputError, match=f"r1.csv and r2.csv cannot be replicates.*{cause}"):
        pooled([first, change(second)], covariates=["age"])


def test_parts_of_a_population_are_not_replicates():
    frame = versions(1, copies=6)[0]
    half = np.arange(len(frame)) // 480
    with pytest.raises(InputError, match="year = 1984 and year = 1985 cannot"):
        read(frame.drop(columns="id").assign(year=1984 + half), replicate="year")
    with pytest.raises(InputError, match=r"batch = 0 and batch = 1 cannot.*'id'"):
        read(frame.assign(batch=half), replicate="batch")
    assert loud(pooled([frame[:480], frame[480:]])) == {"replicates_share_no_ids"}
    nameless = frame.drop(columns="id").assign(batch=half)[5:]
    assert loud(read(nameless, replicate="batch")) == {"replicate_doubtful"}
    with pytest.raises(InputError, match=r"r1.csv and r2.csv are each one list"):
        pooled([one_list(frame, name) for name in "ABC"])


def test_one_replicate_or_a_blank_one_is_refused():
    frames = versions()
    with pytest.raises(InputError, match="only one replicate"):
        pooled(frames[:1])
    with pytest.raises(InputError, match="replica = 1 is the only replicate"):
        read(stacked(frames[:1]), replicate="replica")
    with pytest.raises(InputError, match=r"r1\.csv is given 2 times"):
        load(as_files(frames[:1]) * 2, Reading(replicates=True))
    with pytest.raises(InputError, match=r"row 2 of data.csv, is blank"):
        read(stacked(frames).replace({"replica": {1: None}}), replicate="replica")


def test_replicates_that_are_not_declared_are_pointed_out():
    frames = versions()
    for files in (frames, [frame.drop(columns="id") for frame in frames]):
        for reading in (Reading(), Reading(lists=list("ABC"))):
            with pytest.raises(InputError, match=r"look like replicates.*--replicates"):
                load(as_files(files), reading)
    table = stacked(frames).drop(columns="id")
    found = notices(read(table))["replicates_stacked"]
    assert found.severity == "serious" and '--replicate "replica"' in found.advice()
    assert loud(read(table, filters=[Filter("replica", [2])])) == set()
    large = CaptureData.from_frame(stacked(versions(3, copies=50)), list("ABC"))
    assert "replicates_stacked" in notices(large)
    archive = zipped({each.name: each.content for each in as_files(frames)})
    assert "sheets_like_replicates" in notices(read(archive))
    unimputed = versions(1, 3)[0].assign(age=pd.concat([records()] * 3)["age"].values)
    assert "replicates_unevenly_known" in loud(
        pooled(
            [unimputed, *versions(2, 3)],
            covariates=["age"],
        )
    )


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_files_laid_out_as_verdata(form):
    files, frames = [], versions(2)
    for number, frame in enumerate(frames, 1):
        table = pd.DataFrame({"replica": number, "match_group_id": frame["id"]})
        table[["in_1", "in_2", "in_3"]] = frame[list("ABC")]
        table["dept_code_hecho"], table["yy_hecho"] = 5, frame["date"].dt.year
        table["edad_categoria"] = np.where(frame["age"] < 18, "0-17", "18+")
        table["edad_categoria_imputed"] = frame.index % 7 == 0
        table["is_conflict"] = frame.index % 9 > 0
        content = table.to_parquet(index=False) if form == "parquet" else table
        files.append(source(content, f"verdata-homicidio-R{number}.{form}"))
    dataset = load(files, Reading(replicates=True, covariates=["edad_categoria", "yy_hecho"]))
    assert dataset.data.lists == ("in_1", "in_2", "in_3") and loud(dataset) == set()
    assert [each.observed for each in dataset.data.replicates] == list(map(len, frames))


@pytest.fixture
def paths(tmp_path):
    for each in as_files(versions(5, copies=4)):
        (tmp_path / each.name).write_bytes(each.content)
    return sorted(map(str, tmp_path.glob("*.csv")))


def test_files_are_read_one_at_a_time_within_the_limits_of_each(paths, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 6000)
    before = weakref.WeakSet(each for each in gc.get_objects() if isinstance(each, RawTable))
    steps = []
    dataset = load(paths, Reading(replicates=True), lambda *step: steps.append(step))
    assert steps == [(done, 5) for done in range(6)]
    gc.collect()
    held = [each for each in gc.get_objects() if isinstance(each, RawTable) and each not in before]
    assert {each.label for each in held} == {"r1.csv"}
    assert not any(isinstance(v, bytes) for s in dataset.sources for v in vars(s).values())
    with pytest.raises(InputError, match="one file for each"):
        read(stacked(versions(5, copies=4)), replicate="replica")
    with Path(paths[0]).open("a") as file:
        file.write("\n")
    with pytest.raises(InputError, match=r"r1\.csv has changed"):
        load(dataset.sources, dataset.reading)


def test_the_command_pools_by_rubins_rules_and_runs_again(paths, tmp_path, capsys):
    def crr(*words):
        assert main([*words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    alone = [fit(load(path).data, ["A", "B"]).estimate() for path in paths]
    seen = np.array([len(pd.read_csv(path)) for path in paths])
    unseen = np.array([each.estimate for each in alone]) - seen
    centre = np.log(unseen).mean()
    within = np.log1p((np.array([each.se for each in alone]) / unseen) ** 2).mean()
    # N differs between the replicates, and that moves the total too.
    between = (1 + 1 / 5) * (np.log(unseen) + seen / np.exp(centre)).var(ddof=1)
    reach = stats.t.ppf(0.975, 4 * (1 + within / between) ** 2) * np.sqrt(within + between)

    saved = str(tmp_path / "analysis.json")
    found = crr("estimate", *paths, "--replicates", "--subset", "A,B", "--save", saved)
    assert found["observed"] == round(seen.mean()) and found["pooling"]["count"] == 5
    assert found["estimate"] == pytest.approx(seen.mean() + np.exp(centre), abs=0.01)
    ends = seen.mean() + np.exp([centre - reach, centre + reach])
    assert found["ci_log"] == pytest.approx(ends, abs=0.01)
    again = crr("run", saved, *paths[::-1])
    assert again["reproduced"] and again["estimate"] == found["estimate"]
