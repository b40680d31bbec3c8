"""Shared fixtures. Examples in docstrings take for granted `rbd`, `bridge`, and a folder that holds `models/`."""

import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import rbd
from rbd.cli import main

MODELS = Path(__file__).parent / "models"


@pytest.fixture
def bridge():
    return rbd.load(MODELS / "bridge.yaml")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """A working folder of the test's own, with a copy of `models/`."""
    shutil.copytree(MODELS, tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(capsys):
    """Runs a line of arguments through `rbd`, and gives its status and what it printed."""

    def run(line):
        with pytest.raises(SystemExit) as exit_:
            main(shlex.split(line))
        return SimpleNamespace(status=exit_.value.code, **capsys.readouterr()._asdict())

    return run


@pytest.fixture(autouse=True)
def _examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("scratch")
        doctest_namespace.update(rbd=rbd, bridge=rbd.load(MODELS / "bridge.yaml"))
