"""Which part and effect the screens are about, and the keys in them that cannot be used."""

from functools import partial

from rhatui.errors import InputError
from rhatui.report.blocks import Paragraph
from rhatui.session.fields import KeyPath, path_text, rejections
from rhatui.session.model import Part
from rhatui.session.see import Effect
from rhatui.tui.desk import Desk
from rhatui.tui.store import Store
from rhatui.tui.widgets.dialogs import Item, Menu, Prompt


def unused_name(name: str, taken: list[str]) -> str:
    """`name`, or the first of `name 2`, `name 3`… that is free."""
    used = set(taken)
    names = (name if number == 1 else f"{name} {number}" for number in range(1, len(used) + 2))
    return next(each for each in names if each not in used)


def append_part(store: Store, part: Part) -> None:
    count = len(store.session.parts)
    store.put(("parts", count), part)
    store.move(part=count, effect=0)


def append_effect(store: Store, effect: Effect) -> None:
    count = len(store.focus.part.effects)
    store.put((*store.part_path, "effects", count), effect)
    store.move(effect=count)


def add_part(desk: Desk) -> None:
    name = unused_name("Part", [part.name for part in desk.store.session.parts])
    prompt = Prompt(
        desk,
        "Name of the new part",
        lambda text: append_part(desk.store, Part(name=text or name)),
        name,
    )
    desk.open(prompt)


def add_effect(desk: Desk) -> None:
    store = desk.store
    name = unused_name("SEU", [effect.name for effect in store.focus.part.effects])
    title = f"Name of the new effect of {store.focus.part.name}"
    desk.open(
        Prompt(desk, title, lambda text: append_effect(store, Effect(name=text or name)), name)
    )


def delete_effect(desk: Desk) -> None:
    store = desk.store
    effects, at = store.focus.part.effects, store.cursor.effect
    if not effects:
        raise InputError("This part has no effect to delete.")
    store.change(store.part_path, effects=effects[:at] + effects[at + 1 :])
    desk.say(f"Deleted {effects[at].name}. ^Z brings it back.")


def choose_part(desk: Desk) -> None:
    store = desk.store
    places = [
        (number, at, f"{part.name} / {effect.name}" if effect else part.name, part.part_number)
        for number, part in enumerate(store.session.parts)
        for at, effect in enumerate(part.effects or (None,))
    ]
    items = [
        Item(label, partial(store.move, part=number, effect=at), detail)
        for number, at, label, detail in places
    ]
    items += [
        Item("+ New part", partial(add_part, desk)),
        Item(f"+ New effect of {store.focus.part.name}", partial(add_effect, desk)),
    ]
    here = [place[:2] == store.cursor[:2] for place in places]
    start = here.index(True) if any(here) else 0
    desk.open(Menu(desk, "Part and effect", items, search=True, start=start))


def review_unusable(desk: Desk) -> None:
    store = desk.store

    def remove(path: KeyPath, key: str) -> None:
        store.change(path, **{key: None})
        desk.say(f"Removed {path_text((*path, key))}. ^Z brings it back.")

    items = [
        Item(path_text((*path, bad.key)), partial(remove, path, bad.key), bad.cause)
        for path, bad in rejections(store.session)
    ]
    if not items:
        desk.say("Every key in the session is known, and every value usable.")
        return
    about = Paragraph(
        "These are kept as they came, and stop their part from passing. Correct one in its field "
        "or in the file, or choose it here to remove it."
    )
    desk.open(Menu(desk, "Unusable keys", items, [about], search=True))
