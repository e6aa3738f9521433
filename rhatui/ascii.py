"""Plain ASCII for terminals that have nothing else."""

import os
import re
import unicodedata
from typing import TextIO

_PLAIN_TERMINALS = ("vt", "linux", "dumb", "ansi")
_SPELLINGS = str.maketrans(
    {
        "σ": "sigma",
        "χ": "chi",
        "δ": "delta",
        "ζ": "zeta",
        "Φ": "Phi",
        "Σ": "Sum",
        "λ": "lambda",
        "π": "pi",
        "α": "alpha",
        "β": "beta",
        "ω": "omega",
        "θ": "theta",
        "µ": "u",
        "μ": "u",
        "°": "deg",
        "×": "x",
        "·": ".",
        "±": "+-",
        "≤": "<=",
        "≥": ">=",
        "≈": "~",
        "√": "sqrt",
        "∞": "inf",
        "−": "-",
        "⁻": "-",
        "–": "-",
        "—": "-",
        "…": "...",
        "→": "->",
        "←": "<-",
        "↑": "^",
        "↓": "v",
        "’": "'",
        "‘": "'",
        "“": '"',
        "”": '"',
    }
)


def to_ascii(text: str) -> str:
    """`σ ≤ 1 cm²` as `sigma <= 1 cm2`. What has no spelling becomes `?`."""
    if text.isascii():
        return text
    spelt = unicodedata.normalize("NFKD", text.translate(_SPELLINGS))
    return re.sub("[\u0300-\u036f]", "", spelt).encode("ascii", "replace").decode()


def needs_ascii(stream: TextIO) -> bool:
    """Whether the locale, the terminal or RHATUI_ASCII rule out anything beyond ASCII."""
    if os.environ.get("RHATUI_ASCII"):
        return os.environ["RHATUI_ASCII"] != "0"
    if not (stream.encoding or "utf-8").lower().startswith("utf"):
        return True
    if stream.isatty() and os.environ.get("TERM", "").startswith(_PLAIN_TERMINALS):
        return True
    variables = [os.environ.get(name) for name in ("LC_ALL", "LC_CTYPE", "LANG")]
    # Python itself sets LC_CTYPE to this when it starts in the C locale.
    if variables[1] == "C.UTF-8":
        variables[1] = None
    locale = next(filter(None, variables), "UTF-8")
    return "utf" not in locale.lower()
