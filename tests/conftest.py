from pathlib import Path

import pandas as pd
import pytest
import scipy.linalg  # noqa: F401 - loads SciPy's own BLAS, so that it is found
from threadpoolctl import threadpool_limits

PERU = Path(__file__).resolve().parents[2] / "shared" / "data" / "peru"
SLOW_FOLDERS = ("tests/browser/", "tests/pages/", "tests/comparators/")


def pytest_collection_modifyitems(items):
    """Workers take whole files in this order, so the quick ones are left to even out the end."""
    items.sort(key=lambda item: not item.nodeid.startswith(SLOW_FOLDERS))


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """Each core has a worker already. Servers and other child processes keep their defaults."""
    with threadpool_limits(1, "blas"):
        yield


@pytest.fixture
def threaded_blas():
    """For tests of code that must cope with BLAS threads, which users have."""
    with threadpool_limits(2, "blas"):
        yield


@pytest.fixture(scope="session")
def peru_folder():
    if not (PERU / "peru.csv").exists():
        pytest.skip("the Peru records are not shipped; expected them in ../shared/data/peru")
    return PERU


@pytest.fixture(scope="session")
def peru_frame(peru_folder):
    return pd.read_csv(peru_folder / "peru.csv")
