"""The board as JSON: a pure function of the events, the heartbeats and `now`.

Times are seconds since 1970 and mark when something began or falls due, so a board changes only when
something happens, and a screen counts the seconds by itself against `now`.
"""

from collections import defaultdict
from typing import Any, NotRequired, TypedDict

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules.acknowledgements import Acknowledgements
from accountability_node.incident.rules.alert_kinds import Alert
from accountability_node.incident.rules.due import AMBER_S, next_mark
from accountability_node.incident.rules.ordered_out import crews_withdrawn
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.overview import all_alerts, nodes_shown, others_shown, riders
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.strays import rigs_in_question
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import NO_INCIDENT, Incident
from accountability_node.incident.state.status import Heard, NodeStatus
from accountability_node.incident.views import shapes
from accountability_node.incident.views.narration import narrate, role_title
from accountability_node.incident.views.panels import (
    evacuation_panel,
    mayday_panels,
    roll_call_panel,
)
from accountability_node.incident.views.rows import people_rows

Json = dict[str, Any]
"""A board as a program reads it from the API."""
LOG_LINES = 60


def draw_board(
    ledger: Ledger, incident: Incident | None, profile: Profile, now: float, heard: Heard
) -> shapes.Board:
    return draw(Outlook(ledger, profile, now, heard), incident)


def draw(outlook: Outlook, incident: Incident | None) -> shapes.Board:
    """Given the notes of an earlier drawing in its outlook, it works out only what may have changed."""
    ledger, now, heard = outlook.ledger, outlook.now, outlook.heard or Heard()
    scene = outlook.scene(incident or NO_INCIDENT)
    others, asked = others_shown(outlook, scene), rigs_in_question(outlook, scene)
    rows, nodes = people_rows(outlook, scene, others), nodes_shown(scene, others, heard)
    riding: dict[str | None, list[shapes.Named]] = defaultdict(list)
    for person, standing in sorted(riders(ledger).items()):
        riding[standing.unit].append({"id": person, "name": ledger.name(person)})
    return {
        "now": now,
        "incident": _incident(scene) if incident else None,
        "incidents": [_summary(each) for each in outlook.open],
        "own_incident": outlook.own.incident.id if outlook.own else None,
        "people": rows.people,
        "crews": rows.crews,
        "places": rows.places,
        "places_to_add": rows.places_to_add,
        "units": [_unit(scene, each, riding[each.id], each.id in asked) for each in nodes if each.is_rig],
        "posts": [{"id": s.id, "name": s.title, "link": _link(s)} for s in nodes if not s.is_rig],
        "alerts": _alert_rows(scene, all_alerts(scene, heard, outlook)),
        "roll_call": roll_call_panel(scene),
        "timer": {"due_at": mark, "amber_at": mark - AMBER_S}
        if incident and (mark := next_mark(scene))
        else None,
        "maydays": mayday_panels(scene),
        "evacuation": bool(scene.evacuations),
        "evacuation_detail": evacuation_panel(scene, outlook),
        "withdrawals": [_withdrawal(scene, order) for order in scene.withdrawals],
        "log": [_recent_line(scene, event) for event in reversed(ledger.log(incident, LOG_LINES))],
    }


def log_line(scene: Scene, event: AnyEvent) -> shapes.LogLine:
    return {
        "id": event.id,
        "kind": event.kind,
        "at": scene.ledger.time(event),
        "approximate": scene.ledger.approximate(event),
        "text": narrate(scene, event),
        "node": event.node,
        "by": event.body.by,
        "reason": event.body.reason,
        "undone": scene.ledger.undone(event),
    }


def _recent_line(scene: Scene, event: AnyEvent) -> shapes.LogLine:
    """Most lines tell of one person's move, which reads the same after other people's."""
    if not isinstance(event.body, h.Placement):
        return log_line(scene, event)
    told = scene.ledger.remember(log_line, dict[tuple[str, str], shapes.LogLine])
    if (key := (event.id, scene.ledger.name(event.body.person))) not in told:
        if len(told) > 10 * LOG_LINES:
            told.clear()
        told[key] = log_line(scene, event)
    return told[key].copy()


def _withdrawal(scene: Scene, order: Event[h.WithdrawalOrdered]) -> shapes.Withdrawal:
    crews = crews_withdrawn(scene, order)
    return {
        "id": order.body.withdrawal,
        "place": order.body.place,
        "at": scene.ledger.time(order),
        "crews": [{"id": crew.id, "name": crew.name, "acknowledged": done} for crew, done in crews],
    }


def _summary(scene: Scene) -> shapes.OpenIncident:
    presence = scene.presence
    standings = filter(
        None, map(scene.standing, sorted({*scene.left_over, *(() if presence.under_way else scene.missing)}))
    )
    return {
        "id": scene.incident.id,
        "name": scene.details.name,
        "emergency": not presence.over and bool(scene.maydays or scene.missing or scene.evacuations),
        "under_way": presence.under_way,
        "deserted": scene.deserted,
        **_last_active(scene),
        "left_over": [
            {
                "id": each.person,
                "name": scene.ledger.name(each.person),
                "zone": each.zone,
                "missing": each.person in scene.missing,
                "stay": scene.stay(each),
            }
            for each in standings
        ],
    }


class _LastActive(TypedDict):
    active_at: NotRequired[float]


def _last_active(scene: Scene) -> _LastActive:
    """On a live incident it would change at every tap, and have the whole row sent again."""
    return {} if scene.presence.under_way and not scene.deserted else {"active_at": scene.presence.active_at}


def _merges(scene: Scene) -> list[shapes.Merge]:
    merges = {frozenset((e.body.incident, e.body.absorbed)): e for e in reversed(scene.of(h.IncidentsMerged))}
    return [{"event": merge.id, "name": _absorbed(scene, merge.body.absorbed)} for merge in merges.values()]


def _absorbed(scene: Scene, incident: str) -> str:
    names = [each.body.name for each in scene.of(h.IncidentDescribed) if each.body.incident == incident]
    rigs = dict.fromkeys(
        scene.unit_title(e.body.unit) for e in scene.of(h.UnitJoined) if e.body.incident == incident
    )
    return (
        next(filter(None, reversed(names)), None) or f"The incident of {h.listed(*rigs) or 'another board'}"
    )


def _incident(scene: Scene) -> shapes.Incident:
    details, ledger = scene.details, scene.ledger
    strategy, level = scene.latest(h.StrategySet), scene.latest(h.LevelSet)
    # Mukwonago 17, B: one company is Level I, several are Level II.
    natural_level = 1 + (len(scene.units) > 1) if scene.profile.levels else None
    return {
        "id": scene.incident.id,
        "name": details.name,
        "named": details.named,
        "number": details.number,
        "training": details.training,
        "open": scene.incident.open,
        "opened_at": details.opened_at,
        "dispatched_at": details.dispatched_at,
        "working_fire": bool(scene.of(h.WorkingFireDeclared)),
        "strategy": strategy.strategy if strategy else None,
        "level": level.level if level else natural_level,
        "benchmarks": {e.body.benchmark: ledger.time(e) for e in reversed(scene.of(h.BenchmarkReached))},
        "roles": [
            {"role": role, "place": place, "title": role_title(scene, role, place), "person": person}
            for (role, place), person in sorted(scene.roles.items())
        ],
        "under_way": scene.presence.under_way,
        **_last_active(scene),
        "merges": _merges(scene),
    }


def _link(status: NodeStatus) -> shapes.Link:
    return "up" if status.up else "down"


def _unit(scene: Scene, status: NodeStatus, riding: list[shapes.Named], asked: bool) -> shapes.Unit:
    health, incidents = status.health, scene.ledger.unit_incidents()
    joined, at = status.id in incidents, incidents.get(status.id)
    return {
        "id": status.id,
        "name": scene.unit_title(status.id) if joined or not ids.is_own(status.id) else status.title,
        "role": "entry" if status.role == "entry" else "apparatus",
        "link": _link(status),
        "silent_since": status.silent_since,
        "readers": {"cold": health.cold or "down", "hot": health.hot or "down"},
        "display": health.display,
        "buzzer_down": health.buzzer == "down",
        "storage": health.storage,
        "undelivered": health.undelivered,
        "version": health.version,
        "settings": health.settings,
        "on_scene": at is not None and at.id == scene.incident.id,
        "unassigned": asked or (joined and at is None),
        "riding": riding,
    }


def _alert_rows(scene: Scene, alerts: list[Alert]) -> list[shapes.Alert]:
    covers = Acknowledgements(scene).cover
    return [
        {
            "id": alert.id,
            "kind": alert.kind.value,
            "level": alert.level,
            "text": alert.text,
            "people": list(alert.people),
            "crew": alert.crew,
            "unit": alert.unit,
            "incident": alert.incident,
            "role": alert.role,
            "place": alert.place,
            "acknowledged": acknowledged,
            "sounds": alert.sounds and not (acknowledged or _hushed(scene, alert)),
        }
        for alert, acknowledged in zip(alerts, map(covers, alerts), strict=True)
    ]


def _hushed(scene: Scene, alert: Alert) -> bool:
    """A tablet that wakes on an old incident does not sound its old alarms."""
    return bool(scene.incident.ids) and (
        scene.presence.long_over or (scene.presence.over and alert.level != "emergency")
    )
