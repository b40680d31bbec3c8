"""The names of a file's nodes: each is named by its label, else by its `name`, else by its id."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from rbd.diagram.names import Names, unused_name
from rbd.errors import ModelError, list_names, quote


class NodeNames:
    """The name of each node, and the way back from what a user types.

    Attributes:
        by_id: Each node's name.
        repeated: The names that each repeated label became, such as "Hub (1)" and "Hub (2)".
        spare_ids: By a node's name, its id, where that is not itself a name and so can stand for the node.
    """

    def __init__(self, nodes: Mapping[str, Mapping[str, Any]]) -> None:
        ids_by_label = defaultdict(list)
        for node, attributes in nodes.items():
            ids_by_label[find_text(attributes, "label") or find_text(attributes, "name") or node].append(node)
        self.by_id = {ids[0]: label for label, ids in ids_by_label.items() if len(ids) == 1}
        self.repeated: dict[str, list[str]] = {}
        taken = set(ids_by_label)
        for label, ids in ids_by_label.items():
            if len(ids) > 1:
                for node in ids:
                    self.by_id[node] = unused_name(f"{label} ({node})", taken)
                    taken.add(self.by_id[node])
                self.repeated[label] = [self.by_id[node] for node in ids]
        self._names = set(self.by_id.values())
        self.spare_ids = {name: node for node, name in self.by_id.items() if node not in self._names}

    def resolve_id(self, typed: object) -> object:
        """The name of the node that has this id, unless that is a name already. Anything else stays as it is."""
        if isinstance(typed, str) and typed not in self._names:
            return self.by_id.get(typed, typed)
        return typed

    def find_terminal(self, given: object, role: str) -> str | None:
        """The name of the terminal that was given by name or by id. A repeated label is neither."""
        typed = role if given is None else str(given)
        if not Names(self._names).alike(typed):
            labels = Names(self.repeated).alike(typed)
            if labels:
                choices = [name for label in labels for name in self.repeated[label]]
                raise ModelError(f"several nodes have the label {quote(typed)}. Choose from {list_names(choices)}")
            if typed in self.by_id:
                return self.by_id[typed]
        if given is None:
            return None
        return typed


def find_text(attributes: Mapping[str, Any], name: str) -> str:
    """The text under a name in any letter case. It is empty if there is none, or if it is blank."""
    for key, value in attributes.items():
        if key.lower() == name and isinstance(value, str) and value.strip():
            return value
    return ""
