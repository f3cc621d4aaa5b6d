"""Releasing a unit and closing an incident: what stands in the way, and what each clears."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules.crews import entry_boards
from accountability_node.incident.rules.due import due_roll_calls, owed_before_clearing
from accountability_node.incident.rules.scene import Scene, unassigned
from accountability_node.incident.state.standing import Standing, move


def dangers(scene: Scene, people: Collection[Standing]) -> list[str]:
    """Why these people cannot leave, a sentence for each cause."""
    word = scene.profile.words.roll_call
    groups = {
        "Still in the Hot Zone": [s.person for s in people if s.zone == "hot"],
        "Missing": [s.person for s in people if s.person in scene.missing],
        f"No answer yet to the {word}": [
            s.person for s in people if s.person in scene.unaccounted and s.person not in scene.missing
        ],
    }
    return [f"{label}: {scene.names(group)}." for label, group in groups.items() if group]


def clear(scene: Scene, people: Iterable[Standing]) -> list[h.Happening]:
    """Where members tag aboard, they stay on their rig's riding list."""
    boards = entry_boards(scene.ledger)
    placements: list[h.Happening] = []
    for standing in sorted(people, key=lambda standing: standing.person):
        guest = ids.is_guest(standing.person)
        elsewhere = any(each.at.incident for _, each in scene.elsewhere(standing))
        rides = standing.unit is not None and standing.unit not in boards and not (guest or elsewhere)
        if scene.profile.tag_in != "aboard" or not rides:
            placements.append(move(h.Placed, standing.person, standing, "off", incident=scene.incident.id))
            continue
        stale = _other_lists(scene, standing)
        if stale or not all(head.body.rides for head in standing.heads) or _came_from_a_call(scene, standing):
            back = move(h.Placed, standing.person, standing, "cold", home=None)
            placements.append(replace(back, after=(*back.after, *stale)))
    return placements


def _other_lists(scene: Scene, rider: Standing) -> list[str]:
    """Where an earlier call put them back on another rig. This one has seen them since."""
    whole = scene.ledger.standing(rider.person)
    others = (head for head in (whole.heads if whole else ()) if head.id not in rider.cites)
    return [head.id for head in others if head.body.rides and head.body.reader is None]


def _came_from_a_call(scene: Scene, rider: Standing) -> bool:
    """Their hour in which to tag off runs anew, since they came straight here from the last call."""
    since_then = scene.opened_at - scene.ledger.time(rider.event)
    return rider.at.reader is None and scene.presence.under_way and since_then < scene.profile.quiet_s


def stays_behind(scene: Scene, person: str, released: bool = False) -> bool:
    """Someone with a role, or in a crew of other rigs' people, has only tagged in at their rig.

    An officer who has `released` the rig has seen who goes with it, and of the roles keeps only command.
    """
    unit, crew = scene.people[person].unit, scene.crew_of.get(person)
    if person == scene.roles.get(("commander", "")) or (person in scene.roles.values() and not released):
        return True
    if crew is None or crew.unit == unit or (crew.unit and listed_twice(scene, person, crew.unit)):
        return False
    mixed = any(scene.people[member].unit != unit for member in crew.members)
    return crew.unit is not None or (mixed and (crew.duty is not None or not released))


def listed_twice(scene: Scene, person: str, other: str) -> bool:
    """They are of that rig's crew only because its stale riding list had them when it was assigned."""
    standing = scene.people[person]
    moved = (each for change in scene.of(h.CrewChanged) for each in change.body.people)
    stale = standing.at.rides or any(head.body.unit == other for head in standing.heads)
    return stale and person not in map(scene.ledger.resolve, moved)


def people_of(scene: Scene, unit: str, released: bool = False) -> list[Standing]:
    """Those who leave with a rig."""
    own = [s for s in scene.people.values() if s.unit == unit and not stays_behind(scene, s.person, released)]
    return own + [s for s in unassigned(scene.ledger).values() if s.unit == unit]


def kept_on(scene: Scene, standing: Standing) -> h.Placed:
    """Someone stays where they are, though the rig at which they tagged in has gone."""
    crew = scene.crew_of.get(standing.person)
    unit = crew.unit if crew and crew.unit != standing.unit else None
    return move(
        h.Placed,
        standing.person,
        standing,
        standing.zone,
        standing.inside,
        incident=scene.incident.id,
        unit=unit,
    )


def inside_by_another(scene: Scene, standing: Standing, units: Collection[str | None]) -> bool:
    """An entry board that stays at this fire tapped them in, which shows what building they are in."""
    entry = scene.ledger.began(standing, standing.since_inside) if standing.since_inside else None
    return entry is not None and entry.role == "entry" and entry.node in set(scene.units).difference(units)


def lent(scene: Scene, units: Collection[str | None]) -> list[h.Placed]:
    """These rigs were never here. Whoever of theirs works with one that was is, and follows no turnout."""

    def in_another_crew(person: str) -> bool:
        crew = scene.crew_of.get(person)
        if crew is None or not stays_behind(scene, person):
            return False
        rigs = [crew.unit] if crew.unit else [scene.people[each].unit for each in crew.members]
        return any(rig not in units for rig in rigs)

    theirs = (s for p, s in sorted(scene.people.items()) if s.unit in units and p not in scene.left_over)
    here = (each for each in theirs if in_another_crew(each.person) or inside_by_another(scene, each, units))
    return [replace(kept_on(scene, each), turnout=None) for each in here]


def _released(scene: Scene, unit: str, by_officer: bool = False) -> h.UnitReleased:
    standing, turnout = scene.ledger.joins().get(unit, ()), scene.ledger.turnout(unit)
    # An archive may shelve the word that ended a wait, and leave the wait.
    waits = (join for join in (turnout.joins if turnout else ()) if join.body.incident is None)
    ends = tuple(dict.fromkeys(join.id for join in (*standing, *waits)))
    walked_off = (p for p in scene.uncleared if (each := scene.standing(p)) and each.unit == unit)
    people = sorted({*(each.person for each in people_of(scene, unit, by_officer)), *walked_off})
    return h.UnitReleased(incident=scene.incident.id, unit=unit, ends=ends, people=tuple(people))


def release(scene: Scene, unit: str, by_officer: bool = True) -> list[h.Happening]:
    staying = [
        s for p, s in sorted(scene.people.items()) if s.unit == unit and stays_behind(scene, p, by_officer)
    ]
    return [
        *clear(scene, people_of(scene, unit, by_officer)),
        *(kept_on(scene, s) for s in staying),
        _released(scene, unit, by_officer),
    ]


def _is_last(scene: Scene) -> bool:
    others = (
        replace(scene, incident=each) for each in scene.ledger.open_incidents() if each != scene.incident
    )
    return scene.presence.under_way and not any(other.presence.under_way for other in others)


def _cleared_by_closing(scene: Scene) -> dict[str, Standing]:
    """People on no incident are this one's concern when it is the last that is under way."""
    return scene.people | (unassigned(scene.ledger) if _is_last(scene) else {})


def obstacles_to_closing(scene: Scene) -> list[str]:
    return [*dangers_in_closing(scene), *_owed(scene)]


def dangers_in_closing(scene: Scene) -> list[str]:
    owing = filter(None, map(scene.standing, (*scene.missing, *scene.unaccounted)))
    obstacles = dangers(scene, (_cleared_by_closing(scene) | {s.person: s for s in owing}).values())
    if any(not mayday.people for mayday in scene.maydays):
        obstacles.append("A mayday is open, and nobody has been named as found.")
    if unplaced := [p for p in (*scene.missing, *scene.unaccounted) if scene.ledger.standing(p) is None]:
        obstacles.append(f"Not accounted for: {scene.names(set(unplaced))}.")
    return obstacles


def _owed(scene: Scene) -> list[str]:
    word = scene.profile.words.roll_call
    owed = [due.why for due in due_roll_calls(scene) if due.demanded]
    if owed_before_clearing(scene):
        owed.append("before clearing the scene")
    return [f"{word} not done: {'; '.join(dict.fromkeys(owed))}."] if owed else []


def close(scene: Scene, overridden: Iterable[str] = ()) -> list[h.Happening]:
    ledger, incident = scene.ledger, scene.incident
    happenings = clear(scene, _cleared_by_closing(scene).values())
    if _is_last(scene):
        for unit, joins in sorted(ledger.joins().items()):
            if waiting := tuple(join.id for join in joins if join.body.incident is None):
                happenings.append(h.UnitReleased(incident=incident.id, unit=unit, ends=waiting))
    runs = sorted({event.run for event in ledger.log(incident)})
    closed = h.IncidentClosed(
        incident=incident.id,
        incidents=incident.ids,
        saw={run: ledger.held[run] for run in runs},
        name=scene.details.name,
        overridden=tuple(overridden),
    )
    return [*happenings, closed]


def unattended(scene: Scene) -> bool:
    """Whether no officer has ever acted on an incident."""
    return not any(event.body.by for event in scene.ledger.log(scene.incident))


def leave(scene: Scene, unit: str) -> list[h.Happening]:
    """A rig clears the scene by its own button. The last to leave an unattended incident closes it."""
    alone = set(scene.units) <= {unit} and all(standing.unit == unit for standing in scene.people.values())
    if alone and unattended(scene) and not unassigned(scene.ledger):
        return tidied(scene, [_released(scene, unit), *close(scene)])
    return tidied(scene, release(scene, unit, by_officer=False))


def tidied(scene: Scene, happenings: list[h.Happening]) -> list[h.Happening]:
    """What is done to an incident that is no longer under way earns nobody the time since."""
    return happenings if scene.presence.under_way else [replace(each, tidying=True) for each in happenings]
