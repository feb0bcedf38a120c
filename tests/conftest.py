import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of public instances. See docs/benchmarks.md for its layout."""
    if not os.environ.get("LRMODELS_DATA"):
        pytest.skip("LRMODELS_DATA does not point at the public instances")
    return Path(os.environ["LRMODELS_DATA"])
