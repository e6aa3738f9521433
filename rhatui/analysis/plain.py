"""A result as plain values: what `--json` prints, and what the library returns."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from rhatui.errors import Notice, unique


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def plain_result(figures: Mapping[str, Any], *warnings: Iterable[Notice]) -> dict[str, Any]:
    """Strict JSON values: None stands for what is not finite."""
    return _plain({**figures, "warnings": [notice._asdict() for notice in unique(*warnings)]})
