"""The board's panels for a roll call, a mayday and an evacuation."""

import re
from collections.abc import Iterable
from functools import partial
from itertools import groupby
from typing import TypedDict

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules.air import air_limits, on_air
from accountability_node.incident.rules.emergencies import receipts
from accountability_node.incident.rules.evacuations import spared
from accountability_node.incident.rules.gauges import Gauge
from accountability_node.incident.rules.listing import by_danger
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.overview import people_shown
from accountability_node.incident.rules.rescues import Rescue, rescues, steps_taken
from accountability_node.incident.rules.roll_calls import finished_calls
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.strays import rigs_in_question
from accountability_node.incident.views import shapes


def roll_call_panel(scene: Scene) -> shapes.RollCall | None:
    """The open roll calls as one list, or else the last one's result."""
    ledger = scene.ledger
    if scene.calls:
        start, end = scene.calls[-1].started, None
        people = sorted({person for call in scene.calls for person in call.deadlines})
        unaccounted = scene.unaccounted
    elif finished := finished_calls(ledger, scene.incident):
        start, end = finished[-1]
        people = [ledger.resolve(person) for person in end.body.people]
        unaccounted = [p for p in map(ledger.resolve, end.body.unaccounted) if p in scene.missing]
    else:
        return None
    overdue = {person for call in scene.calls for person in call.overdue(scene.now)} - scene.missing.keys()
    waiting = (c.deadlines[p] for c in scene.calls for p in c.unaccounted if p not in scene.missing)
    deadlines = [at for at in waiting if at > scene.now]
    mismatches = {crew: answer.body for call in scene.calls for crew, answer in call.mismatches.items()}
    return {
        "open": end is None,
        "unaccounted": unaccounted,
        "overdue": sorted(overdue),
        "id": start.body.call,
        "people": people,
        "crew": start.body.crew,
        "place": start.body.place,
        "reason": start.body.reason,
        "started_at": ledger.time(start),
        "deadline_at": min(deadlines, default=None),
        "ended_at": ledger.time(end) if end else None,
        "result": end.body.result if end else None,
        "mismatches": [
            {"crew": crew, "count": a.count or 0, "expected": a.expected or 0}
            for crew, a in mismatches.items()
        ],
    }


class AirLeft(TypedDict):
    whistle_at: float | None
    turn_back_pressure: float | None
    gauge: shapes.Gauge | None


def air_left(gauge: Gauge | None) -> AirLeft:
    if gauge is None:
        return {"whistle_at": None, "turn_back_pressure": None, "gauge": None}
    return {
        "whistle_at": gauge.whistle_at,
        "turn_back_pressure": gauge.turn_back_pressure,
        "gauge": {
            "pressure": gauge.lowest.pressure,
            "unit": gauge.cylinder.unit,
            "cylinder": gauge.cylinder.name,
            "read_at": gauge.lowest.at,
            "turn_back_at": gauge.turn_back_at,
        },
    }


def mayday_panels(scene: Scene) -> list[shapes.Mayday]:
    return [_panel(scene, rescue) for rescue in rescues(scene)]


def _inside_since(scene: Scene, people: Iterable[str]) -> float | None:
    starts = (scene.last_known(standing).began for standing in filter(None, map(scene.standing, people)))
    return min(map(scene.ledger.time, filter(None, starts)), default=None)


def _groups(scene: Scene, people: tuple[str, ...]) -> list[shapes.Group]:
    groups: list[shapes.Group] = []
    for _, each in groupby(by_danger(scene, people), key=scene.party_of):
        members = list(each)
        crew = scene.crew_of.get(members[0])
        groups.append(
            {
                "crew": crew.id if crew else None,
                "name": crew.name if crew else scene.ledger.name(members[0]),
                "people": members,
                "place": h.listed(*dict.fromkeys(map(scene.place_of, members))),
                "inside_since": _inside_since(scene, members),
            }
        )
    return groups


def _panel(scene: Scene, rescue: Rescue) -> shapes.Mayday:
    people, cause, place = rescue.people, rescue.cause, rescue.place(scene)
    standings = [standing for person in people if (standing := scene.standing(person))]
    inside = [(each, known) for each in standings if (known := scene.last_known(each)).inside]
    crews = list(dict.fromkeys(scene.crew_of[person].name for person in people if person in scene.crew_of))
    point = next((known.point for _, known in inside if known.point), "")
    rit = [crew for crew in scene.rits if not set(crew.members) & set(people)]
    sent = (each for each in scene.crews.values() if each.assignment and each.assignment.rescue == rescue.id)
    who = f"{len(people)} members" if len(people) > 1 else "A member"
    state = {"mayday": "in trouble", "no_answer": "not answering"}.get(cause, "missing")
    unnamed = partial(_without_names, people=[standing.who for standing in standings])
    words = (
        "Mayday, mayday, mayday. " * (cause == "mayday")
        + f"{who}{' of ' + unnamed(' and '.join(crews)) if crews else ''} {state}"
        + (f", last known at {unnamed(place, a_place=True)}" if place else ", place not known")
        + (f", entered at {unnamed(point, a_place=True)}. " if point else ". ")
        + (f"RIT, {unnamed(' and '.join(crew.name for crew in rit))}, deploy. " if rit else "")
        + f"All crews, stand by for {scene.profile.words.roll_call}."
    )
    gauges = filter(None, (on_air(scene, each) for each in standings))
    taken = steps_taken(scene, rescue)
    return {
        "id": rescue.id,
        "event": rescue.event,
        "cause": cause,
        "at": rescue.at,
        "people": list(people),
        "crews": crews,
        "groups": _groups(scene, people),
        "place": place,
        "point": point,
        "inside_since": _inside_since(scene, people),
        "presumed_inside": bool(inside) and all(known.presumed for _, known in inside),
        "air_out_at": min((air_limits(scene, each, known)[1] for each, known in inside), default=None),
        **air_left(min(gauges, key=lambda each: each.whistle_at, default=None)),
        "rit": [{"id": crew.id, "name": crew.name, "place": crew.place} for crew in rit],
        "rit_sent": [{"id": crew.id, "name": crew.name, "place": crew.place} for crew in sent],
        "steps": [{"text": step, "at": taken.get(step)} for step in scene.profile.mayday_steps],
        "radio": words,
    }


def _without_names(words: str, people: list[h.Who | None], a_place: bool = False) -> str:
    """A typed crew or place may hold the name of the person in trouble (Essex 602: no names on the air).

    A place loses only a whole name or a possessive: Tom West may be lost on the west stairs.
    """
    for parts in (who.name.split() for who in people if who):
        if len(parts) > 1 and not parts[-1].isdigit():
            words = re.sub(rf"\b{re.escape(' '.join(parts))}(?:'s)?\b ?", "", words)
        for part in (each for each in parts if len(each) > 2 and not parts[-1].isdigit()):
            words = re.sub(rf"\b{re.escape(part)}(?:'s){'' if a_place else '?'}\b ?", "", words)
    return words.strip()


def evacuation_panel(scene: Scene, outlook: Outlook | None = None) -> shapes.Evacuation | None:
    if not scene.evacuations:
        return None
    outlook = outlook or Outlook(scene.ledger, scene.profile, scene.now)
    order, people = scene.evacuations[-1], people_shown(outlook, scene).values()
    rigs = receipts(scene.ledger, [order])
    heard = outlook.heard.nodes if outlook.heard else {}
    linked = {status.id: status.title for status in heard.values() if status.up and status.is_rig}
    return {
        "id": order.body.evacuation,
        "at": scene.ledger.time(order),
        "by": order.body.by,
        "inside": sorted(each.person for each in people if scene.exposure(each).inside),
        "hot_people": list(by_danger(scene, [each.person for each in people if each.zone == "hot"])),
        "hot": sum(each.zone == "hot" for each in people),
        "rigs": [
            {
                "id": unit,
                "name": linked[unit] if unit in linked and ids.is_own(unit) else scene.unit_title(unit),
                "received": unit in rigs,
                "acknowledged": rigs.get(unit, False),
                "why": "" if unit in rigs else _why_not(outlook, scene, unit, unit in linked),
                "cannot_sound": unit in heard and heard[unit].health.cannot_sound,
            }
            for unit in sorted({*scene.units, *rigs, *linked, *rigs_in_question(outlook, scene)})
        ],
    }


def _why_not(outlook: Outlook, scene: Scene, unit: str, linked: bool) -> str:
    order, there = scene.evacuations[-1], outlook.scene_of_unit(unit)
    if there and unit not in scene.units and spared(scene.ledger, order, unit):
        return f"at {there.details.name}"
    if not linked:
        return "silent"
    if scene.presence.over or scene.presence.lull_after(order):
        return "the order is old: sound it again"
    return "no answer yet"
