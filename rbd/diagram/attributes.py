"""The record of a node or a link: its own keys, completed by the block that `nodes` or `links` gives."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from rbd.components.catalogue import LIFETIME_KEYS, VALUE_KEYS, find_model, find_model_keys
from rbd.components.field_words import WORDS
from rbd.diagram.block import COMPONENT_KEYS, CONTENT_KEYS, NODE_KEYS, RECORD_KEYS, Block, block_record
from rbd.diagram.block_reading import read_block
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, list_names
from rbd.keys import Context, keep_letters
from rbd.lifetimes.base import Lifetime
from rbd.quantities import is_word, normalise_word

NATURE_KEYS = {"model", *VALUE_KEYS, *CONTENT_KEYS}
"""The keys that say what a node is: a lifetime, a fixed value, a sub-diagram or a second drawing."""

EXPONENTIAL_KEYS = {"rate", "mean"}
AMBIGUOUS_NAMES = {"rate": "a bit rate", "mean": "the mean of anything", "lambda": "a wavelength", "λ": "a wavelength"}
"""What else each may be in a network, where it has no model beside it."""

_NAMES_BY_LETTERS = {keep_letters(name): name for name in (*WORDS, *RECORD_KEYS)}

Attributes = Mapping[Any, Any]
Default = Callable[[Iterable[Hashable], Attributes], Any]
"""The block given for an element that goes by any of some aliases and has these attributes, or None."""


def find_name(typed: object) -> str | None:
    """The record's key, or the field's word, that has the letters of `typed`.

    >>> find_name("failureProbability"), find_name("MTBF"), find_name("colour")
    ('failure_probability', 'mtbf', None)
    """
    return _NAMES_BY_LETTERS.get(keep_letters(typed))


def key_of(name: str) -> str:
    """The key that one of the field's words stands for. A key stands for itself."""
    if name in WORDS and name not in RECORD_KEYS:
        return WORDS[name].key
    return name


def read_default(given: Any, elements: Iterable[Hashable], time_unit: str) -> Default:
    """What `nodes` or `links` gives. One block for all is read here, so that an error in it is reported once."""
    if callable(given):
        return lambda _, attributes: given(attributes)
    if isinstance(given, Mapping):
        known = set(elements)
        unknown = [str(key) for key in given if key not in known]
        if not unknown:
            return lambda aliases, _: next((given[alias] for alias in aliases if alias in given), None)
        if not any(map(find_name, unknown)):
            raise ModelError(f"the network has no {list_names(unknown)}. Name its elements, or give one block for all")
    if given is not None and not isinstance(given, Diagram) and not is_only_model(given):
        block = read_block(given, Context(time_unit))
        given = block.lifetime if block == Block(block.lifetime) else given
    return lambda _aliases, _attributes: given


def is_only_model(given: Any) -> bool:
    """Whether a record names a model, and leaves all its parameters to the elements."""
    return isinstance(given, Mapping) and len(given) == 1 and find_model(as_record(given).get("model")) is not None


def complete_record(attributes: Attributes, default: Default, aliases: Iterable[Hashable]) -> Any:
    """A row's own keys, completed by what was given for it."""
    own = {}
    for typed, value in attributes.items():
        name = find_name(typed)
        if name is not None and not is_blank(value):
            own[name] = value
    return merge_records(own, default(aliases, attributes))


def merge_records(own: dict[str, Any], given: Any) -> Any:
    """An element's own record, with the keys of the `given` block that still apply beside it."""
    if given is None:
        return own
    if not own:
        return given
    base = as_record(given)
    own_keys = set(map(key_of, own))
    if _is_self_contained(own, base):
        base = {name: value for name, value in base.items() if _is_inherited(key_of(name), own)}
    elif own_keys & EXPONENTIAL_KEYS and find_model(base.get("model")) == "exponential":
        base = {name: value for name, value in base.items() if name == "model" or key_of(name) not in LIFETIME_KEYS}
    return {name: value for name, value in base.items() if key_of(name) not in own_keys} | own


def _is_self_contained(own: Mapping[str, Any], base: Mapping[str, Any]) -> bool:
    """Whether an element says itself what it is, and does not only set a parameter of the model that was given."""
    own_keys = set(map(key_of, own))
    if own_keys & NATURE_KEYS:
        return True
    parameters = find_model_keys(base.get("model"))
    if own_keys & EXPONENTIAL_KEYS:
        return not (own_keys & EXPONENTIAL_KEYS).issubset(parameters)
    is_weibull = own_keys >= {"scale", "shape"} and "scale" not in own  # as eta and beta
    return is_weibull and find_model(base.get("model")) != "weibull"


def _is_inherited(key: str, own: Mapping[str, Any]) -> bool:
    """Whether a key that was given for all still applies to an element that says itself what it is."""
    if key not in COMPONENT_KEYS:
        return key in NODE_KEYS
    if not COMPONENT_KEYS[key].needs_random_lifetime:
        return own.keys().isdisjoint(CONTENT_KEYS)
    is_model_implied = NATURE_KEYS.isdisjoint(map(key_of, own))
    return is_model_implied or names_model(own)


def names_model(record: Mapping[str, Any]) -> bool:
    """Whether a record has a model by its name or as a lifetime, and not as a bare number."""
    models = [value for name, value in record.items() if key_of(name) == "model"]
    return any(is_word(model) or isinstance(model, Lifetime) for model in models)


def as_record(given: Any) -> dict[str, Any]:
    """A block in any of the forms that `Diagram` takes, as a record."""
    if isinstance(given, Mapping):
        return {find_name(typed) or normalise_word(typed): value for typed, value in given.items()}
    if isinstance(given, Diagram):
        return {"diagram": given}
    try:
        return block_record(read_block(given, Context("h")))
    except ModelError:
        return {"model": given}  # to be reported with the block's name


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())
