import os
from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption(
        "--refresh",
        action="store_true",
        help="rewrite the generated pages, and the numbers in the output that the manual shows",
    )


@pytest.fixture
def refresh(request):
    return request.config.getoption("--refresh")


@pytest.fixture
def program():
    return Path(os.environ.get("TRANSNN_PROGRAM", "build/transnn")).resolve()
