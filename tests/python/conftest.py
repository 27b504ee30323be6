import os
import shutil
import subprocess
import warnings
from pathlib import Path

import networkx as nx
import pytest

import transnn

os.environ["MPLBACKEND"] = "Agg"
# Tests run in scratch folders, as do the processes that they start.
os.environ["PYTHONPATH"] = str(Path(transnn.__file__).absolute().parents[1])
PROGRAM = os.path.abspath(os.environ.get("TRANSNN_PROGRAM") or shutil.which("transnn") or "transnn")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", transnn.Notice)
        yield


@pytest.fixture
def project():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def program():
    return lambda line: subprocess.run([PROGRAM, *line.split(), "--quiet"], check=True)


@pytest.fixture
def karate():
    return {
        "network": nx.karate_club_graph(),
        "transmission": 0.1,
        "recovery": 0.2,
        "steps": 10,
        "initial": [0],
        "trajectories": 4096,
    }
