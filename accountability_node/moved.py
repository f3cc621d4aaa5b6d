"""Modules that a release had under another name. Importing the old name still works."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_ROOT = "accountability_node."


def _into(folder: str, old_folder: str, names: str) -> dict[str, tuple[str, ...]]:
    return {old_folder + name: (f"{folder}.{name}",) for name in names.split()}


MOVED: dict[str, tuple[str, ...]] = {
    **_into("node", "", "shared_roster store upkeep"),
    **_into("node", "link.", "peers"),
    **_into("link.mqtt", "link.", "access certificates connection discovery feed inbox tls"),
    **_into("link.mqtt", "link.", "embedded embedded_connection"),
    **_into("incident.events", "incident.", "spans"),
    **_into("incident.state", "incident.", "standing status"),
    **_into("incident.rules", "incident.", "archive equipment_alerts leaving"),
    **_into("incident.rules", "incident.", "profile roll_calls scene taps"),
    **_into("incident.views", "incident.", "replay rig_view"),
    "incident.commands.incident": ("incident.commands.whole_incident", "incident.commands.units"),
    "link.mqtt": ("link.mqtt.link",),
    "incident.event": ("incident.events.envelope", "incident.events.ids"),
    "incident.ledger": ("incident.state.ledger", "incident.state.shelf"),
    "incident.timeline": ("incident.state.timeline", "incident.state.clocks"),
    "incident.duties": (
        "incident.rules.duties",
        "incident.rules.lapsing",
        "incident.rules.rejoining",
        "incident.rules.twins",
        "incident.rules.evacuations",
    ),
    "incident.emergencies": ("incident.rules.emergencies", "incident.rules.evacuations"),
    "incident.happenings": ("incident.events",),
    "incident.mutual_aid": ("incident.events.mutual_aid", "incident.events.ids"),
    "incident.lifecycle": ("incident.state.lifecycle", "incident.events.ids"),
    "incident.crews": ("incident.rules.crews", "incident.events.ids"),
    "incident.due": ("incident.rules.due", "incident.events"),
    "incident.alerts": (
        "incident.rules.alerts",
        "incident.rules.alert_kinds",
        "incident.rules.air",
        "incident.rules.cover",
        "incident.rules.profile.cover",
        "incident.events",
    ),
    "incident.board": ("incident.views.board", "incident.rules.overview"),
    "incident.board_emergencies": ("incident.views.panels", "incident.views.board"),
    "incident.narration": ("incident.views.narration", "incident.events"),
}
"""Each old name, with the modules that now hold what it held."""

_UNPATCHED: dict[tuple[ModuleType, str], object] = {}


class _Moved(ModuleType):
    """Reads a name from its new home, and writes it there, so that patching a constant still takes effect."""

    def _homes(self) -> list[ModuleType]:
        return [import_module(_ROOT + new) for new in MOVED[self.__name__.removeprefix(_ROOT)]]

    def _home_of(self, name: str) -> ModuleType | None:
        homes = () if name.startswith("__") else self._homes()
        return next((home for home in homes if hasattr(home, name)), None)

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [each for home in self._homes() for each in vars(home) if not each.startswith("_")]
        if home := self._home_of(name):
            return getattr(home, name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if not isinstance(value, ModuleType) and (home := self._home_of(name)):
            _UNPATCHED.setdefault((home, name), getattr(home, name))
            setattr(home, name, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """`mock.patch` and its like end by deleting a name that they did not find in this module itself."""
        if (home := self._home_of(name)) and (home, name) in _UNPATCHED:
            setattr(home, name, _UNPATCHED.pop((home, name)))
        else:
            super().__delattr__(name)


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        moved = name.startswith(_ROOT) and name.removeprefix(_ROOT) in MOVED
        return ModuleSpec(name, self) if moved else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Moved(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def serve_old_names() -> None:
    """The finder comes last, so it answers only for names that have no file."""
    sys.meta_path.append(_Finder())


def keep_old_names(package: str) -> None:
    """For a module that has become a package."""
    sys.modules[package].__class__ = _Moved
