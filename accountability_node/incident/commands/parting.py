"""What goes along when an officer says that a rig, or half of a merge, is at another incident."""

from collections.abc import Collection, Iterable, Set
from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.commands.base import Desk
from accountability_node.incident.rules.leaving import inside_by_another, kept_on, lent
from accountability_node.incident.rules.merges import (
    Merge,
    parted,
    shared_maydays,
    shared_roll_calls,
    undoings,
)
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
    kept = {each.person: each for each in lent(scene, set(going.values()))}
    drawn = {*borrowed(scene, {join.unit for join in joins}), *_rigless_from(scene, part)}
    for person in sorted(going.keys() - drawn - scene.left_over):
        if not (going[person] or scene.people[person].at.turnout):
            kept[person] = kept_on(scene, scene.people[person])
    along, gone = sorted(drawn - going.keys()), (going.keys() | drawn) - kept.keys()
    return [
        *shared_maydays(scene, merge),
        *alarms_for(scene, gone, to),
        *shared_roll_calls(scene, merge, gone),
        *kept.values(),
        *send_along(scene, along, gone, to),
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


def going_with(scene: Scene, unit: str) -> set[str]:
    """Those who were wherever this rig's turnout was."""
    own = {person for person, each in scene.people.items() if each.unit == unit}
    return (own - {each.person for each in lent(scene, {unit})}).union(borrowed(scene, {unit}))


def send_along(scene: Scene, people: list[str], going: Set[str], incident: str | None) -> list[h.Happening]:
    """They keep their zone, their clocks and their crew. So does each team among all who are `going`."""
    teams = in_teams(scene, going)
    standings = (scene.people[person] for person in people)
    moves = (move(h.Placed, s.person, s, s.zone, s.inside, incident=incident) for s in standings)
    return [
        *(replace(each, turnout=None, tidying=True) for each in moves),
        *in_their_crews(scene, sorted({*people, *teams}), incident),
        *work_in_hand(scene, teams, incident, None),
    ]


def in_teams(scene: Scene, people: Iterable[str]) -> list[str]:
    """Those in a crew with no rig, which follows no turnout."""
    here = sorted(set(people) - scene.left_over)
    return [person for person in here if (crew := scene.crew_of.get(person)) and crew.unit is None]


def in_their_crews(scene: Scene, people: list[str], incident: str | None) -> list[h.Happening]:
    return [
        h.CrewChanged(
            incident=incident, crew=crew.id, people=own, name=None if crew.unit else crew.name, tidying=True
        )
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


def still_asked(desk: Desk, there: Scene, unit: str, going: Set[str], incident: str) -> list[h.Happening]:
    """Moving a rig answers neither its short count nor a mayday with no name, which may be its crew's."""
    owing = set(there.unaccounted) & going
    counts = {crew: each.body for call in there.calls for crew, each in call.mismatches.items()}
    wrong = [each for each in counts.values() if owing.intersection(each.doubted)]
    nameless = [each for each in there.maydays if owing and not each.people]
    if not (wrong or nameless):
        return []
    deadline = min(call.deadlines[p] for call in there.calls for p in owing.intersection(call.unaccounted))
    asking = h.RollCallStarted(
        incident=incident,
        call=desk.new_id(),
        people=tuple(sorted(owing)),
        crew=unit,
        covers=tuple(each.id for each in nameless),
        limit_s=min(max(1.0, deadline - there.now), there.profile.roll_calls.answer_s),
        reason="mayday" if nameless else "a wrong count",
    )
    return [
        *(h.MaydayDeclared(incident=incident, mayday=each.id, place=each.place) for each in nameless),
        asking,
        *(replace(each, incident=incident, calls=(asking.call,)) for each in wrong),
    ]
