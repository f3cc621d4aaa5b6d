"""Taking a merge back: which merges say the same, and what then goes its own way."""

from collections.abc import Set
from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules.roll_calls import finished_calls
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


def shared_roll_calls(scene: Scene, merge: Merge, going: Set[str]) -> list[h.Happening]:
    """An open roll call goes on in both halves. Each asks for its own people, in the time that is left."""
    part, happenings = parted(scene, merge), list[h.Happening]()
    kept, absorbed = merge.body.incident, merge.body.absorbed
    for call in scene.calls:
        leaves = call.started.body.incident in part
        theirs = tuple(sorted(person for person in call.deadlines if (person in going) != leaves))
        if owing := [call.deadlines[person] for person in theirs if person in call.unaccounted]:
            left_s = min(max(1.0, min(owing) - scene.now), call.started.body.limit_s)
            other = kept if leaves else absorbed
            happenings.append(replace(call.started.body, incident=other, people=theirs, limit_s=left_s))
        # Answers and endings were filed under the incident that was kept.
        answered = tuple(sorted(going & call.deadlines.keys() - set(call.unaccounted)))
        if answered and (owing or leaves):
            happenings.append(h.RollCallAnswered(incident=absorbed, calls=(call.id,), people=answered))
        wrong = (each.body for each in call.mismatches.values() if going & set(each.body.doubted))
        happenings += (replace(each, incident=absorbed, calls=(call.id,)) for each in wrong)
    for start, end in finished_calls(scene.ledger, scene.incident):
        if start.body.incident in part and end.body.incident not in part:
            happenings.append(replace(end.body, incident=absorbed))
    return happenings


def shared_maydays(scene: Scene, merge: Merge) -> list[h.Happening]:
    """One that came while they were merged, and that names nobody yet, could be of either half."""
    part = parted(scene, merge)
    nameless = (each for each in scene.maydays if not each.people and each.declared.rank > merge.rank)
    return [
        h.MaydayDeclared(
            incident=merge.body.incident if each.declared.body.incident in part else merge.body.absorbed,
            mayday=each.id,
            place=each.place,
        )
        for each in nameless
    ]
