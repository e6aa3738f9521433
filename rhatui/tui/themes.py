"""Themes from their files: the shipped ones, then the user's own."""

import tomllib
from collections.abc import Mapping
from pathlib import Path

from platformdirs import user_config_path
from rich.style import Style
from textual.color import Color, ColorParseError
from textual.theme import Theme

from rhatui.errors import InputError, suggestion
from rhatui.resources import shipped

_COLOURS = (
    *("primary", "secondary", "accent", "warning", "error", "success"),
    *("foreground", "background", "surface", "panel"),
)
_VARIABLES = ("dim", *(f"plot-{number}" for number in range(1, 7)))
# Textual's own widgets need these from a theme that keeps the terminal's colours.
_ANSI_VARIABLES = {"ansi-background": "ansi_black", "ansi-foreground": "ansi_white"}


class Inks(dict[str, Style]):
    """Styles by name. Names joined by spaces are combined, and an unknown one is no style."""

    def __init__(self, colours: Mapping[str, str]) -> None:
        def ink(name: str, **attributes: bool) -> Style:
            colour = Color.parse(colours[name]).rich_color if name in colours else None
            return Style(color=colour, **attributes)  # type: ignore[arg-type]

        super().__init__({name: ink(name) for name in ("warning", "success", *_VARIABLES)})
        self.update(
            heading=ink("primary", bold=True),
            error=ink("error", bold=True),
            bold=Style(bold=True),
            cursor=Style(reverse=True),
            resting=Style(underline=True, bold=True),
            editing=Style(underline=True),
        )

    def __missing__(self, names: str) -> Style:
        self[names] = Style.chain(Style(), *(self.get(name, Style()) for name in names.split()))
        return self[names]


def inks_of(theme: Theme) -> Inks:
    return Inks({name: getattr(theme, name) for name in _COLOURS} | theme.variables)


def _theme(path: Path, base: Theme | None) -> Theme:
    """What the file leaves out comes from `base`."""
    values = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    flags = {name: bool(values.pop(name, name == "dark")) for name in ("dark", "ansi")}
    variables = dict(values.pop("variables", {}))
    for table, known in ((values, _COLOURS), (variables, _VARIABLES)):
        for name, colour in table.items():
            if name not in known:
                raise InputError(f"unknown key{suggestion(name, known)}", key=name)
            try:
                Color.parse(str(colour))
            except ColorParseError:
                raise InputError(
                    f"{colour!r} is not a colour such as '#5fafff'", key=name
                ) from None
    if base:
        values = {name: getattr(base, name) for name in _COLOURS} | values
        variables = base.variables | variables
    variables |= _ANSI_VARIABLES
    return Theme(path.stem, variables=variables, dark=flags["dark"], ansi=flags["ansi"], **values)


def user_folder() -> Path:
    return user_config_path("rhatui")


def load_themes() -> tuple[dict[str, Theme], list[str]]:
    """The themes by name, and a message for each file that could not be used."""
    themes = {path.stem: _theme(path, None) for path in sorted(shipped("themes").glob("*.toml"))}
    bases, problems = dict(themes), []
    for path in sorted((user_folder() / "themes").glob("*.toml")):
        try:
            themes[path.stem] = _theme(path, bases.get(path.stem, bases["dark"]))
        except (OSError, ValueError, TypeError) as error:
            problems.append(f"The theme {path} is left out: {error}.")
    return themes, problems


def remembered_theme() -> str:
    try:
        return (user_folder() / "theme").read_text(encoding="utf-8").strip()
    except (OSError, ValueError):
        return ""


def remember_theme(name: str) -> None:
    """On a read-only home the choice lasts for this run."""
    try:
        user_folder().mkdir(parents=True, exist_ok=True)
        (user_folder() / "theme").write_text(name, encoding="utf-8")
    except OSError:
        return
