"""What a node does unasked for a rig or a person that is on no incident, and should be."""

from collections.abc import Callable
from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules.crews import entry_boards, role_holders
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.turnouts import (
    Rig,
    arrival,
    attach,
    give_own_incident,
    in_doubt,
    reattached,
)
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.standing import move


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
