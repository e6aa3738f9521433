"""The eight screens. Each module's `build(desk)` makes one, and is imported only when needed."""

import importlib
import threading
from types import ModuleType

SCREENS = ("Parts", "Data", "Fit", "Environment", "Rate", "Dose", "Burnout", "ATLAS")

# Two threads that enter numpy's circular imports from different ends can spoil them.
_IMPORTING = threading.RLock()


def load_all() -> dict[str, ModuleType]:
    """The screens' modules and all that they need, numpy included."""
    with _IMPORTING:
        importlib.import_module("rhatui.figures.terminal")
        return {name: importlib.import_module(f"{__name__}.{name.lower()}") for name in SCREENS}
