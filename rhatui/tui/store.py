"""The session being edited: where the user is in it, and every state that it has been in."""

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from rhatui.errors import InputError
from rhatui.session.atlas import AtlasLocation
from rhatui.session.fields import KeyPath, fields_of, path_text, rejections, with_value
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part, Rules, Session
from rhatui.session.record import Record
from rhatui.session.see import Effect, LatchupPart

if TYPE_CHECKING:
    from rhatui.session.file import Loaded

# A part with one of these left blank has none: a blank one would spoil its verdict.
_OPTIONAL_TABLES = ("dose", "displacement", "burnout", "atlas")


class Cursor(NamedTuple):
    part: int = 0
    effect: int = 0
    phase: int = 0
    # The key of the mission that the screens show and edit.
    mission: str = "mission"


class Focus(NamedTuple):
    """All that a screen's results can depend on: the input of every background job."""

    part: Part
    effect: Effect
    typed_mission: Mission
    phase: Phase
    rules: Rules
    latchup_table: tuple[LatchupPart, ...]
    atlas_table: tuple[AtlasLocation, ...]

    @property
    def mission(self) -> Mission:
        return usable(self.typed_mission)


def place_words(focus: Focus) -> str:
    """The environment in a few words."""
    mission, phase = focus.typed_mission, focus.phase
    if len(mission.phases) > 1:
        return f"{len(mission.phases)} phases, {focus.part.shield or mission.shield}"
    if phase.ground_m is not None:
        return f"ground, {phase.ground_m:g} m"
    if phase.let_spectrum or phase.proton_spectrum:
        return "imported spectrum"
    return f"{phase.orbit} {phase.weather} {mission.shield_in(phase, focus.part.shield)}"


def usable(mission: Mission) -> Mission:
    """Refuses a mission with a bad value, whose default would give a number that looks right."""
    for path, bad in rejections(mission):
        if bad.key in fields_of(_inside(mission, path).__class__):
            raise InputError(bad.cause, key=path_text(("mission", *path, bad.key)))
    return mission


def _inside(value: Any, path: KeyPath) -> Any:
    """What `path` leads to, with a blank record standing in for one that is not there yet."""
    shape = None
    for step in path:
        if isinstance(step, int):
            assert shape is not None and shape.item is not None
            value = value[step] if step < len(value) else shape.item.kind()
        else:
            shape = fields_of(value.__class__)[step].shape
            value = getattr(value, step)
            if value is None and issubclass(shape.kind, Record):
                blank = not any(field.required for field in fields_of(shape.kind).values())
                value = shape.kind() if blank else None
    return value


def _replaced(root: Session, path: KeyPath, value: Any) -> Session:
    while path:
        path, step = path[:-1], path[-1]
        parent = _inside(root, path)
        if isinstance(step, int):
            value = (*parent[:step], value, *parent[step + 1 :])
        else:
            if step in _OPTIONAL_TABLES and value == type(value)():
                value = None
            value = with_value(parent, step, value)
    return value


class Store:
    def __init__(self) -> None:
        self.on_change: Callable[[], object] = lambda: None
        self._focused: tuple[Session, Cursor, Focus] | None = None
        self.start(Session())

    def start(self, session: Session, loaded: "Loaded | None" = None, name: str = "") -> None:
        """Begin on a session with no edits, from the file `loaded`, or to be saved as `name`."""
        self.session = self._clean = session
        self.loaded, self.name = loaded, name
        self.cursor = Cursor()
        self._undo: list[tuple[Session, Cursor]] = []
        self._redo: list[tuple[Session, Cursor]] = []
        self._sweep: Hashable = None
        self.on_change()

    def mark_saved(self, loaded: "Loaded", session: Session) -> None:
        self.loaded, self._clean = loaded, session
        self.on_change()

    @property
    def unsaved(self) -> bool:
        return self.session != self._clean

    @property
    def part_path(self) -> KeyPath:
        return ("parts", self.cursor.part)

    @property
    def effect_path(self) -> KeyPath:
        return (*self.part_path, "effects", self.cursor.effect)

    @property
    def mission_path(self) -> KeyPath:
        return (self.cursor.mission,)

    @property
    def phase_path(self) -> KeyPath:
        return (*self.mission_path, "phases", self.cursor.phase)

    def at(self, path: KeyPath) -> Any:
        return _inside(self.session, path)

    @property
    def focus(self) -> Focus:
        """Asked for many times in a frame, so it is kept until the session or cursor changes."""
        if not (
            self._focused and self._focused[0] is self.session and self._focused[1] == self.cursor
        ):
            self._focused = (self.session, self.cursor, self._new_focus())
        return self._focused[2]

    def _new_focus(self) -> Focus:
        paths = (self.part_path, self.effect_path, self.mission_path, self.phase_path)
        part, effect, mission, phase = map(self.at, paths)
        session = self.session
        tables = (session.latchup_table, session.atlas_table)
        return Focus(part, effect, mission, phase, session.rules, *tables)

    def move(self, **places: Any) -> None:
        """Set fields of the cursor; each stays inside what the session has."""

        def within(index: int, path: KeyPath) -> int:
            return max(min(index, len(self.at(path)) - 1), 0)

        wanted = self.cursor._replace(**places)
        mission = wanted.mission if self.session.other_mission else "mission"
        part = within(wanted.part, ("parts",))
        effect = within(wanted.effect, ("parts", part, "effects"))
        self.cursor = Cursor(part, effect, within(wanted.phase, (mission, "phases")), mission)

    def put(self, path: KeyPath, value: Any, sweep: Hashable = None) -> None:
        """One undo step; edits in a row with the same `sweep` share theirs."""
        session = _replaced(self.session, path, value)
        if session == self.session:
            return
        if sweep is None or sweep != self._sweep:
            self._undo.append((self.session, self.cursor))
        self._sweep = sweep
        self._redo.clear()
        self._become(session, self.cursor)

    def change(self, path: KeyPath, sweep: Hashable = None, /, **values: Any) -> None:
        """Set keys of the record at `path`; None restores a default. A bad value raises."""
        record = before = self.at(path)
        for key, value in values.items():
            record = with_value(record, key, value)
        if record != before:
            self.put(path, record, sweep)

    def end_sweep(self) -> None:
        self._sweep = None

    def _become(self, session: Session, cursor: Cursor) -> None:
        self.session, self.cursor = session, cursor
        self.move()
        self.on_change()

    def undo(self) -> bool:
        return self._travel(self._undo, self._redo)

    def redo(self) -> bool:
        return self._travel(self._redo, self._undo)

    def _travel(self, to: list[tuple[Session, Cursor]], back: list[tuple[Session, Cursor]]) -> bool:
        if not to:
            return False
        back.append((self.session, self.cursor))
        self._sweep = None
        self._become(*to.pop())
        return True
