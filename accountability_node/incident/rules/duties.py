"""What a node records without being asked. Each is harmless if two nodes do it at once."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules.crews import entry_boards, role_holders
from accountability_node.incident.rules.leaving import close, obstacles_to_closing, tidied, unattended
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.presence import Presence
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.taps import Owner
from accountability_node.incident.rules.turnouts import (
    Rig,
    arrival,
    attach,
    give_own_incident,
    in_doubt,
    reattached,
)
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.standing import move
from accountability_node.incident.state.status import NodeStatus

LAPSE_S = 3600
"""The default of the profile's `quiet_min`, in seconds."""
KEPT_OPEN = 5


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


def settle_waiting(outlook: Outlook, new_id: Callable[[], str]) -> list[h.Happening]:
    """A rig that went home while it waited for an officer's choice must not wait on every later board."""
    ledger, happenings = outlook.ledger, []
    for unit, joins in sorted(ledger.joins().items()):
        if ledger.unit_incident(unit) is None:
            signs = [*joins, *(each for each in ledger.activity(None).latest if each.node == unit)]
            among = filter(None, (ledger.incident(each) for join in joins for each in join.body.among))
            awaited = any(each.open and outlook.scene(each).presence.under_way for each in among)
            if not awaited and outlook.now - max(map(ledger.time, signs)) >= outlook.profile.quiet_s:
                happenings += give_own_incident(outlook, unit, new_id, tidying=True)
    return happenings


def put_back_stayers(scene: Scene) -> list[h.Happening]:
    """A rig that left without the latest news has cleared people whom an officer had given other work."""
    ledger = scene.ledger
    left = {
        each.body.unit: each for each in scene.of(h.UnitReleased) if not (each.body.by or each.body.moved_on)
    }
    if not left:
        return []
    work: dict[str, tuple[AnyEvent, str | None]] = {}
    for change in scene.of(h.CrewChanged):
        work |= dict.fromkeys(map(ledger.resolve, change.body.people), (change, change.body.crew))
    holders = set(role_holders(ledger, scene.incident).values())
    for role in scene.of(h.RoleAssigned):
        if role.body.person and (holder := ledger.resolve(role.body.person)) in holders:
            work[holder] = (role, None)
    happenings: list[h.Happening] = []
    for person, (order, crew) in sorted(work.items()):
        standing = None if person in scene.people else ledger.standing(person)
        release = left.get(standing.unit or "") if standing else None
        if standing is None or release is None or ledger.time(order) > ledger.time(release):
            continue
        cleared_by_it = (standing.event.run, standing.event.mono) == (release.run, release.mono)
        rode_off = (
            standing.zone == "cold" and standing.at.incident is None and standing.event.rank < order.rank
        )
        if (cleared_by_it or rode_off) and (crew is None or (crew in scene.crews and crew != standing.unit)):
            before = ledger.events.get(standing.at.after[0]) if cleared_by_it and standing.at.after else None
            stay = (
                (getattr(before.body, "since_scene", None) or before.id) if before else standing.since_scene
            )
            unit = ids.rig_of(crew) if crew else None
            happenings.append(
                move(
                    h.Placed,
                    person,
                    standing,
                    "cold",
                    incident=scene.incident.id,
                    unit=unit,
                    since_scene=stay,
                )
            )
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


def rejoin(ledger: Ledger, rig: Rig, outlook: Outlook | None = None) -> list[h.Happening]:
    """A rig whose people are at work belongs on a scene, even if it was released or its incident closed."""
    if at := ledger.unit_incident(rig.node):
        # An officer who took a check-in reader onto the incident did not know it for one.
        unmarked = rig.check_in and rig.node not in entry_boards(ledger) and ledger.turnout(rig.node)
        return [replace(reattached(ledger, unmarked, at.id), check_in=True, tidying=True)] if unmarked else []
    outlook = outlook or Outlook.by_the_record(ledger, rig.profile)
    if turnout := ledger.turnout(rig.node):
        among = {ledger.incident(each) for join in turnout.joins for each in join.body.among}
        left = [scene for scene in outlook.live if scene.incident in among]
        if len(left) > 1 or in_doubt(outlook, rig.node):
            return []
        if left and len(among) == 1:
            return [reattached(ledger, turnout, left[0].incident.id)]
        return [] if left else give_own_incident(outlook, rig.node, rig.new_id)
    last_here = (each for each in ledger.standings().values() if each.unit == each.event.node == rig.node)
    own = (each for each in last_here if any(at.zone != "off" for at in ledger.accounts(each).values()))
    for standing in sorted(own, key=lambda standing: standing.person):
        # A Cold tap that was only seen was meant to tag out, so it holds no released rig to its call.
        stays = rig.profile.tag_in == "on_arrival" and standing.event.kind != h.Seen.kind
        if standing.zone == "hot" or (standing.zone == "cold" and stays):
            incident = ledger.scene_of(standing)
            if incident and outlook.scene(incident).presence.gone_since(standing) is None:
                return list(attach(outlook, rig, incident.id).happenings)
            if incident is None and outlook.now - ledger.time(standing.event) < rig.profile.quiet_s:
                return list(arrival(outlook, rig).happenings)
    return []
