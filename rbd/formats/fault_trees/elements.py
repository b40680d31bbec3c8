"""What any element of an Open-PSA file may hold: a body, a label, a truth value, and rbd's own attribute."""

import json
from collections.abc import Collection
from typing import Any

from rbd.errors import ModelError, join_words, quote
from rbd.formats.markup import Element
from rbd.formats.syntax import at_line

ROOTS = ("opsa-mef", "open-psa")
"""The standard's root element, and XFTA's."""

REMARKS = ("label", "attributes")
CONSTANTS = ("constant", "bool", "true", "false")

OWN_ATTRIBUTE = "rbd"
"""The attribute under which we write, as JSON, what the standard has no place for."""

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def read_name(element: Element) -> str:
    return element.attributes.get("name", "").strip()


def read_body(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag not in REMARKS]


def read_label(element: Element) -> str | None:
    for label in element.all("label"):
        return " ".join(label.text.split()) or None
    return None


def read_truth(constant: Element) -> bool:
    """The value of one of the `CONSTANTS`."""
    if constant.tag in _TRUTHS:
        return _TRUTHS[constant.tag]
    typed = constant.attributes.get("value", "")
    word = typed.strip().lower()
    if word not in _TRUTHS:
        raise ModelError(f"the value of <{constant.tag}> must be true or false, not {quote(typed)}")
    return _TRUTHS[word]


def read_own_keys(element: Element, keys: Collection[str]) -> dict[str, Any]:
    """What we wrote under `OWN_ATTRIBUTE`."""
    for attributes in element.all("attributes"):
        for attribute in attributes.children:
            if read_name(attribute) == OWN_ATTRIBUTE:
                return _parse_own_keys(attribute, keys)
    return {}


def _parse_own_keys(attribute: Element, keys: Collection[str]) -> dict[str, Any]:
    try:
        own = json.loads(attribute.attributes.get("value", ""))
    except ValueError:
        own = None
    if not isinstance(own, dict) or not own.keys() <= set(keys):
        message = f"the attribute {OWN_ATTRIBUTE} must be JSON with the keys {join_words(keys, 'or')}. Remove it"
        raise at_line(attribute.line, message)
    return own


def write_float(value: float) -> str:
    return f'<float value="{value!r}"/>'
