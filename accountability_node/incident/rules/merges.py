"""Taking a merge back: which merges say the same, and what then goes its own way."""

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules.scene import Scene

Merge = Event[h.IncidentsMerged]


def _pair(merge: Merge) -> set[str | None]:
    return {merge.body.incident, merge.body.absorbed}


def undoings(scene: Scene, merge: Merge, incident: str | None) -> list[h.Undone]:
    """Two nodes may each have merged the same twins, so every merge of that pair is undone."""
    same = (each for each in scene.of(h.IncidentsMerged) if _pair(each) == _pair(merge))
    return [h.Undone(incident=incident, corrects=each.id) for each in same]


def parted(scene: Scene, merge: Merge) -> set[str | None]:
    """The incident that a merge absorbed, and all that other merges tie to it."""
    others = [pair for pair in map(_pair, scene.of(h.IncidentsMerged)) if pair != _pair(merge)]
    part: set[str | None] = {merge.body.absorbed}
    while tied := [pair for pair in others if len(pair & part) == 1]:
        part.update(*tied)
    return part
