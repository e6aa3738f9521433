"""Rewrite the tables of keys in docs/session-file.md from the records' declarations."""

from collections.abc import Iterator
from pathlib import Path

from rhatui.session.fields import Field, fields_of
from rhatui.session.fresh import inline_text
from rhatui.session.model import Session
from rhatui.session.record import Record

PAGE = Path(__file__).resolve().parent.parent / "docs" / "session-file.md"
MARK = "<!-- Written by tools/session_keys.py from here on. -->\n"
_KINDS = {float: "number", int: "whole number", str: "text", bool: "true or false"}


def _row(field: Field) -> str:
    shape = field.shape.item or field.shape
    kinds = [] if shape.kind is str and shape.words else [_KINDS.get(shape.kind, "table of texts")]
    kind = "list: " * bool(field.shape.item) + ", ".join([*kinds, *map("`{}`".format, shape.words)])
    has_default = field.default not in (None, "", ())
    default = "required" if field.required else f"`{inline_text(field.default)}`" * has_default
    meaning = ". ".join(filter(None, field.setting or ()))
    return f"| `{field.key}` | {kind} | {default} | {meaning} |"


def _tables(kind: type[Record], name: str, title: str, seen: dict[type, str]) -> Iterator[str]:
    if kind in seen:
        yield f"### {title}\n\nAs {seen[kind]}.\n"
        return
    seen[kind] = title
    inner = {key: (field.shape.item or field.shape).kind for key, field in fields_of(kind).items()}
    rows = [_row(fields_of(kind)[key]) for key in inner if not issubclass(inner[key], Record)]
    summary = " ".join((kind.__doc__ or "").split())
    header = "| Key | Value | Default | In the app |\n|---|---|---|---|"
    yield "\n".join([f"### {title}\n\n{summary}\n\n{header}", *rows, ""])
    for key, each in inner.items():
        if issubclass(each, Record):
            own = f"{name}.{key}".removeprefix(".")
            brackets = f"`[[{own}]]`" if fields_of(kind)[key].shape.item else f"`[{own}]`"
            yield from _tables(each, own, brackets, seen)


def page_text() -> str:
    written = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return written + MARK + "\n" + "\n".join(_tables(Session, "", "Top of the file", {}))


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")
