"""What goes along when an officer says that a rig, or half of a merge, is at another incident."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.commands.base import Desk
from accountability_node.incident.rules.leaving import inside_by_another, lent
from accountability_node.incident.rules.merges import Merge, parted, shared_roll_calls, undoings
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.standing import move


def unmerge(desk: Desk, merge: Merge) -> list[h.Happening]:
    scene, part, to = desk.scene, parted(desk.scene, merge), merge.body.absorbed
    joins = [join.body for join in scene.of(h.UnitJoined) if join.body.incident in part]
    turnouts = {join.turnout for join in joins} - {None}
    going = {
        person: each.unit
        for person, each in scene.people.items()
        if each.at.incident in part or each.at.turnout in turnouts
    }
    kept = lent(scene, set(going.values()))
    rigless = [person for person in _rigless_from(scene, part) if person not in going]
    along = sorted({*borrowed(scene, {join.unit for join in joins}), *rigless} - going.keys())
    gone = (going.keys() | along) - {each.person for each in kept}
    return [
        *alarms_for(scene, gone, to),
        *shared_roll_calls(scene, merge, gone),
        *kept,
        *send_along(scene, along, to),
        *work_in_hand(scene, rigless, to, None),
        *undoings(scene, merge, desk.incident),
    ]


def _rigless_from(scene: Scene, incidents: Collection[str | None]) -> list[str]:
    """Those who came to one of these with no rig, and have not since been put with anyone else."""

    def came_there(person: str) -> bool:
        standing = scene.people[person]
        arrival = scene.ledger.began(standing, standing.since_scene)
        return standing.unit is None and arrival.body.incident in incidents

    crews = {p: scene.crew_of.get(p) for p in sorted(scene.people.keys() - scene.left_over) if came_there(p)}
    return [
        person
        for person, crew in crews.items()
        if not (crew and (crew.unit or not crews.keys() >= set(crew.members)))
        if not inside_by_another(scene, scene.people[person], ())
    ]


def borrowed(scene: Scene, units: Collection[str | None]) -> list[str]:
    """Those who work in the crew of one of these rigs, though they came with another or with none."""
    members = (person for crew in scene.crews.values() if crew.unit in units for person in crew.members)
    others = (scene.people[person] for person in sorted(set(members) - scene.left_over))
    return [
        each.person for each in others if each.unit not in units and not inside_by_another(scene, each, units)
    ]


def send_along(scene: Scene, people: list[str], incident: str | None) -> list[h.Happening]:
    """They keep their zone, their clocks and their crew."""
    standings = (scene.people[person] for person in people)
    moves = (move(h.Placed, s.person, s, s.zone, s.inside, incident=incident) for s in standings)
    return [
        *(replace(each, turnout=None, tidying=True) for each in moves),
        *in_their_crews(scene, people, incident),
    ]


def in_their_crews(scene: Scene, people: list[str], incident: str | None) -> list[h.Happening]:
    return [
        h.CrewChanged(incident=incident, crew=crew.id, people=own, tidying=True)
        for crew in scene.crews.values()
        if (own := tuple(person for person in people if person in crew.members))
    ]


def work_in_hand(
    there: Scene, people: list[str], incident: str | None, turnout: str | None
) -> list[h.Happening]:
    """A crew that is presumed inside stays so, in the place where it was sent."""
    tasks: dict[h.CrewAssigned, list[str]] = {}
    for person in people:
        exposure = there.exposure(there.people[person])
        if exposure.hot and exposure.task:
            tasks.setdefault(exposure.task, []).append(person)
    return [
        h.CrewAssigned(
            incident=incident,
            crew=task.crew,
            task=task.task,
            place=task.place,
            people=tuple(team),
            turnout=turnout,
        )
        for task, team in tasks.items()
    ]


def alarms_for(scene: Scene, people: Iterable[str], incident: str) -> list[h.Happening]:
    """Whoever turns out to be at another incident than `scene` is missing there too, until found."""
    going, alarms = set(people) & scene.missing.keys(), list[h.Happening]()
    for mayday in scene.maydays:
        if lost := tuple(person for person in mayday.lost if person in going):
            # The assignment that gave the place stays with one of the two, so both are told it.
            place = scene.places_of(mayday.lost)
            alarms.append(h.MaydayDetailed(incident=incident, mayday=mayday.id, people=lost, place=place))
            if place != mayday.place:
                alarms.append(h.MaydayDetailed(incident=scene.incident.id, mayday=mayday.id, place=place))
    for report in (each.body for each in scene.of(h.ReportedMissing)):
        named = map(scene.ledger.resolve, report.people)
        if lost := tuple(p for p in named if p in going and report.source in scene.missing[p].sources):
            alarms.append(
                h.ReportedMissing(incident=incident, source=report.source, people=lost, cause=report.cause)
            )
    return alarms
