"""The records of a network's nodes and links, from attributes that were not all written for rbd.

An attribute is read if it is a record's key or one of the field's words. Networks use some of these names for other
things: a `shape` may be a box, a `rate` a bit rate, and an `alpha` an opacity. So each attribute ends in one of four
ways. It is read; it is plainly a namesake; it is named in a note; or it may bear on the answer, and is refused. What is
said about an attribute is said once, however many elements have it.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from rbd.components.catalogue import LIFETIME_KEYS, PARAMETER_KEYS, VALUE_KEYS, find_model, find_model_keys
from rbd.components.field_words import WORDS, is_unknown
from rbd.diagram.attributes import (
    AMBIGUOUS_NAMES,
    EXPONENTIAL_KEYS,
    NATURE_KEYS,
    Attributes,
    Default,
    as_record,
    find_name,
    is_blank,
    is_only_model,
    key_of,
    merge_records,
    names_model,
)
from rbd.diagram.block import COMPONENT_KEYS, COPIES_KEYS, NODE_KEYS, RECORD_KEYS
from rbd.diagram.block_reading import read_block
from rbd.diagram.directions import TRUTHS, find_direction
from rbd.diagram.foreign import Bearing, find_bearing
from rbd.diagram.topology import PLACING_NAMES, Network, is_junction, is_missing
from rbd.errors import ModelError, Problem, format_count, list_names, quote
from rbd.keys import Context, keep_letters
from rbd.quantities import is_word

_GEOMETRY = ("location", "points")  # under which networks also hold coordinates
_LEAST_BIT_RATE = 0.01  # in any usual unit, so a smaller rate is a failure rate


@dataclass
class _Unread:
    """The distinct values of an attribute that is not read, and the place of the first."""

    place: str
    values: dict[Any, None] = field(default_factory=dict)


class _Watched(dict[Any, Any]):
    """Attributes that remember which of them a user's function has looked up."""

    def __init__(self, attributes: Attributes) -> None:
        super().__init__(attributes)
        self.looked_up: set[Any] = set()

    def __getitem__(self, name: Any) -> Any:
        self.looked_up.add(name)
        return super().__getitem__(name)

    def get(self, name: Any, default: Any = None) -> Any:
        self.looked_up.add(name)
        return super().get(name, default)


class ElementReader:
    """Reads the nodes, or the links, of one network. `noun` is "node" or "link"."""

    def __init__(self, noun: str, network: Network, default: Default, time_unit: str) -> None:
        self._noun = noun
        self._network = network
        self._default = default
        self._context = Context(time_unit)
        self._passed_over = {"id", "name", "pos", *network.format_names}
        if noun == "node":  # a link's X is no coordinate, but its reactance
            self._passed_over |= PLACING_NAMES
        self._typed: dict[str, Any] = {}
        self._unread: dict[Any, _Unread] = {}
        self._refused: dict[Any, Problem] = {}
        self._overruled: dict[Any, list[str]] = {}

    def read(self, attributes: Attributes, aliases: Iterable[Hashable], element: str, place: str) -> Any:
        """The record of the element of this name, with what was given for any of its `aliases`."""
        watched = _Watched(attributes)
        given = self._default(aliases, watched)
        if all(keep_letters(name) in self._passed_over for name in attributes):
            return merge_records({}, given)
        own = self._select_keys(watched, place)
        if is_junction(own):
            del own["model"]
            given = None
        self._drop_overruled_words(own, element)
        self._drop_ambiguous_names(own, given, place)
        return merge_records(own, given)

    def list_problems(self) -> Iterator[Problem]:
        """The attributes that cannot be read, or that are not read and may bear on the answer."""
        yield from self._refused.values()
        for typed, unread in self._unread.items():
            if find_name(typed) == "alpha":  # known to be an opacity
                continue
            bearing = find_bearing(typed, unread.values, [*self._unread, *self._typed])
            if bearing and bearing.key in ("mean", "rate", "mttr"):  # the name may hold a unit, which the key does not
                bearing = bearing._replace(advice=f"{bearing.advice} and write the unit in each value")
            if bearing:
                yield Problem(f"the {self._noun} attribute {bearing.explain(str(typed))}", place=unread.place)

    def list_notes(self) -> Iterator[str]:
        if self._unread:
            names = [str(typed) for typed in self._unread]
            yield f"ignored {format_count(len(names), f'{self._noun} attribute')}: {list_names(names)}"
        for typed, elements in self._overruled.items():
            yield (
                f"{quote(typed)} disagrees with the other attributes of {list_names(elements)}, and is ignored there. "
                "Remove the ones that should not count"
            )

    def _select_keys(self, attributes: _Watched, place: str) -> dict[str, Any]:
        """The attributes that are a record's keys or the field's words. The others are set aside to be judged."""
        has_model = any(find_name(typed) == "model" and not is_missing(value) for typed, value in attributes.items())
        own: dict[str, Any] = {}
        for held, value in attributes.items():
            typed, name = self._network.spellings.get(held, held), find_name(held)
            if self._is_absent(name, value) or _is_namesake(name, value, has_model):
                continue
            is_key = name in RECORD_KEYS and (has_model or name not in AMBIGUOUS_NAMES)
            if held in attributes.looked_up and not is_key:
                continue
            if name is None or _has_everyday_sense(name, value):
                self._set_aside(typed, value, place)
            elif name in own and own[name] != value:
                self._refused.setdefault(name, Problem(f"{quote(name)} is given twice. Remove one", place=place))
            else:
                own[name], self._typed[name] = _apply_percent(typed, value), typed
        return own

    def _is_absent(self, name: str | None, value: object) -> bool:
        """Whether a value is missing. A label may be "None", and so may the name of a node."""
        if isinstance(value, str) and (name == "label" or (name == "same_as" and value in self._network.nodes)):
            return is_blank(value)
        return is_missing(value)

    def _set_aside(self, typed: Any, value: object, place: str) -> None:
        if keep_letters(typed) in self._passed_over or find_direction(typed, value) is not None:
            return
        if typed not in self._unread:
            self._unread[typed] = _Unread(place)
        if isinstance(value, str | int | float):
            self._unread[typed].values[value] = None
        elif isinstance(value, Mapping):
            for inner, inner_value in value.items():
                self._refuse_nested_key(typed, inner, inner_value, place)

    def _refuse_nested_key(self, outer: Any, typed: Any, value: object, place: str) -> None:
        """Refuse failure data that stand one level down, as in `data: {probability: 0.9}`."""
        name = find_name(typed)
        if name is None or is_missing(value) or is_word(value):
            return
        if key_of(name) in (*VALUE_KEYS, *EXPONENTIAL_KEYS, "model", "mttr", "quantity", "needed", "redundancy"):
            bearing = Bearing(f"holds {quote(typed)}, which is not read there", f"Move it up to the {self._noun}")
            message = f"the {self._noun} attribute {bearing.explain(str(outer))}"
            self._refused.setdefault(outer, Problem(message, place=place))

    def _drop_overruled_words(self, own: dict[str, Any], element: str) -> None:
        """Where rbd's own keys give a whole lifetime or value, none of the field's words changes it."""
        words = [name for name in own if name not in RECORD_KEYS and key_of(name) not in COPIES_KEYS]
        if not words or own.keys().isdisjoint(NATURE_KEYS):
            return
        keyed = {name: value for name, value in own.items() if name not in words}
        if not self._is_readable(keyed):
            return
        for name in words:
            key = key_of(name)
            if _is_beta_factor(name, own):
                continue
            if not self._is_readable(keyed | {name: own[name]}):
                self._overruled.setdefault(self._typed[name], []).append(element)
                del own[name]
            elif key in LIFETIME_KEYS or key in keyed:
                del own[name]

    def _is_readable(self, record: Mapping[str, Any]) -> bool:
        try:
            read_block(record, self._context)
        except ModelError:
            return False
        return True

    def _drop_ambiguous_names(self, own: dict[str, Any], given: Any, place: str) -> None:
        """Refuse what may or may not be failure data. An `alpha` outside a Weibull is an opacity."""
        for name in list(own):
            if name == "alpha" and not _is_weibull(own, given):
                self._set_aside(self._typed[name], own.pop(name), place)
                continue
            ambiguity = _find_ambiguity(name, own, given)
            if ambiguity:
                message = f"the {self._noun} attribute {ambiguity.explain(str(self._typed[name]))}"
                self._refused.setdefault(name, Problem(message, place=place))
                del own[name]


def _apply_percent(typed: object, value: Any) -> Any:
    """A value with the sign that stands in its attribute's name, as in `Unavailability (%)`."""
    if "%" in str(typed) and "%" not in str(value) and not is_word(value):
        return f"{value}%"
    return value


def _is_namesake(name: str | None, value: object, has_model: bool) -> bool:
    """Whether an attribute only shares a parameter's name, as `shape: box` and `location: Berlin` do."""
    if name not in PARAMETER_KEYS:
        return False
    if name in EXPONENTIAL_KEYS and is_unknown(value):
        return not has_model
    if is_word(value):
        may_be_word = PARAMETER_KEYS[name].type.form in ("words", "record")
        return not (has_model and may_be_word)
    return name in _GEOMETRY and isinstance(value, dict | list | tuple) and not has_model


def _has_everyday_sense(name: str, value: object) -> bool:
    """Whether one of the field's words is used in its everyday sense: `required: yes`, `distribution: Debian`."""
    if name == "required":
        return str(value).strip().lower() in TRUTHS.keys() - {"1"}
    return name == "distribution" and isinstance(value, str) and not find_model(value) and not is_unknown(value)


def _is_weibull(own: Mapping[str, Any], given: Any) -> bool:
    """Whether a record has a Weibull's scale and shape, or else that model from itself or from `given`."""
    if {"scale", "shape"} <= set(map(key_of, own)):
        return True
    records = [own] if given is None else [own, as_record(given)]
    return any(find_model(record.get(name)) == "weibull" for record in records for name in ("model", "distribution"))


def _is_beta_factor(word: str, own: Mapping[str, Any]) -> bool:
    """Whether a word is a beta on copies that are not Weibull."""
    has_copies = not COPIES_KEYS.keys().isdisjoint(map(key_of, own))
    return key_of(word) == "shape" and has_copies and not _is_weibull(own, None)


def _find_ambiguity(name: str, own: Mapping[str, Any], given: Any) -> Bearing | None:
    """Why a key or a word may not mean here what it means in a model file."""
    key, value = key_of(name), own[name]
    if name in AMBIGUOUS_NAMES and not names_model(own) and not _completes_model(name, own, given):
        rival = "mtbf" if key == "mean" else "failure_rate"
        reason = f"may be {AMBIGUOUS_NAMES[name]}, so in a network a model must go with {name}"
        return Bearing(reason, f"Add model: exponential, or rename it {rival}")
    if name in RECORD_KEYS or WORDS[name].quantity is None:
        return None
    if is_word(value) and not is_unknown(value):
        return Bearing(f"holds {quote(value)}, which is not a number", "Write a number or unknown")
    if key in ("scale", "shape") and not _is_beta_factor(name, own) and not _is_weibull(own, given):
        return Bearing(f"may be a Weibull's {key}", "Give both eta and beta")
    return None


def _completes_model(name: str, own: Mapping[str, Any], given: Any) -> bool:
    """Whether a rate or a mean is plainly a parameter of the model that `nodes` or `links` gives."""
    if given is None or key_of(name) not in find_model_keys(as_record(given).get("model")):
        return False
    others = {key_of(other) for other in own if other != name} - NODE_KEYS.keys()
    if is_only_model(given) or others & (COMPONENT_KEYS.keys() | PARAMETER_KEYS.keys()):
        return True
    with suppress(TypeError, ValueError, OverflowError):
        return float(own[name]) < _LEAST_BIT_RATE and key_of(name) == "rate"
    return True  # It has a unit, which will be refused unless it is one of time.
