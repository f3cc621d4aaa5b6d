"""Amendments to a closed incident. They change its reports, and no board or rig."""

from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.commands.base import Command, Desk, Refused
from accountability_node.incident.commands.corrections import FixTime, MovePeople
from accountability_node.incident.commands.crews import AddPeople
from accountability_node.incident.commands.tags import NameTag
from accountability_node.incident.commands.whole_incident import LONGEST_S, DescribeIncident
from accountability_node.incident.events import ids
from accountability_node.incident.state.standing import display_name

AMENDING = (DescribeIncident, FixTime, AddPeople, MovePeople, NameTag)


def amends(command: Command) -> bool:
    return type(command) in AMENDING and command.incident is not None


def amend(command: Command, desk: Desk) -> list[h.Happening]:
    """`desk` has the incident as its report reads it."""
    if not command.reason:
        raise Refused(f"Incident {command.incident!r} is not open. To amend it, give a `reason`.")
    if isinstance(command, DescribeIncident):
        changes = [_details(command, desk)]
    elif isinstance(command, FixTime):
        changes = _time(command, desk)
    elif isinstance(command, NameTag):
        changes = [_tag(command, desk)]
    elif isinstance(command, AddPeople):
        changes = _added(command, desk)
    else:
        changes = _moved(command, desk) if isinstance(command, MovePeople) else []
    return [
        replace(
            each,
            incident=desk.incident,
            amends=True,
            tidying=True,
            by=command.by,
            reason=command.reason,
            command=command.command_id or "",
        )
        for each in changes
    ]


def _span(desk: Desk) -> tuple[float, float]:
    ledger, incident = desk.scene.ledger, desk.scene.incident
    log = [each for each in ledger.log(incident) if not each.body.amends]
    return desk.scene.opened_at, ledger.time(incident.closed or log[-1])


def _details(command: DescribeIncident, desk: Desk) -> h.Happening:
    at = command.dispatched_at.timestamp() if command.dispatched_at else None
    opened, closed = _span(desk)
    if at is not None and not opened - LONGEST_S <= at <= closed:
        raise Refused("The dispatch time must be before the incident closed, and within 14 days of it.")
    if (command.name, command.number, command.training, at) == (None,) * 4:
        raise Refused("Give a name, a number, a dispatch time or the training flag.")
    ago = None if at is None else desk.scene.now - at
    return h.IncidentDescribed(
        name=command.name, number=command.number, training=command.training, dispatched_ago=ago
    )


def _time(command: FixTime, desk: Desk) -> list[h.Happening]:
    ledger = desk.scene.ledger
    event = next((each for each in ledger.log(desk.scene.incident) if each.id == command.event), None)
    if event is None or event.body.amends:
        raise Refused(f"This incident's log has no entry {command.event!r} whose time can be amended.")
    return command.decide(desk)


def _tag(command: NameTag, desk: Desk) -> h.Happening:
    log = desk.scene.ledger.log(desk.scene.incident)
    if not any(getattr(each.body, "person", None) == ids.of_tag(command.tag) for each in log):
        raise Refused(f"Tag {command.tag} was not tapped as an unidentified tag at this incident.")
    (person,) = desk.from_roster([command.person]) if command.person else (None,)
    person, who = command.model_copy(update={"person": person}).holder(desk)
    return h.Amended(tag=command.tag, person=person, who=who)


def _attended(desk: Desk) -> set[str]:
    ledger = desk.scene.ledger
    bodies = (each.body for each in ledger.log(desk.scene.incident) if not ledger.undone(each))
    moves = (each for each in bodies if isinstance(each, h.Placement | h.Amended))
    # Undoing someone's only entry leaves a move that takes them off.
    kept = (each for each in moves if not (each.zone == "off" and getattr(each, "corrects", None)))
    return {ledger.resolve(each.person) for each in kept}


def _ago(desk: Desk, command: AddPeople | MovePeople, usual: float) -> float:
    at = command.at.timestamp() if command.at else usual
    opened, closed = _span(desk)
    if not opened - 60 <= at <= closed + 60:
        raise Refused("That time is not within the incident.")
    return round(desk.scene.now - min(max(at, opened), closed), 3)


def _unit(desk: Desk, unit: str | None) -> str | None:
    scene = desk.scene
    there = {each.body.unit for each in scene.of(h.UnitJoined)}
    there |= {each.body.crew for each in scene.of(h.CrewChanged)}
    if unit and unit not in there:
        raise Refused(f"{unit!r} was not at this incident. These were: {', '.join(sorted(there)) or 'none'}.")
    return unit


def _added(command: AddPeople, desk: Desk) -> list[h.Happening]:
    members = [desk.owner(person) for person in desk.from_roster(command.members)]
    if there := _attended(desk).intersection(each.person for each in members):
        raise Refused(f"Already in this incident's record: {desk.scene.names(there)}.")
    people = [(each.person, each.who) for each in members]
    people += [(guest.person, guest.who) for guest in command.guests(desk)]
    if not people:
        raise Refused("Give names, members or a count.")
    ago, unit = _ago(desk, command, _span(desk)[0]), _unit(desk, command.crew)
    return [h.Amended(person=person, who=who, zone="cold", unit=unit, ago=ago) for person, who in people]


def _moved(command: MovePeople, desk: Desk) -> list[h.Happening]:
    """With no time given, it speaks of their last recorded move, or of the start if they have none."""
    if command.inside and command.zone != "hot":
        raise Refused("Someone inside is in the Hot Zone.")
    ledger, attended, changes = desk.scene.ledger, _attended(desk), list[h.Happening]()
    for owner in map(desk.owner, desk.ids(command.people)):
        if command.zone == "off" and owner.person not in attended:
            raise Refused(f"{display_name(owner.person, owner.who)} is not in this incident's record.")
        moves = [
            ledger.time(each)
            for each in ledger.log(desk.scene.incident)
            if isinstance(each.body, h.Placement) and ledger.resolve(each.body.person) == owner.person
            if each.body.zone != "off" and each.body.incident
        ]
        changes.append(
            h.Amended(
                person=owner.person,
                who=None if owner.person in attended else owner.who,
                zone=command.zone,
                inside=command.inside,
                unit=_unit(desk, command.unit),
                ago=_ago(desk, command, max(moves, default=_span(desk)[0])),
            )
        )
    return changes
