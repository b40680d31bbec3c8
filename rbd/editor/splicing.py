"""Changing a YAML text so that it holds another model, by replacing only the characters that differ.

The old and the new model are walked side by side, along with the spans of the old one. Each difference gives a splice,
and every other character stays as it is: comments, blank lines, quotes, alignment and anchors. This knows the layouts
in which people write models, and `rewriting` checks the result.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from difflib import SequenceMatcher
from typing import Any

from rbd.editor.spans import Span, find_spans
from rbd.editor.yaml_text import Model, format_after_key, format_entry, format_inline, format_item, is_tall

_FIRST = -1
"""The entry after which those are added that come before all others."""

_Extent = tuple[int, int]


def splice(text: str, old: Model, new: Model, renamed: Mapping[str, str]) -> str:
    """The `text` of the `old` model, changed to that of the `new`. A key that is `renamed` keeps its line."""
    splicer = _Splicer(text, renamed)
    root = find_spans(text)
    splicer.change_mapping(root, old, new)
    splicer.hand_on_anchors(root)
    pieces: list[str] = []
    position = 0
    for start, end, replacement in sorted(splicer.splices, key=lambda each: each[:2]):
        pieces += text[position:start], replacement
        position = end
    return "".join(pieces) + text[position:]


class _Splicer:
    def __init__(self, text: str, renamed: Mapping[str, str]) -> None:
        self.splices: list[tuple[int, int, str]] = []
        self._text = text
        self._renamed = renamed

    def change_mapping(self, span: Span, old: Model, new: Model) -> None:
        """First change, rename or remove the entries that the text has. Then add each new one after its neighbour."""
        entries = span.entries
        places: dict[str, int] = {}
        removed = set()
        for place, (key, value) in enumerate(entries):
            if key.text not in old:  # the merge key, <<
                continue
            name = self._follow_renaming(key.text, old, new)
            if name not in new:
                removed.add(place)
                continue
            places[name] = place
            if name != key.text:
                self.splices.append((key.start, key.end, format_inline(name)))
            if not self._change_within(value, old[key.text], new[name]):
                self._replace_value(span, key, value, new[name])
        indent = self._find_indent(entries[0][0].start)
        added: dict[int, list[str]] = defaultdict(list)
        previous = _FIRST
        if entries[0][0].text not in old:  # nothing goes before a merge key
            previous = 0
        for name, value in new.items():
            if name in places:
                previous = places[name]
            elif name in old and old[name] == value:
                continue  # it is merged in from an anchor
            elif span.is_inline:
                added[previous].append(format_inline({name: value})[1:-1])
            else:
                added[previous].append(indent + format_entry(name, value, indent))
        self._add_and_remove(span, [(key.start, value.end) for key, value in entries], added, removed)

    def hand_on_anchors(self, root: Span) -> None:
        """Where a value with an anchor is taken out, its first alias becomes that value, and gets the anchor."""
        if "*" not in self._text:
            return
        anchored: dict[str, Span] = {}
        lost = set()
        for span in root.walk():
            if span.anchor is None:
                continue
            replacements = [written for start, end, written in self.splices if start <= span.start < end]
            if span.kind != "alias":
                anchored[span.anchor] = span
                if replacements and not replacements[0].startswith(f"&{span.anchor} "):
                    lost.add(span.anchor)
            elif span.anchor in lost and not replacements:
                lost.remove(span.anchor)
                value = format_inline(anchored[span.anchor].read(anchored))
                self.splices.append((span.start, span.end, f"&{span.anchor} {value}"))

    def _change_list(self, span: Span, old: list[Any], new: list[Any]) -> None:
        """In each run of a diff, old and new items are paired as far as they go, and the rest is removed or added."""
        write = format_inline if span.is_inline else format_item
        dash = "" if span.is_inline else self._text[self._find_line_start(span.parts[0].start) : span.parts[0].start]
        added: dict[int, list[str]] = defaultdict(list)
        removed: set[int] = set()
        matcher = SequenceMatcher(a=list(map(repr, old)), b=list(map(repr, new)), autojunk=False)
        for _, old_start, old_end, new_start, new_end in matcher.get_opcodes():
            paired = min(old_end - old_start, new_end - new_start)
            for step in range(paired):
                item, value = span.parts[old_start + step], new[new_start + step]
                if not self._change_within(item, old[old_start + step], value):
                    # In brackets a chain needs quotes, unless it has no comma and takes the place of one without.
                    is_bare = self._text[item.start] not in "'\"" and "," not in str(value) and item.kind == "scalar"
                    self._replace(item, format_item(value) if is_bare else write(value))
            removed.update(range(old_start + paired, old_end))
            added[old_start + paired - 1] += (dash + write(value) for value in new[new_start + paired : new_end])
        self._add_and_remove(span, [(item.start, item.end) for item in span.parts], added, removed)

    def _change_within(self, span: Span, old: Any, new: Any) -> bool:
        """Change a value by its parts, and say whether that could be done. If not, it must be replaced whole."""
        if old == new:
            return True
        if not old or not new or type(old) is not type(new):
            return False
        if span.kind == "list":
            self._change_list(span, old, new)
            return True
        if span.kind == "mapping" and span.is_inline and span.anchor and old.items() <= new.items():
            # The keys that are added stay outside the anchor, so that its aliases do not get them.
            own = {name: value for name, value in new.items() if name not in old}
            self.splices += (span.start, span.start, "{<<: "), (span.end, span.end, f", {format_inline(own)[1:]}")
            return True
        if span.kind == "mapping":
            # A key that is merged in from an anchor has no entry here, and so cannot be removed on its own.
            merged = old.keys() - {key.text for key, _ in span.entries}
            if merged <= new.keys():
                self.change_mapping(span, old, new)
                return True
        if span.kind == "alias" and isinstance(old, dict) and old.keys() <= new.keys():
            # The alias stays, as a merge key, and what differs is written beside it.
            own = {name: value for name, value in new.items() if name not in old or old[name] != value}
            if len(own) < len(new):
                self.splices.append((span.start, span.end, f"{{<<: *{span.anchor}, {format_inline(own)[1:]}"))
                return True
        return False

    def _replace_value(self, mapping: Span, key: Span, value: Span, new: Any) -> None:
        """A short value keeps its place beside the key. Any other is written anew from the colon on."""
        is_beside_key = value.start < value.end and "\n" not in self._text[key.end : value.start]
        if is_beside_key and (mapping.is_inline or not is_tall(key.text, new)):
            self._replace(value, format_inline(new) if mapping.is_inline else format_item(new))
        elif mapping.is_inline:
            self.splices.append((key.end, value.end, f": {format_inline(new)}"))
        else:
            written = format_after_key(key.text, new, self._find_indent(key.start))
            if isinstance(new, str) and self._text[value.start] == "|" and "\n" in self._text[value.start : value.end]:
                # A paragraph keeps the depth of its lines.
                first_line = self._text[self._find_line_end(value.start) : value.end]
                depth = len(first_line) - len(first_line.lstrip(" "))
                written = format_after_key(key.text, new, " " * max(depth - 2, len(self._find_indent(key.start))))
            # A comment on the key's line stays there.
            line_end = self._find_line_end(key.end) - 1
            _, mark, remark = self._text[key.end : line_end].partition(" #")
            if mark and line_end < value.end:
                head, newline, rest = written.partition("\n")
                written = f"{head} {mark}{remark}{newline}{rest}"
            self.splices.append((key.end, value.end, written))

    def _replace(self, span: Span, written: str) -> None:
        if span.anchor and span.kind != "alias":
            written = f"&{span.anchor} {written}"
        self.splices.append((span.start, span.end, written))

    def _add_and_remove(
        self, span: Span, extents: list[_Extent], added: Mapping[int, list[str]], removed: Collection[int]
    ) -> None:
        """Remove some entries of a collection, and add texts after others."""
        if span.is_inline:
            self._add_and_remove_inline(extents, added, removed)
            return
        for place, lines in added.items():
            if place == _FIRST:
                position = self._find_line_start(extents[0][0])
            else:
                position = self._find_line_end(extents[place][1])
            self.splices.append((position, position, "".join(f"{line}\n" for line in lines)))
        for place in removed:
            start, end = extents[place]
            self.splices.append((self._find_line_start(start), self._find_line_end(end), ""))

    def _add_and_remove_inline(
        self, extents: list[_Extent], added: Mapping[int, list[str]], removed: Collection[int]
    ) -> None:
        """An entry goes with the comma after it, and those after the last that stays go with the comma before."""
        kept = [place for place in range(len(extents)) if place not in removed]
        if not kept:
            texts = (text for place in sorted(added) for text in added[place])
            self.splices.append((extents[0][0], extents[-1][1], ", ".join(texts)))
            return
        for place, texts_after in added.items():
            if place == _FIRST:
                self.splices.append((extents[0][0], extents[0][0], "".join(f"{text}, " for text in texts_after)))
            else:
                self.splices.append(
                    (extents[place][1], extents[place][1], "".join(f", {text}" for text in texts_after))
                )
        for place in removed:
            if place < kept[-1]:
                self.splices.append((extents[place][0], extents[place + 1][0], ""))
        if kept[-1] < len(extents) - 1:
            self.splices.append((extents[kept[-1]][1], extents[-1][1], ""))

    def _follow_renaming(self, name: str, old: Model, new: Model) -> str:
        other = self._renamed.get(name, name)
        if name not in new and other not in old:
            return other
        return name

    def _find_line_start(self, position: int) -> int:
        return self._text.rfind("\n", 0, position) + 1

    def _find_line_end(self, position: int) -> int:
        """The place after the line's end. The text ends in one."""
        return self._text.index("\n", position) + 1

    def _find_indent(self, position: int) -> str:
        return " " * (position - self._find_line_start(position))
