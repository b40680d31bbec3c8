"""What the examples in docstrings may take for granted: `rbd`, `bridge`, and a scratch folder that holds `models/`."""

import shutil
from pathlib import Path

import pytest

import rbd

MODELS = Path(__file__).parent / "models"


@pytest.fixture
def bridge():
    return rbd.load(MODELS / "bridge.yaml")


@pytest.fixture(autouse=True)
def _examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        shutil.copytree(MODELS, folder / "models")
        request.getfixturevalue("monkeypatch").chdir(folder)
        doctest_namespace.update(rbd=rbd, bridge=rbd.load(MODELS / "bridge.yaml"))
