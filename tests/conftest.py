from pathlib import Path

import pandas as pd
import pytest

PERU = Path(__file__).resolve().parents[2] / "shared" / "data" / "peru"


@pytest.fixture(scope="session")
def peru_folder():
    if not (PERU / "peru.csv").exists():
        pytest.skip("the Peru records are not shipped; expected them in ../shared/data/peru")
    return PERU


@pytest.fixture(scope="session")
def peru_frame(peru_folder):
    return pd.read_csv(peru_folder / "peru.csv")
