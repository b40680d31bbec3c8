"""The form for a block, made from the declarations of its keys. A key that is declared there appears here."""

from typing import Any

from rbd.components.catalogue import MODEL_PARAMETERS, MODELS
from rbd.diagram.block import BLOCK_KEYS, RECORD_KEYS
from rbd.diagram.groups import GROUP_KEYS
from rbd.editor.parameters import INTERVAL, KEYS_BY_SORT, KNOWN
from rbd.editor.records import BARE, JUNCTION, KINDS, list_further_keys, list_kind_keys
from rbd.editor.value_edits import SETTINGS
from rbd.keys import Choice, Key, Number
from rbd.lifetimes.fuzzy import FuzzyLifetime
from rbd.lifetimes.uncertain import UncertainLifetime
from rbd.quantities import SHARE
from rbd.semantics.choice import SEMANTICS
from rbd.views.drawing.shading import RAMP

_BARE_KEY = Key(BARE, Number(SHARE), "The chance that it works. Or type words, such as: MTBF 5 y, MTTR 8 h.", None)
_LABELS = {
    "mttr": "MTTR",
    "k": "inputs needed (k)",
    "exponential.mean": "MTBF",
    "exponential.rate": "or failure rate",
    "weibull.scale": "scale (η)",
    "weibull.shape": "shape (β)",
}
_KIND_LABELS = {
    BARE: "reliability",
    "exponential": "MTBF or rate",
    "weibull": "Weibull",
    "standby": "standby of different units",
    "same_as": "the same as another block",
    "diagram": "sub-diagram",
    JUNCTION: "junction or vote: never fails",
}
_EXAMPLES = {
    "time": "5 y",
    "rate": "2e-5/h, 250 FIT",
    "mttr": "8 h",
    "test_interval": "1 y",
    "quantity": "3",
    "needed": "2, 2oo3, N+1",
    BARE: "0.99",
}
_SORT_LABELS = {KNOWN: "a number", INTERVAL: "an interval"}
_SORT_HELP = {
    "known.value": "A number, with or without a unit, such as 8 h or 250 FIT.",
    "interval.value": "The nominal value. It is the midpoint unless it is given.",
    "lognormal.median": "Give the median or the mean, with the error factor. Or give mu and sigma alone.",
    "lognormal.mean": "Give the mean or the median, with the error factor. Or give mu and sigma alone.",
    "lognormal.error_factor": "The 95th percentile over the median, such as 3.",
    "lognormal.mu": "The mean of the logarithm.",
    "lognormal.sigma": "The standard deviation of the logarithm.",
    "normal.sd": "The standard deviation.",
}


def describe_forms() -> dict[str, Any]:
    return {
        "kinds": [_describe_kind(kind) for kind in KINDS],
        "cause": [_describe_key(key) for key in GROUP_KEYS.values()],
        "sorts": [_describe_sort(sort) for sort in KEYS_BY_SORT],
        "settings": [{"name": name, "label": name.replace("_", " "), "help": text} for name, text in SETTINGS.items()],
        "semantics": list(SEMANTICS),
        "shades": RAMP,
    }


def _describe_kind(kind: str) -> dict[str, Any]:
    keys = RECORD_KEYS | {BARE: _BARE_KEY} | MODEL_PARAMETERS.get(kind, {})
    own = sorted(list_kind_keys(kind), key=lambda name: name != "mean")
    return {
        "name": kind,
        "label": _KIND_LABELS.get(kind, kind.replace("_", " ").replace("-", " ")),
        "family": _name_family(kind),
        "fields": [
            *(_describe_key(keys[name], kind) | {"role": "lifetime"} for name in own),
            *(_describe_key(BLOCK_KEYS[name]) for name in list_further_keys(kind)),
        ],
    }


def _describe_sort(sort: str) -> dict[str, Any]:
    """The form for a parameter."""
    return {
        "name": sort,
        "label": _SORT_LABELS.get(sort, sort.replace("-", " ")),
        "fields": [
            {"name": key, "label": key.replace("_", " "), "help": _SORT_HELP.get(f"{sort}.{key}", "")}
            for key in KEYS_BY_SORT[sort]
        ],
    }


def _name_family(kind: str) -> str:
    if kind in BLOCK_KEYS or kind == JUNCTION:
        return "No data of its own"
    if kind not in MODELS:
        return "Fixed values"
    if issubclass(MODELS[kind], FuzzyLifetime):
        return "Fuzzy lifetimes"
    if issubclass(MODELS[kind], UncertainLifetime):
        return "Uncertain lifetimes"
    return "Random lifetimes"


def _describe_key(key: Key, kind: str = "") -> dict[str, Any]:
    return {
        "name": key.name,
        "label": _LABELS.get(f"{kind}.{key.name}") or _LABELS.get(key.name) or key.name.replace("_", " "),
        "help": key.description,
        "role": key.role,
        "example": _choose_example(key),
        "dimension": key.type.quantity.dimension if isinstance(key.type, Number) else None,
        "choices": key.type.words if isinstance(key.type, Choice) else (),
        "is_long": key.type.form == "list",
    }


def _choose_example(key: Key) -> str:
    if key.name in _EXAMPLES:
        return _EXAMPLES[key.name]
    if isinstance(key.type, Choice):
        return key.type.words[0]
    if isinstance(key.type, Number):
        return _EXAMPLES.get(key.type.quantity.dimension, "")
    return key.type.example
