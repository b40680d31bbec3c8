"""Reading text files in their usual encodings, and writing files atomically."""

import codecs
import os
import re
import shutil
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from rbd import limits
from rbd.errors import LimitError, ModelError, escape_controls, find_nearest, format_count, join_words, quote

FileName = str | os.PathLike[str]

_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path) -> bytes:
    """The contents of a file that exists, holds something and is within the limit."""
    try:
        if path.is_dir():
            raise ModelError("this is a folder. Name a file in it", str(path))
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        close = find_nearest(path.name, (other.name for other in path.parent.glob("*")))
        hint = f". Did you mean {quote(path.with_name(close))}?" if close else ""
        raise ModelError(f"there is no such file{hint}", str(path)) from None
    except OSError as error:
        raise ModelError(f"the file cannot be read: {error.strerror}", str(path)) from None
    check_bytes(len(data), path)
    if not data.strip():
        raise ModelError("the file is empty", str(path))
    return data


def check_bytes(count: int, path: Path) -> None:
    if count > limits.FILE_BYTES:
        raise LimitError(
            f"{escape_controls(str(path))} holds more than the limit of {limits.FILE_BYTES // 10**6} MB. "
            "Split the model into sub-diagrams, or build it in Python"
        )


def read_text(path: Path, notes: list[str]) -> str:
    """The text of a file in UTF-8 or UTF-16, or else in Windows-1252 with a note. Every line ends in a line feed."""
    data = read_bytes(path)
    encoding = _detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if error.reason in ("unexpected end of data", "truncated data") and not data[: error.start].isascii():
            raise ModelError("the file is cut short in the middle of a character", str(path)) from None
        text = _decode_windows_1252(data, path, notes)
    if "\0" in text:
        raise ModelError("this is a binary file, where text was expected", str(path))
    text = text.lstrip("\ufeff")
    if not text.strip():
        raise ModelError("the file is empty", str(path))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode_windows_1252(data: bytes, path: Path, notes: list[str]) -> str:
    """The text of a file that is not valid Unicode. One that is mostly UTF-8 keeps those letters."""
    text = data.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if 2 * strays <= non_ascii:
        notes.append(f"{path.name} is UTF-8 except for {format_count(strays, 'byte')}, read as Windows-1252")
        text = _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
    else:
        notes.append(f"{path.name} is not UTF-8, so it was read as Windows-1252")
        text = data.decode("cp1252", errors="replace")
    return text.replace("\ufffd", "\0")  # a byte that Windows-1252 lacks too marks the file as binary


def _detect_encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows in the zero halves of its Latin letters.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > 4 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 4 * odd.count(0):
        return "utf-16-be"
    return "utf-8"


def known_ending(path: Path, endings: Collection[str], whose: str) -> str:
    """The longest of the `endings` that a file's name has, in any letter case."""
    found = [ending for ending in endings if path.name.lower().endswith(ending)]
    if found:
        return max(found, key=len)
    fault = f"the ending {quote(path.suffix)} is unknown" if path.suffix else "the name has no ending"
    raise ModelError(f"{fault}. {whose} file ends in {join_words(endings, 'or')}", str(path))


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a temporary file and then rename it to `path`, so that no reader ever sees half of it."""
    try:
        data = content.encode() if isinstance(content, str) else content
    except UnicodeEncodeError:
        raise ModelError("the model holds text that is not valid Unicode", str(path)) from None
    target = Path(os.path.realpath(path))  # Path.resolve raises on a loop of links
    draft = target.parent / f".rbd-{os.urandom(6).hex()}.tmp"
    try:
        if os.path.lexists(target) and not target.is_file():
            raise ModelError("this is a folder, a device or a loop of links. Name a file to write", str(path))
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except FileNotFoundError:
        raise ModelError(f"there is no folder {quote(path.parent)} to write it in", str(path)) from None
    except OSError as error:
        raise ModelError(f"the file cannot be written: {error.strerror}", str(path)) from None
    finally:
        with suppress(OSError):  # it has been moved, or was never made
            draft.unlink()
