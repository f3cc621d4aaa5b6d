"""What a node records without being asked. Each is harmless if two nodes do it at once."""

from collections.abc import Callable, Mapping

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules.presence import Presence
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.taps import Owner
from accountability_node.incident.state.ledger import Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.standing import move
from accountability_node.incident.state.status import NodeStatus


def presume_missing(scene: Scene, begun_by: str | None = None) -> list[h.Happening]:
    """The board shows them at once. The event keeps them there when a late count comes in.

    Unasked, a node does this only for its own roll calls: it may be cut off from the answers to another's.
    """
    own = {call.id for call in scene.calls if begun_by in (None, call.started.node)}
    return [
        h.ReportedMissing(incident=scene.incident.id, source=call, people=tuple(people), cause="no_answer")
        for call, people in scene.unanswered.items()
        if call in own
    ]


def finish_roll_calls(scene: Scene) -> list[h.Happening]:
    return [
        h.RollCallEnded(
            incident=scene.incident.id, call=call.id, result="complete", people=tuple(sorted(call.deadlines))
        )
        for call in scene.calls
        if not call.unaccounted
    ]


def logged_silent(ledger: Ledger, incident: Incident | None) -> set[str]:
    return set(Presence(ledger, incident, 0, 0, None).silences) if incident else set()


def log_silence(scene: Scene, nodes: Mapping[str, NodeStatus]) -> list[h.Happening]:
    silent, incident = logged_silent(scene.ledger, scene.incident), scene.incident.id
    happenings: list[h.Happening] = []
    for unit in scene.units if scene.presence.under_way else ():
        status = nodes.get(unit)
        if status and status.up and unit in silent:
            happenings.append(h.UnitHeard(incident=incident, unit=unit))
        elif not (status and status.up) and unit not in silent:
            ago = scene.now - status.silent_since if status and status.silent_since else 0
            happenings.append(h.UnitSilent(incident=incident, unit=unit, ago=round(ago, 1)))
    return happenings


def heed_old_rigs(scene: Scene) -> list[h.Happening]:
    """A rig of release 1.0 only notes the Hot tap of someone whom it wrongly believes to be inside."""
    ledger, happenings = scene.ledger, {}
    for seen in scene.of(h.Seen):
        if (
            seen.body.reader == "hot"
            and not seen.body.places
            and scene.now - ledger.time(seen) < scene.profile.quiet_s
        ):
            standing = scene.standing(seen.body.person)
            if standing and standing.zone != "hot" and ledger.time(standing.event) < ledger.time(seen):
                happenings[standing.person] = move(
                    h.Placed, standing.person, standing, "hot", incident=scene.incident.id
                )
    return list(happenings.values())


def name_known_tags(
    ledger: Ledger, in_roster: Callable[[str], Owner | None], unit: str | None
) -> list[h.Happening]:
    """A rig names those on itself, and those that another department's roster could not."""
    happenings: list[h.Happening] = []
    for standing in ledger.unidentified():
        person = standing.person
        if not (unit in (None, standing.unit) or not ids.is_own(standing.event.node)):
            continue
        if (owner := in_roster(ids.uid(person))) and owner.who:
            scene = ledger.scene_of(standing)
            incident = scene.id if scene else None
            happenings.append(
                h.TagNamed(incident=incident, tag=ids.uid(person), person=owner.person, who=owner.who)
            )
    return happenings
