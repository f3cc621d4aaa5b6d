"""What one board has to show, of all the incidents and nodes that its node knows."""

from collections.abc import Iterator
from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules.alert_kinds import RANK, Alert, AlertKind
from accountability_node.incident.rules.alerts import scene_alerts, tag_alerts
from accountability_node.incident.rules.equipment_alerts import clock_alerts, node_alerts, record_alerts
from accountability_node.incident.rules.muster import People
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.scene import Scene, unassigned
from accountability_node.incident.rules.strays import maybe_still_hot, nearby, rigs_in_question
from accountability_node.incident.state.ledger import Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.standing import Standing
from accountability_node.incident.state.status import Health, Heard, NodeStatus


def default_incident(ledger: Ledger, node: str = "") -> Incident | None:
    """What a board shows when it is asked for none, as far as the events alone can tell."""
    outlook = Outlook.by_the_record(ledger)
    scene = outlook.scene_of_unit(node) or outlook.shown
    return scene.incident if scene else None


def riders(ledger: Ledger) -> dict[str, Standing]:
    """People tagged onto one of the department's rigs that is on no scene."""
    nowhere = ledger.present(None).items()
    return {person: s for person, s in nowhere if s.zone == "cold" and s.unit and ids.is_own(s.unit)}


def people_shown(outlook: Outlook, scene: Scene) -> dict[str, Standing]:
    return scene.people | others_shown(outlook, scene)


def others_shown(outlook: Outlook, scene: Scene) -> dict[str, Standing]:
    """Those on a board by any account but its incident's. With no incident, they are the riding lists."""
    owing = {*scene.missing, *scene.unaccounted, *scene.uncleared} - scene.people.keys()
    # A closing of another incident may have ended the only stay that someone had.
    standings = (scene.standing(person) or scene.ledger.standing(person) for person in sorted(owing))
    people = {each.person: each for each in standings if each}
    riding = {} if scene.incident.ids else riders(scene.ledger)
    return people | riding | nearby(outlook, scene)


def _rigs_of(_: Scene, people: People) -> set[str]:
    return {each.unit for each in people.values() if each.unit}


def _rigs_awaited(scene: Scene, people: People) -> set[str]:
    """A rig that went home from a call which nobody closed is not missed."""
    here = {p: each for p, each in people.items() if p not in scene.left_over or scene.presence.unsure}
    return _rigs_of(scene, here)


def all_alerts(scene: Scene, heard: Heard, outlook: Outlook | None = None) -> list[Alert]:
    ledger = scene.ledger
    outlook = outlook or Outlook(ledger, scene.profile, scene.now, heard)
    waiting, others = unassigned(ledger), nearby(outlook, scene)
    alerts = [*scene_alerts(scene, others), *tag_alerts(scene, waiting.values())]
    alerts += [*_other_incidents(outlook, scene), *clock_alerts(ledger, heard.nodes.values())]
    alerts += record_alerts(ledger, scene.now, heard.bad_messages)
    if heard.no_broker_since is not None:
        text = "This board cannot reach its broker: no tap comes in, and no order goes out."
        alerts.append(Alert(AlertKind.NO_BROKER, f"{heard.no_broker_since:.0f}", text))
    for unit in (unit for unit, incident in ledger.unit_incidents().items() if incident is None):
        text = f"{scene.unit_title(unit)} is on a scene, but on no incident. Take it if it is yours."
        alerts.append(Alert(AlertKind.UNASSIGNED, ledger.joins()[unit][-1].id, text, unit=unit))
    for person, standing in waiting.items():
        if standing.unit not in ledger.joins():
            alerts.append(
                Alert(
                    AlertKind.UNASSIGNED,
                    standing.event.id,
                    f"{ledger.name(person)} is Hot on no incident",
                    (person,),
                )
            )
    needed = set(() if scene.presence.over else scene.units).union(*scene.by_group(_rigs_awaited, others))
    episodes = {event.body.unit: event.id for event in scene.of(h.UnitHeard)}
    for status in nodes_shown(scene, others, heard):
        alerts += node_alerts(status, status.id in needed, episodes.get(status.id, "first"))
    return sorted(alerts, key=_gravity)


def _gravity(alert: Alert) -> tuple[float, str, str]:
    """A grave alert of a lesser kind comes straight after those who are known to be missing."""
    return RANK[AlertKind.MISSING] + 0.5 if alert.grave else RANK[alert.kind], alert.text, alert.key


def _other_incidents(outlook: Outlook, scene: Scene) -> Iterator[Alert]:
    for unit, there in rigs_in_question(outlook, scene).items():
        heard = "is in range" if outlook.hears(unit, there) else "was in range"
        text = f"{scene.unit_title(unit)} {heard}, but on {there.details.name}. Is it here?"
        joined = outlook.ledger.joins()[unit][-1].id
        yield Alert(AlertKind.UNASSIGNED, joined, text, unit=unit, incident=there.incident.id)
    others = (each for each in outlook.open if each.incident != scene.incident)
    old = [e for e in others if e.deserted or (not e.presence.under_way and (e.people or e.missing))]
    if old := old + ([scene] if scene.presence.under_way and scene.left_over else []):
        yield _left_over(scene, old, _interrupted(outlook, scene, old))


def _interrupted(outlook: Outlook, scene: Scene, old: list[Scene]) -> list[Scene]:
    """Emergencies that may be of this fire: only a restart of unknown length parts it from them."""
    listed = maybe_still_hot(outlook, scene).keys()
    doubtful = (each for each in old if each.presence.unsure and not listed.isdisjoint(each.people))
    return [each for each in doubtful if each.evacuations or each.maydays or each.missing]


def _left_over(scene: Scene, old: list[Scene], interrupted: list[Scene]) -> Alert:
    latest = max(interrupted or old, key=lambda each: (each is not scene, each.presence.active_at))
    people = [each.people[person] for each in old for person in sorted(each.left_over)]
    missing = {person for each in old if each is not scene for person in each.missing}
    count, hot = len({each.person for each in people} | missing), sum(each.zone == "hot" for each in people)
    source = "before a lull or another call" if latest is scene else latest.details.name
    text = h.listed(
        f"{count} left over from {source}" + (f" and {len(old) - 1} more" if len(old) > 1 else ""),
        hot and f"{hot} still shown Hot",
        missing and f"{len(missing)} still shown missing",
        any(each.maydays for each in old if each is not scene) and "a MAYDAY never ended",
    )
    if any(each.evacuations for each in interrupted):
        text = f"An EVACUATION no longer sounds: {text}"
    if latest is not scene and not latest.presence.long_over:
        text += ". Is that this same fire?"
    key = f"{latest.incident.id}/{max((each.event.rank for each in people), default=(0, ''))[1]}"
    own = tuple(sorted(scene.left_over)) if scene.presence.under_way else ()
    incident = None if latest is scene else latest.incident.id
    marks = (
        (key, *(f"{key}/{person}" for each in interrupted for person in each.missing)) if interrupted else ()
    )
    return Alert(AlertKind.LEFT_OVER, key, text, own, incident=incident, marks=marks, grave=bool(interrupted))


def nodes_shown(scene: Scene, others: People, heard: Heard) -> list[NodeStatus]:
    """Every node that is heard or needed, for the scene's people or `others`, but for another call's rigs."""
    ledger = scene.ledger
    needed = set[str]().union(*scene.by_group(_rigs_of, others))
    ours = needed.union(scene.units)
    elsewhere = {
        unit
        for unit, at in ledger.unit_incidents().items()
        if at and unit not in ours
        if not (unit in heard.nodes and heard.nodes[unit].up)
        or replace(scene, incident=at).presence.under_way
    }
    nodes = []
    for node in sorted({*heard.nodes, *needed, *ledger.joins()} - elsewhere):
        status = heard.nodes.get(node)
        if status is None:
            entry = any(join.body.entry for join in ledger.joins().get(node, ()))
            role = "entry" if entry else "apparatus"
            status = NodeStatus(node, scene.unit_title(node), role, Health("down", "down"), up=False)
        nodes.append(status)
    return nodes
