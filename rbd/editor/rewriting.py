"""The text of an edited model. Whichever way it is made, it is read back and checked against the model."""

from collections.abc import Mapping
from contextlib import suppress

from rbd.editor.splicing import splice
from rbd.editor.yaml_text import Address, Model, look_up, parse_model
from rbd.errors import ModelError

_ROUNDS = 4


def rewrite(text: str, new: Model, renamed: Mapping[str, str], shared: Address | None = None) -> str:
    """The text, changed as little as can be, so that it holds the `new` model.

    A change under an anchor also reaches its aliases, and the next round gives those their own values back. But
    where the edit is to the `shared` part, its aliases follow it, as they would if the file were edited by hand.
    """
    old = parse_model(text)

    def is_done(model: Model) -> bool:
        if shared is None:
            return model == new
        return bool(look_up(model, *shared) == look_up(new, *shared))

    spliced, reached = text, old
    with suppress(ModelError):
        for _ in range(_ROUNDS):
            spliced = splice(spliced, reached, new, renamed)
            reached = parse_model(spliced)
            if is_done(reached):
                return spliced

    from ruamel.yaml.error import YAMLError

    from rbd.editor.round_trip import round_trip

    with suppress(ModelError, YAMLError):
        rewritten = round_trip(text, old, new, renamed)
        if parse_model(rewritten) == new:
            return rewritten
    raise ModelError("this edit cannot be written into the file as it is laid out. Make it in a text editor")
