"""The board's people, crews and places."""

from collections import Counter
from typing import NamedTuple

from accountability_node.incident import events as h
from accountability_node.incident.rules import places, rest
from accountability_node.incident.rules.air import air_limits, on_air, on_the_clock
from accountability_node.incident.rules.crews import Crew, form_crews
from accountability_node.incident.rules.muster import People
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.strays import maybe_still_hot, strays
from accountability_node.incident.state.standing import Standing
from accountability_node.incident.views import shapes
from accountability_node.incident.views.panels import air_left


class Rows(NamedTuple):
    people: list[shapes.Person]
    crews: list[shapes.Crew]
    places: list[shapes.Place]
    places_to_add: list[str]


class _GroupRows(NamedTuple):
    people: dict[str, shapes.Person]
    crews: dict[str, shapes.Crew]
    places: set[places.Place]
    at: list[str | None]
    free: list[rest.Tiredness]


def people_rows(outlook: Outlook, scene: Scene, others: People) -> Rows:
    """`others` are shown besides the scene's own people, or in their stead."""
    people: dict[str, shapes.Person] = {}
    crews: dict[str, shapes.Crew] = {}
    occupied: set[places.Place] = set()
    free: list[rest.Tiredness] = []
    at: list[str | None] = []
    for group in scene.by_group(_group_rows):
        people |= group.people
        crews |= group.crews
        occupied |= group.places
        free += group.free
        at += group.at
    counts = Counter(at)
    for number, (*_, crew) in enumerate(sorted(free), 1):
        crews[crew] = crews[crew] | {"next_up": number}
    order, crew_of = scene.crews, scene.crew_of
    if not scene.incident.ids:
        order = form_crews(scene.ledger, None, others, scene.profile)
        crew_of = {person: crew for crew in order.values() for person in crew.members}
        crews = {crew.id: _crew(scene, crew) for crew in order.values()}
    astray, maybe_hot = strays(outlook, scene), maybe_still_hot(outlook, scene)
    for person, standing in others.items():
        if person in people:
            counts[people[person]["at"]] -= 1
        people[person] = _person(scene, standing, crew_of.get(person), person in astray, person in maybe_hot)
        counts[people[person]["at"]] += 1
        if people[person]["at"]:
            occupied.add(places.whereabouts(scene, standing))
    rows = list(map(people.__getitem__, sorted(people)))
    shown = places.places(scene, sorted(occupied, key=lambda place: place.name))
    return Rows(
        rows,
        [crews[each] for each in order],
        _places(scene, shown, counts),
        places.places_to_add(shown, scene.profile),
    )


def _group_rows(scene: Scene, people: People) -> _GroupRows:
    crews, loads = scene.crews_among(people), rest.workloads(scene, people)
    rows = {
        p: _person(scene, e, scene.crew_of.get(p), False, p in scene.left_over) for p, e in people.items()
    }
    return _GroupRows(
        rows,
        {crew.id: _crew(scene, crew) for crew in crews},
        {places.whereabouts(scene, each) for each in people.values()},
        [row["at"] for row in rows.values()],
        [tired for crew in crews if loads and (tired := rest.tiredness(scene, crew, loads))],
    )


def _places(scene: Scene, shown: list[places.Place], counts: Counter[str | None]) -> list[shapes.Place]:
    officers = {h.place_key(place): who for (role, place), who in scene.roles.items() if role == "division"}
    return [
        {
            "id": each.id,
            "name": each.name,
            "kind": each.kind,
            "officer": officers.get(each.id),
            "count": counts[each.id],
            "assignable": each not in places.UNNAMED,
        }
        for each in shown
    ]


def _work(scene: Scene, person: str) -> shapes.Work | None:
    load, rule = rest.workloads(scene, [person]).get(person), scene.profile.rest
    if load is None or rule is None:
        return None
    tired = load.entries or load.worked_s
    return {
        "entries": load.entries,
        "worked_s": load.worked_s,
        "working_since": load.working_since,
        "resting_since": load.resting_since,
        "rested_at": load.resting_since + 60 * rule.minutes if load.resting_since and tired else None,
        "rest_due": load.owes is not None,
    }


def _person(
    scene: Scene, standing: Standing, crew: Crew | None, stray: bool, left_over: bool
) -> shapes.Person:
    ledger, person, who = scene.ledger, standing.person, standing.who
    exposure = scene.exposure(standing)
    stay = exposure.began or ledger.began(standing, standing.since_hot or standing.since_scene)
    entry = ledger.began(standing, standing.since_inside) if standing.since_inside else None
    warning, overdue = air_limits(scene, standing) if on_the_clock(scene, standing) else (None, None)
    missing, sightings = scene.missing.get(person), ledger.sightings(standing)
    on_scene = person in scene.people or stray or left_over
    claims = sorted({head.body.unit for head in standing.heads if head.body.unit and head.body.zone != "off"})
    return {
        "id": person,
        "name": ledger.name(person),
        "zone": standing.zone,
        "unit": standing.unit,
        "crew": crew.id if crew else None,
        "inside": standing.inside,
        "missing": missing is not None,
        "missing_since": missing.since if missing else None,
        "rank": who.rank if who else "",
        "company": who.company if who else "",
        "colour": scene.profile.colours.of(who, _colour_subject(scene, crew)),
        "officer": scene.profile.seniority(who) is not None,
        "identified": standing.identified,
        "certified": who.certified if who else True,
        "civilian": bool(who and who.civilian),
        "on_scene": on_scene,
        "unassigned": stray,
        "conflict": standing.conflict or (not left_over and bool(scene.elsewhere(standing))),
        "claimed_by": claims if len(claims) > 1 else [],
        "left_over": left_over,
        "stay": scene.stay(standing),
        "place": scene.place_of(person),
        "point": standing.at.point if standing.inside else "",
        "hot_since": scene.since(standing, standing.since_hot) if standing.since_hot else None,
        "inside_since": ledger.time(stay) if exposure.inside else None,
        "presumed_inside": exposure.presumed,
        "aloft": exposure.aloft is not None and not exposure.inside,
        "entered_at": ledger.time(entry) if entry and entry.rank > stay.rank else None,
        "uncleared": person in scene.uncleared,
        "air_warning_at": warning,
        "air_overdue_at": overdue,
        **air_left(on_air(scene, standing)),
        "work": _work(scene, person),
        "at": places.whereabouts(scene, standing).id if on_scene or missing else None,
        "approximate": ledger.approximate(stay) or ledger.approximate(exposure.hot_from or stay),
        "seen": {"unit": sightings[-1].node, "at": ledger.time(sightings[-1])} if sightings else None,
        "event": standing.event.id,
        "stay_event": stay.id,
    }


def _colour_subject(scene: Scene, crew: Crew | None) -> str:
    if scene.profile.colours.by != "apparatus":
        return ""
    return f"{crew.unit} {scene.unit_title(crew.unit)}" if crew and crew.unit else "crew"


def _crew(scene: Scene, crew: Crew) -> shapes.Crew:
    assigned = crew.assignment
    return {
        "id": crew.id,
        "name": crew.name,
        "unit": crew.unit,
        "members": list(crew.members),
        "leader": crew.leader,
        "radio": crew.radio,
        "at_pump": crew.at_pump,
        "colour": scene.profile.colours.of(scene.ledger.who(crew.members[0]), _colour_subject(scene, crew)),
        "duty": crew.duty,
        "task": assigned.task if assigned else "",
        "place": crew.place,
        "history": [
            {"at": scene.ledger.time(each), "text": h.assignment_text(each.body)} for each in crew.history
        ],
        "readiness": rest.readiness(crew, rest.workloads(scene, crew.members)),
        "next_up": None,
    }
