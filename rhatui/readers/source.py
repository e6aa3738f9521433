"""The bytes of a file, of standard input or of a paste, and the text that they hold."""

import codecs
import io
import os
import sys
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from rhatui.errors import InputError
from rhatui.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

# UTF-32 comes first, as its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZIP = b"PK\x03\x04"
_NOT_TEXT = {
    b"%PDF": "a PDF; copy the table out of it and paste it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as xlsx or CSV",
    b"{\\rtf": "a rich-text document; save it as plain text or CSV",
    b"\x89PNG": "an image; type or paste its numbers",
    b"\xff\xd8\xff": "an image; type or paste its numbers",
    _ZIP: "a workbook or an archive; this input must be text",
}
# Control bytes other than tab, line ends, form feed and escape.
_CONTROLS = dict.fromkeys({*range(32)} - {9, 10, 11, 12, 13, 27})
_SAMPLE = 65536


def mebibytes(size: int) -> str:
    return f"{size // 2**20} MiB"


def _gunzip(data: bytes, name: str) -> bytes:
    import gzip

    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("is a damaged gzip file", file=name) from None
    if len(unpacked) > MAX_UNPACKED_BYTES:
        limit = mebibytes(MAX_UNPACKED_BYTES)
        raise InputError(f"unpacks to more than the limit of {limit}", file=name)
    return unpacked


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in every second byte being zero.
    head = data[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_line(line: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):
        try:
            return line.decode(encoding)
        except UnicodeDecodeError:
            continue
    return line.decode("latin-1")


def _decode(data: bytes) -> str:
    if encoding := _wide_encoding(data):
        return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Line by line, for a file that two programs have written to.
        return "".join(map(_decode_line, data.splitlines(keepends=True)))


@dataclass(frozen=True)
class Source:
    """Input with the name that messages call it by."""

    name: str
    data: bytes = field(repr=False)

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> "Source":
        """A file, or standard input for `-`."""
        name = os.fspath(path)
        try:
            if name == "-":
                name = "standard input"
                data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
            else:
                with Path(os.path.expanduser(name)).open("rb") as file:
                    data = file.read(MAX_FILE_BYTES + 1)
        except FileNotFoundError:
            raise InputError("no such file", file=name) from None
        except IsADirectoryError:
            raise InputError("is a folder, not a file", file=name) from None
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise InputError(f"cannot be read: {cause}", file=name) from None
        return cls.from_bytes(data, name)

    @classmethod
    def from_text(cls, text: str, name: str = "pasted text") -> "Source":
        return cls.from_bytes(text.encode("utf-8", errors="replace"), name)

    @classmethod
    def from_bytes(cls, data: bytes, name: str) -> "Source":
        """The bytes within the limits, unpacked if they are gzip."""
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"is larger than the limit of {mebibytes(MAX_FILE_BYTES)}", file=name)
        return cls(name, _gunzip(data, name) if data.startswith(b"\x1f\x8b") else data)

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(_ZIP)

    def text(self) -> str:
        """The text, with `\\n` for every kind of line end. Empty and binary files are refused."""
        for signature, kind in _NOT_TEXT.items():
            if self.data.startswith(signature):
                raise InputError(f"is {kind}", file=self.name)
        # Old programs pad a file's end with zeros or with Ctrl-Z.
        text = _decode(self.data).replace("\ufeff", "").rstrip("\x00\x1a")
        head = text[:_SAMPLE]
        controls = len(head) - len(head.translate(_CONTROLS))
        if controls > 2 + len(head) / 50:
            raise InputError("is a binary file, not text or an xlsx workbook", file=self.name)
        if not text or text.isspace():
            raise InputError("is empty", file=self.name)
        # Fixed-width exports pad their fields with zeros too.
        text = text.replace("\x00", " ")
        return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
