"""A block's record as a form sees it: its kind, and the text under each of rbd's own keys.

The record keeps the words in which it was typed. So the form's `mean` may be the file's `mtbf`, and stays that.
"""

from typing import Any

from rbd.components.catalogue import LIFETIME_KEYS, MODEL_PARAMETERS, MODELS, VALUE_KEYS, find_model
from rbd.components.field_words import WORDS, is_unknown
from rbd.diagram.block import BLOCK_KEYS, COMPONENT_KEYS, CONTENT_KEYS, COPIES_KEYS, NODE_KEYS, RECORD_KEYS
from rbd.editor.yaml_text import copy_plain, format_inline, insert_after, rename_key
from rbd.errors import ModelError, Problems, quote
from rbd.formats.document import read_yaml
from rbd.keys import Key, keep_letters
from rbd.lifetimes.fuzzy import FuzzyLifetime
from rbd.lifetimes.uncertain import UncertainLifetime

BARE = "reliability"
"""The kind of a bare number, and the name of its one field."""
JUNCTION = "junction"
UNKNOWN = "unknown"

KINDS = (BARE, *VALUE_KEYS, *MODELS, *CONTENT_KEYS, JUNCTION)

_KEYS_BY_LETTERS = {keep_letters(name): name for name in RECORD_KEYS}
_WORDS_BY_LETTERS = {keep_letters(name): word for name, word in WORDS.items()}
_ALTERNATIVES = {"mean": "rate", "rate": "mean"}  # an exponential takes one of the two


class Record:
    """One block. `typed` has its keys as the file spells them, and a bare number stands under `model`."""

    def __init__(self, given: Any) -> None:
        self.typed: dict[str, Any] = copy_plain(given) if isinstance(given, dict) else {"model": given or UNKNOWN}
        self._may_be_bare = not isinstance(given, dict)

    def write(self) -> Any:
        if self._may_be_bare and len(self.typed) == 1 and self.kind == BARE:
            return self.get(BARE)
        return self.typed

    @property
    def fields(self) -> dict[str, str]:
        """Each field that the record fills, with the key that it has in the file."""
        fields = {self.find_field(key): key for key in self.typed}
        if "model" in fields and not find_model(self.typed[fields["model"]]):
            fields[BARE] = fields.pop("model")
        return fields

    @property
    def kind(self) -> str:
        fields = self.fields
        if "model" in fields:
            return find_model(self.typed[fields["model"]]) or BARE
        if "mean" in fields or "rate" in fields:
            return "exponential"
        if "scale" in fields:
            return "weibull"
        return next((kind for kind in KINDS if kind in fields), JUNCTION)

    def find_field(self, key: str) -> str:
        """The field that a key of the file fills. A key that rbd lacks, or an inverse one, is a field of its own."""
        letters = keep_letters(key)
        word = _WORDS_BY_LETTERS.get(letters)
        if letters in _KEYS_BY_LETTERS or word is None or word.is_inverse:
            return _KEYS_BY_LETTERS.get(letters, key)
        has_scale = not {"scale", "eta", "η", "alpha"}.isdisjoint(map(keep_letters, self.typed))
        if word.key == "shape" and not has_scale:  # beta is a Weibull's shape, or else the common-cause factor
            return "shape" if "weibull" in map(find_model, self.typed.values()) else "beta_factor"
        return word.key

    def get(self, field: str) -> Any:
        return self.typed.get(self.fields.get(field, ""))

    def show(self) -> dict[str, str]:
        """The text of each field. What is unknown is blank."""
        texts = {}
        for field, key in self.fields.items():
            value = self.typed[key]
            text = value if isinstance(value, str) else format_inline(value)
            unit = _find_implied_unit(key)
            if is_unknown(value) and field in (BARE, *LIFETIME_KEYS):
                text = ""
            elif unit and text[-1:].isdigit():
                text = f"{text} {unit}"
            texts[field] = text
        return texts

    def set(self, field: str, text: str) -> None:
        """Fill a field, or empty it. One that belongs to another kind of block changes the kind."""
        text = text.strip()
        if field == "model":
            self._set_model(text)
            return
        if text and field not in list_kind_keys(self.kind) and field not in self.fields:
            kind = next((kind for kind in KINDS if field in list_kind_keys(kind)), None)
            if kind and (field not in BLOCK_KEYS or field in CONTENT_KEYS):
                self.change_kind(kind)
        alternative = _ALTERNATIVES.get(field) if self.kind == "exponential" else None
        if text:
            self.put(field, read_typed(RECORD_KEYS.get(field), text))
            self.remove(alternative or "")
            return
        # A block whose only value is emptied has no data yet. Without the key it would be a junction.
        is_only_value = field == self.kind and field not in CONTENT_KEYS
        if alternative is not None:
            is_only_value = alternative not in self.fields
        if is_only_value:
            self.put(field, UNKNOWN)
        else:
            self.remove(field)

    def put(self, field: str, value: Any) -> None:
        """Store a value under the file's own word for the field. A new key goes where rbd would write it."""
        fields = self.fields
        key = fields.get(field)
        if key is None:
            order = [*RECORD_KEYS]
            name = "model" if field == BARE else field
            earlier = order[: order.index(name)] if name in order else order
            before = [key for other, key in fields.items() if other in earlier or other == BARE]
            if before:
                insert_after(self.typed, before[-1], name, value)
            else:
                self.typed = {name: value, **self.typed}
            return
        self.typed[key] = value
        # A key such as `fit` implies a unit. It stays only if the new value is in that unit.
        unit = _find_implied_unit(key)
        if unit and str(value).upper().endswith(unit):
            self.typed[key] = str(value)[: -len(unit)].strip()
        elif unit:
            rename_key(self.typed, key, field)

    def remove(self, *fields: str) -> None:
        for field, key in self.fields.items():
            if field in fields:
                del self.typed[key]

    def change_kind(self, kind: str) -> None:
        """Keep only what still has a meaning. The new kind's own values are left to be filled in."""
        if kind not in KINDS:
            raise ModelError(f"there is no kind of block {quote(kind)}")
        if kind == self.kind:
            return
        kept = {*list_kind_keys(kind), *list_further_keys(kind)}
        self.remove(*(field for field in self.fields if field not in kept))
        for field, key in self.fields.items():
            if field in LIFETIME_KEYS and is_unknown(self.typed[key]):
                del self.typed[key]
            elif field in LIFETIME_KEYS and key != field and not _find_implied_unit(key):
                rename_key(self.typed, key, field)  # eta is a Weibull's word only
        self._may_be_bare = True
        if kind in MODELS:
            self.put("model", kind)
        if kind == "exponential" and "mean" not in self.fields:
            self.put("mean", UNKNOWN)
        elif kind in CONTENT_KEYS:
            self.put(kind, "")
        elif kind == BARE or kind in VALUE_KEYS:
            self.put(kind, UNKNOWN)

    def _set_model(self, text: str) -> None:
        """What a table's column `model` takes: a kind, or a bare number."""
        if not text:
            return
        kind = find_model(text) or next((kind for kind in KINDS if keep_letters(kind) == keep_letters(text)), None)
        if kind is None and text[0].isalpha() and not is_unknown(text):
            raise ModelError(f"there is no model {quote(text)}. Choose one in the form")
        self.change_kind(kind or BARE)
        if kind is None:
            self.put(BARE, text)


def list_kind_keys(kind: str) -> list[str]:
    """The fields that say how reliable a block of some kind is."""
    if kind in MODELS:
        return list(MODEL_PARAMETERS[kind])
    return [] if kind == JUNCTION else [kind]


def list_further_keys(kind: str) -> list[str]:
    """The other fields that have a meaning beside those."""
    if kind in (JUNCTION, "same_as"):
        return [*NODE_KEYS]
    if kind in CONTENT_KEYS:
        return [*COPIES_KEYS, *NODE_KEYS]
    is_random = kind in MODELS and not issubclass(MODELS[kind], FuzzyLifetime | UncertainLifetime)
    component = [name for name, key in COMPONENT_KEYS.items() if is_random or not key.needs_random_lifetime]
    return [name for name in (*component, *COPIES_KEYS, *NODE_KEYS) if name not in list_kind_keys(kind)]


def read_typed(key: Key | None, text: str) -> Any:
    """What was typed into a field: a text, or a list or a record in brackets."""
    if not text.startswith(("[", "{")) or (key is not None and key.type.form == "text"):
        return text
    problems = Problems()
    try:
        value = read_yaml(text, problems)
    except ModelError:
        example = (key and key.type.example) or "{mtbf: 5 y, mttr: 8 h}"
        raise ModelError(f"{quote(text)} cannot be read. Check its brackets and commas, as in {example}") from None
    problems.raise_any()
    return copy_plain(value)


def read_line(text: str) -> Any:
    """A whole record from one line, with or without its braces and colons.

    >>> read_line("MTBF 5 y, MTTR = 8 h")
    {'mtbf': '5 y', 'mttr': '8 h'}
    """
    text = text.strip()
    if ":" in text or text.startswith("{"):
        return read_typed(None, text if text.startswith("{") else f"{{{text}}}")
    return read_words(text) or text or UNKNOWN


def read_words(text: str) -> dict[str, str]:
    """The keys and values of a line such as "weibull, eta 5 y, beta 2". It is empty if the line is anything else."""
    entries = []
    for phrase in text.replace(";", ", ").split(", "):
        words = phrase.replace("=", " ").replace(":", " ").split()
        if words and find_model(words[0]):
            entries.append(("model", words.pop(0).lower()))
            if not words:
                continue
        # A key has up to three words, as in "test interval", and the rest of the phrase is its value.
        lengths = (length for length in (3, 2, 1) if length < len(words) and _is_key(words[:length]))
        length = next(lengths, 0)
        if not length:
            return {}
        entries.append(("_".join(words[:length]).lower(), " ".join(words[length:])))
    record: dict[str, str] = {}
    for key, value in entries:
        if key in record:
            raise ModelError(f"{key} is given twice. Remove one")
        record[key] = value
    return record


def _is_key(words: list[str]) -> bool:
    letters = keep_letters("".join(words))
    return letters in _KEYS_BY_LETTERS or letters in _WORDS_BY_LETTERS


def _find_implied_unit(key: str) -> str:
    """The unit that a word such as `fit` gives its number."""
    word = _WORDS_BY_LETTERS.get(keep_letters(key))
    return word.unit if word else ""
