"""What changed between two boards, small enough to send at every tap. `static/js/link.js` applies it."""

from collections.abc import Mapping
from typing import Any

Json = dict[str, Any]

KEYED = ("people", "crews", "places", "units", "alerts", "log")
"""The lists whose rows have an `id`."""


def difference(old: Mapping[str, Any], new: Mapping[str, Any]) -> Json:
    """`set` replaces fields. In `lists`, `rows` replace rows by id, and `order` is given when it changed."""
    fields, lists = {"now": new["now"]}, {}
    for name, value in new.items():
        if value == old.get(name):
            continue
        if name in KEYED and (change := _changed_rows(old[name], value, unique=name in ("people", "crews"))):
            lists[name] = change
        else:
            fields[name] = value
    return {"set": fields, "lists": lists}


def _changed_rows(old: list[Json], new: list[Json], unique: bool) -> Json | None:
    """None if two rows share an id. A drawing reuses most rows, and those need not be read at all."""
    if unique and len(old) == len(new):
        redrawn = [(was, row) for was, row in zip(old, new, strict=True) if was is not row]
        if all(was["id"] == row["id"] for was, row in redrawn):
            return {"rows": [row for was, row in redrawn if row != was]}
    before, order = {row["id"]: row for row in old}, [row["id"] for row in new]
    if len(set(order)) < len(order) or len(before) < len(old):
        return None
    change: Json = {
        "rows": [row for row in new if row is not (same := before.get(row["id"])) and row != same]
    }
    return change if order == list(before) else change | {"order": order}
