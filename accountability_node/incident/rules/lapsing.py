"""Incidents that close by themselves."""

from accountability_node.incident import events as h
from accountability_node.incident.rules.leaving import close, obstacles_to_closing, tidied, unattended
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.scene import Scene

LAPSE_S = 3600
"""The default of the profile's `quiet_min`, in seconds."""
KEPT_OPEN = 5


def lapse(scene: Scene) -> list[h.Happening]:
    """A small call that everyone left and no officer ran closes by itself."""
    return tidied(scene, close(scene)) if _is_spent(scene) and unattended(scene) else []


def close_forgotten(outlook: Outlook) -> list[h.Happening]:
    """An officer's incident that has nobody on it waits to be closed, until too many others have followed."""
    spent = sorted(filter(_is_spent, outlook.open), key=lambda scene: scene.presence.active_at)
    if len(spent) <= KEPT_OPEN:
        return []
    return tidied(spent[0], close(spent[0], ["Nobody closed it.", *obstacles_to_closing(spent[0])]))


def _is_spent(scene: Scene) -> bool:
    presence = scene.presence
    if not presence.over or scene.people or scene.missing or scene.maydays:
        return False
    # A rig with no clock that has only just arrived seems, until it has anchored, to have come days ago.
    return all(map(presence.knows_when, filter(None, map(presence.last_word_of, scene.units))))
