"""Codes for unknown, and the count of what is unknown."""

import re
import shlex

import pandas as pd
import pytest

from crr_core import Filter, InputError, Reading
from crr_core.cli import main
from crr_core.data.reading import Missing
from crr_core.data.unknowns import codes_in, declared, unknowns
from crr_core.report.notation import flags_for
from tests.data.files import read, records


def with_values(usual, code, times=20):
    frame = records()
    rest = (list(usual) * len(frame))[: len(frame) - times]
    return frame.assign(x=[code] * times + rest)


@pytest.mark.parametrize(
    ("usual", "code"),
    [
        *((["M", "F"], word) for word in ("Desconocido", "sin información", "NS/NR", "unknown")),
        *((["M", "F"], word) for word in ("N.N.", "999", "-99", "9999-12-31", "?")),
        *((range(1, 80), number) for number in (99, 999, -99, -1)),
        *((range(1980, 2000), number) for number in (0, 9999)),
        ([1, 2], 9),
        (["1984-01-31", "1985-06-30"], "9999-12-31"),
    ],
)
def test_a_code_is_pointed_out_and_declared_in_one_step(usual, code):
    frame = with_values(usual, code)
    dataset = read(frame, covariates=["x"])
    assert not dataset.data.rows["x"].isna().any()
    assert codes_in(dataset.data.notices) == (Missing("x", [code]),)
    after = read(frame, **declared(dataset.reading, unknowns(dataset).codes).to_dict())
    assert unknowns(after).fields[0].everyone == (20, 160) and not unknowns(after).codes


@pytest.mark.parametrize(
    ("usual", "value", "times"),
    [
        (["no"], "si", 20),
        (["ND", "NY"], "SD", 20),
        (["05", "097"], "99", 20),
        (range(1, 98), 99, 1),
        (range(90, 200), 99, 20),
        (range(-5, 5), -1, 20),
        (range(1, 9), 9, 20),
    ],
)
def test_real_values_are_left_alone(usual, value, times):
    assert not codes_in(read(with_values(usual, value, times), covariates=["x"]).data.notices)


def test_a_declaration_holds_for_its_own_column_only():
    frame = with_values(range(1, 80), 99).assign(district=99)
    rows = read(frame, covariates=["x", "district"], missing_in=[Missing("X", [99])]).data.rows
    assert rows["x"].isna().any() and (rows["district"] == 99).all()
    with pytest.raises(InputError, match="no column 'y'"):
        read(frame, missing_in=[Missing("y", [99])])
    reading = Reading(replicates=True, missing_in=[Missing("a=b", ["-1", "x,y"])])
    assert flags_for(reading) == ["--replicates", "--missing-in", r"a\=b=-1,x\,y"]


def test_the_flag_that_the_notice_spells_out_works(tmp_path, capsys):
    with_values(["M", "F"], "sin información").to_csv(tmp_path / "a.csv", index=False)
    command = ["estimate", str(tmp_path / "a.csv"), "--covariates", "x"]
    assert main(command) == 0
    flag = re.search(r"\((--missing-in .*?)\)", capsys.readouterr().out)[1]
    assert main([*command, *shlex.split(flag)]) == 0
    out = capsys.readouterr().out
    assert "imputed: 20" in out and "--missing-in" not in out


def test_unknown_values_are_counted_by_list_after_the_filters():
    frame = records()
    kept = frame[frame["region"] != "Junín"]
    found = unknowns(read(frame, filters=[Filter("region", ["Junín"], exclude=True)]))
    age = next(field for field in found.fields if field.name == "age")
    for name in "ABC":
        on = kept[kept[name] == 1]
        alone = on[on[list("ABC")].sum(axis=1) == 1]
        assert age.on[name] == (pd.isna(on["age"]).sum(), len(on))
        assert age.alone[name] == (pd.isna(alone["age"]).sum(), len(alone))
    assert age.everyone.share == kept["age"].isna().mean()
