"""XGBoost can be installed and still fail to load, as on a Mac without libomp."""

import sys

import pytest

from crr_core import CRRError, example, fit, load
from crr_core.cli import main

FAULTS = {
    "no libomp": "class XGBoostError(ValueError): ...\nraise XGBoostError('libxgboost.dylib')",
    "no library": "raise OSError('dlopen')",
    "not installed": "raise ModuleNotFoundError('xgboost')",
}


@pytest.fixture(params=FAULTS)
def broken(request, tmp_path, monkeypatch):
    (tmp_path / "xgboost.py").write_text(FAULTS[request.param])
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "xgboost", raising=False)


@pytest.mark.parametrize("learner", ["xgboost", "ensemble"])
def test_the_learners_that_need_it_give_the_remedy(broken, learner):
    synthetic = example("synthetic")
    data = load([synthetic.source], synthetic.reading).data
    with pytest.raises(CRRError, match=r"XGBoost could not be loaded.*brew install libomp"):
        fit(data, learner=learner)


def test_the_command_exits_2_and_other_learners_still_work(broken, tmp_path, capsys):
    path = tmp_path / "people.csv"
    path.write_bytes(example("synthetic").source.content)
    line = ["estimate", str(path), "--covariates", "region", "--repeats", "1", "--learner"]
    assert main([*line, "xgboost"]) == 2
    assert "brew install libomp" in capsys.readouterr().err
    assert main([*line, "logit", "--save", str(tmp_path / "analysis.json")]) == 0
