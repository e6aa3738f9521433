"""A session file's bytes to text and back, in the encoding and line ends that it came in."""

import codecs
from typing import NamedTuple

from rhatui.errors import InputError

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


class Encoding(NamedTuple):
    """How an editor stored the text."""

    codec: str = "utf-8"
    mark: bytes = b""
    newline: str = "\n"


def _codecs(data: bytes) -> tuple[bytes, list[str]]:
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return mark, [codec]
    if b"\0" in data[:2]:
        return b"", ["utf-16-le" if data[0] else "utf-16-be"]
    return b"", ["utf-8", "cp1252"]


def with_plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def to_text(data: bytes) -> tuple[str, Encoding]:
    """The text, with `\\n` for every line end."""
    mark, candidates = _codecs(data)
    for codec in candidates:
        try:
            text = data[len(mark) :].decode(codec)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            both = text.count("\r\n")
            counts = {"\n": text.count("\n") - both, "\r\n": both, "\r": text.count("\r") - both}
            newline = max(counts, key=counts.__getitem__)
            return with_plain_newlines(text), Encoding(codec, mark, newline)
    raise InputError("is not a text file, so it is not a session")


def to_bytes(text: str, encoding: Encoding) -> bytes:
    """The text as it came; in UTF-8 if the old encoding cannot hold it, or would be misread."""
    stored = text.replace("\n", encoding.newline)
    try:
        data = encoding.mark + stored.encode(encoding.codec)
        if to_text(data)[0] == text:
            return data
    except (UnicodeEncodeError, InputError):
        pass
    return stored.encode()
