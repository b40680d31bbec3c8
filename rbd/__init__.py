"""Reliability block diagrams of any topology, under probability, possibility and uncertainty theory.

>>> round(rbd.Probability(rbd.load("models/bridge.yaml")).reliability(), 12)
0.97848
"""

import re
from importlib import import_module
from pathlib import Path

from rbd import notebook_hook
from rbd.version import VERSION

__version__ = VERSION

# The public names are listed in __init__.pyi. Each is imported on first use, so a program loads only what it needs.
_STUB = Path(__file__).with_suffix(".pyi").read_text("utf-8")
_MODULE_OF = {name: module for module, name in re.findall(r"^from (\S+) import \(?\s*(\w+)", _STUB, re.MULTILINE)}

__all__ = sorted(_MODULE_OF)

# Diagrams and results may not import the views, which are a higher layer. They reach them through this hook.
notebook_hook.set_view(lambda shown: import_module("rbd.views.notebook").mime_bundle(shown))


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'rbd' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_MODULE_OF[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
