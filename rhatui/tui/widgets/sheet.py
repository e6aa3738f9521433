"""What a grid edits: a list of records in the session, seen as rows of cells."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from rhatui.errors import InputError
from rhatui.session.fields import KeyPath, fields_of, rejection, with_value
from rhatui.session.record import Record
from rhatui.tui.store import Store
from rhatui.tui.widgets.values import field_text, typed_value

Cells = Sequence[Sequence[str]]


class Column(NamedTuple):
    title: str
    editable: bool = True
    tab_stop: bool = True
    right: bool = True
    help: str = ""


class Cell(NamedTuple):
    text: str
    problem: str = ""

    @property
    def shown(self) -> str:
        return f"!{self.text}" if self.problem else self.text


class Sheet:
    """Rows kept as a tuple at a path in the session. Each change is one undo step."""

    can_exclude = False
    can_insert = True

    def __init__(self, store: Store, path: Callable[[], KeyPath]) -> None:
        self.store, self.path = store, path

    def items(self) -> Sequence[Any]:
        return self.store.at(self.path())

    def keep(self, items: Sequence[Any]) -> None:
        self.store.put(self.path(), tuple(items))

    def blank(self) -> Any:
        raise NotImplementedError

    def columns(self) -> Sequence[Column]:
        raise NotImplementedError

    def row(self, row: int) -> Sequence[Cell]:
        raise NotImplementedError

    def written(self, item: Any, column: int, text: str, decimal: str | None) -> tuple[Any, str]:
        """The row with one cell changed, and what is wrong with the text if it was kept anyway."""
        raise NotImplementedError

    def count(self) -> int:
        return len(self.items())

    def mark(self, row: int) -> str:
        """One character beside the row's number; a marked row is dimmed."""
        return "x" if getattr(self.items()[row], "excluded", False) else " "

    def remark(self) -> str:
        """Added to the grid's title."""
        return ""

    def _stops_from(self, column: int) -> list[int]:
        later = list(enumerate(self.columns()))[column:]
        return [
            index for index, each in later if each.tab_stop or (index == column and each.editable)
        ]

    def takes(self, column: int, block: Cells) -> bool:
        """Whether pasted rows fit from this column on."""
        return max(map(len, block)) <= len(self._stops_from(column))

    def write(self, row: int, column: int, block: Cells, decimal: str | None) -> list[str]:
        """Put cells in from this place on, adding rows. Returns a message for each bad cell."""
        items, problems = list(self.items()), []
        columns, stops = self.columns(), self._stops_from(column)
        if row >= len(items) and not any(text.strip() for texts in block for text in texts):
            return []
        for at, texts in enumerate(block, row):
            if at == len(items):
                items.append(self.blank())
            for stop, text in zip(stops, texts, strict=False):
                items[at], problem = self.written(items[at], stop, text, decimal)
                if problem:
                    problems.append(f"Row {at + 1}, {columns[stop].title}: {problem}")
        self.keep(items)
        return problems

    def insert(self, row: int) -> None:
        items = self.items()
        self.keep([*items[:row], self.blank(), *items[row:]])

    def delete(self, row: int) -> None:
        items = self.items()
        self.keep([*items[:row], *items[row + 1 :]])

    def toggle_excluded(self, row: int) -> None:
        self.store.change((*self.path(), row), excluded=not self.items()[row].excluded)


class Derived(NamedTuple):
    """Columns that are worked out from the others, by the row's number."""

    titles: tuple[str, ...]
    texts: Callable[[int], Sequence[str]]


NOTHING_DERIVED = Derived((), lambda row: ())


class RecordSheet(Sheet):
    """`keys` come first. An `optional` key joins them once a row uses it, else it stands last."""

    def __init__(
        self,
        store: Store,
        path: Callable[[], KeyPath],
        kind: type[Record],
        keys: Sequence[str],
        optional: Sequence[str] = (),
        derived: Derived = NOTHING_DERIVED,
    ) -> None:
        super().__init__(store, path)
        self._kind, self._keys, self._optional, self._derived = kind, keys, optional, derived
        self._fields = fields_of(kind)
        self.can_exclude = "excluded" in self._fields
        self._laid_out_for: object = None
        self._layout: list[tuple[str, str]] = []

    def blank(self) -> Record:
        return self._kind()

    def _sources(self) -> list[tuple[str, str]]:
        """For each column, its kind (key, spare, derived or label) and its name."""
        items = self.items()
        if items is not self._laid_out_for:
            used = [
                key
                for key in self._optional
                if any(
                    getattr(item, key) != self._fields[key].default
                    or any(bad.key == key for bad in item.rejected)
                    for item in items
                )
            ]
            labels = dict.fromkeys(
                name for item in items for name, _ in getattr(item, "labels", ())
            )
            self._laid_out_for = items
            self._layout = [
                *(("key", key) for key in (*self._keys, *used)),
                *(("derived", title) for title in self._derived.titles),
                *(("label", name) for name in labels),
                *(("spare", key) for key in self._optional if key not in used),
            ]
        return self._layout

    def columns(self) -> Sequence[Column]:
        def column(source: str, name: str) -> Column:
            if source in ("derived", "label"):
                return Column(name, source == "label", False, source == "derived")
            field = self._fields[name]
            title, about = field.setting or (name.capitalize(), "")
            return Column(title, True, source == "key", field.shape.kind in (int, float), about)

        return [column(*each) for each in self._sources()]

    def row(self, row: int) -> Sequence[Cell]:
        record = self.items()[row]
        texts = {
            "derived": dict(zip(self._derived.titles, self._derived.texts(row), strict=False)),
            "label": dict(getattr(record, "labels", ())),
        }
        return [
            Cell(texts[source].get(name, "")) if source in texts else self._cell(record, name)
            for source, name in self._sources()
        ]

    @staticmethod
    def _cell(record: Record, key: str) -> Cell:
        text, problem = field_text(record, key)
        if key == "sigma_cm2" and text and getattr(record, "sigma_is_limit", False):
            text = f"<{text}"
        return Cell(text, problem)

    def written(self, item: Any, column: int, text: str, decimal: str | None) -> tuple[Any, str]:
        source, key = self._sources()[column]
        if source == "label":
            labels = {**dict(item.labels), key: text.strip()}
            return with_value(item, "labels", {k: v for k, v in labels.items() if v}), ""
        if key == "sigma_cm2":
            item = with_value(item, "sigma_is_limit", text.strip().startswith("<"))
            text = text.strip().removeprefix("<")
        try:
            value = typed_value(self._fields[key].shape, text, decimal)
        except InputError as error:
            item = with_value(item, key, None)
            rejected = sorted((*item.rejected, rejection(key, text.strip(), error.cause)))
            return replace(item, rejected=tuple(rejected)), error.cause
        item = with_value(item, key, value, keep_bad=True)
        return item, field_text(item, key)[1]
