"""Commands that bring the board into line with the physical tags. Each is a new event with a reason."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from accountability_node.incident import events as h
from accountability_node.incident.commands.base import (
    MAX_PEOPLE,
    Command,
    Desk,
    People,
    Refused,
    When,
    refuse_a_time,
)
from accountability_node.incident.commands.parting import unmerge
from accountability_node.incident.commands.tags import refuse_if_missing
from accountability_node.incident.events.envelope import Event, is_a
from accountability_node.incident.rules.crews import entry_boards
from accountability_node.incident.rules.leaving import listed_twice
from accountability_node.incident.rules.merges import Merge
from accountability_node.incident.rules.ordered_out import ordered_out_since
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.ledger import AnyEvent
from accountability_node.incident.state.standing import as_before

LARGEST_SHIFT_S = 86400

UNDOABLE = h.kinds_with(h.Trait.UNDOABLE)
INSTEAD = {kind: kind.instead_of_undo for kind in h.KINDS.values() if kind.instead_of_undo}


def _entry(desk: Desk, event_id: str) -> AnyEvent:
    ledger = desk.scene.ledger
    event = ledger.events.get(event_id)
    incident = ledger.incident_of(event) if event else None
    if event is None or (incident and incident != desk.scene.incident):
        raise Refused(f"This incident's log has no entry {event_id!r}.")
    return event


def _assigned_with_another(scene: Scene, placed: h.Placed) -> bool:
    """An order named them only because the wrong rig listed them. Whoever is Hot keeps their crew."""
    person, crew = placed.person, scene.crew_of.get(placed.person)
    if crew is None or crew.unit in (None, placed.unit) or placed.unit in entry_boards(scene.ledger):
        return False
    named = (each for order in crew.history for each in order.body.people)
    cold = placed.zone == scene.people[person].zone == "cold"
    return (
        cold and person in map(scene.ledger.resolve, named) and listed_twice(scene, person, crew.unit or "")
    )


class MovePeople(Command):
    """Puts people in a zone, and optionally on a rig. It also settles a conflict."""

    needs_incident = False
    needs_reason = True
    kind: Literal["move_people"]
    people: Annotated[People, Field(min_length=1)]
    zone: h.Zone
    inside: bool = False
    unit: h.Id | None = None
    at: When = None

    def only_tidies(self) -> bool:
        return self.zone != "hot"

    def decide(self, desk: Desk) -> list[h.Happening]:
        refuse_a_time(self.at)
        ledger, scene = desk.scene.ledger, desk.scene
        since = {
            person for person in desk.ids(self.people) if any(person in s.people for s in desk.outlook.live)
        }
        if desk.incident and not scene.presence.under_way and (gone := since - scene.people.keys()):
            raise Refused(
                f"At an incident that is under way, and no longer on this one: {scene.names(gone)}."
            )
        if self.inside and self.zone != "hot":
            raise Refused("Someone inside is in the Hot Zone.")
        if self.unit and self.unit not in {
            *desk.heard.nodes,
            *ledger.joins(),
            *(s.unit for s in ledger.standings().values()),
        }:
            raise Refused(f"No rig called {self.unit!r} has been heard from.")
        placements: list[h.Happening] = []
        for person in desk.ids(self.people):
            placed = desk.place(person, self.zone, self.inside, **({"unit": self.unit} if self.unit else {}))
            if placed.incident is None and self.zone != "off" and (self.zone == "hot" or placed.unit is None):
                raise Refused("No incident is open. Open one first, or choose a rig's riding list.")
            regroups = bool(self.unit) and _assigned_with_another(scene, placed)
            after = (*placed.after, *self._disproved(desk, person))
            placements.append(replace(placed, after=after, regroups=regroups))
        return placements

    def _disproved(self, desk: Desk, person: str) -> list[str]:
        """Someone who is seen here is not Cold at another call. Only its officer ends a Hot stay there."""
        here = desk.scene.people.get(person) if self.zone != "off" else None
        others = (account for _, account in (desk.scene.elsewhere(here) if here else ()))
        return [head.id for account in others if account.zone == "cold" for head in account.heads]


class FixTime(Command):
    """Says when a log entry really happened. Timers that run from it follow."""

    needs_reason = True
    tidies = True
    kind: Literal["fix_time"]
    event: h.Id
    at: AwareDatetime

    def decide(self, desk: Desk) -> list[h.Happening]:
        event, at = _entry(desk, self.event), self.at.timestamp()
        if at > desk.scene.now + 1:
            raise Refused("That time has not come yet, by the board's clock.")
        shift = at - desk.scene.ledger.time(event, fixed=False)
        if abs(shift) > LARGEST_SHIFT_S and not desk.scene.ledger.approximate(event):
            raise Refused("That is more than a day from the recorded time.")
        return [h.TimeFixed(incident=desk.incident, corrects=event.id, shift=round(shift, 3))]


class Undo(Command):
    """Takes back slips, by their ids in the log. Both the slip and its undoing stay in the log."""

    needs_incident = False
    needs_reason = True
    tidies = True
    kind: Literal["undo"]
    events: Annotated[tuple[h.Id, ...], Field(min_length=1, max_length=MAX_PEOPLE)]

    def decide(self, desk: Desk) -> list[h.Happening]:
        happenings: list[h.Happening] = []
        events = [_entry(desk, event_id) for event_id in dict.fromkeys(self.events)]
        for event in events:
            if desk.scene.ledger.undone(event):
                raise Refused("That entry has been undone already.")
            if is_a(event, h.Placement):
                happenings.append(put_back(desk, event))
            elif is_a(event, h.TagNamed):
                refuse_if_missing(desk, event.body.person)
            elif is_a(event, h.RollCallAnswered):
                happenings += _reopen(desk, event)
            elif is_a(event, h.IncidentsMerged):
                _refuse_if_ordered_out(desk.scene, event)
                happenings += unmerge(desk, event)
                continue
            elif not isinstance(event.body, UNDOABLE) and not _stray_mayday(desk, event):
                instead = INSTEAD.get(type(event.body), "")
                raise Refused(f"That entry cannot be undone. {instead}".strip())
            happenings.append(h.Undone(incident=desk.incident, corrects=event.id))
        return happenings


def _refuse_if_ordered_out(scene: Scene, merge: Merge) -> None:
    if not scene.presence.under_way:
        return
    instead = "or say of each rig that it is at another call."
    if scene.evacuations or scene.withdrawals:
        raise Refused(
            "An order to come out is in force, and only one of the two incidents would keep it. "
            f"End it first, {instead}"
        )
    if inside := ordered_out_since(scene, merge):
        raise Refused(
            f"Ordered out and still inside: {scene.names(inside)}. Only one of the two incidents would keep "
            f"that alarm. Log them out first, {instead}"
        )


def _stray_mayday(desk: Desk, event: AnyEvent) -> bool:
    """A mayday pressed by mistake can be withdrawn only while it names nobody."""
    return any(mayday.declared is event and not mayday.people for mayday in desk.scene.maydays)


def _reopen(desk: Desk, answer: Event[h.RollCallAnswered]) -> list[h.Happening]:
    ends = (end for end in desk.scene.of(h.RollCallEnded) if end.body.result == "complete")
    return [
        h.Undone(incident=desk.incident, corrects=end.id)
        for end in ends
        if end.body.call in answer.body.calls
    ]


def put_back(desk: Desk, slip: Event[h.Placement]) -> h.Placed:
    ledger, standing = desk.scene.ledger, desk.standing(slip.body.person)
    if standing is None or standing.heads != (slip,):
        raise Refused(f"{ledger.name(slip.body.person)} has moved since. Move them to where they are now.")
    if not slip.body.after:
        return desk.place(standing.person, "off", corrects=slip.id)
    earlier = ledger.events.get(slip.body.after[0])
    if earlier is None or not is_a(earlier, h.Placement):
        raise Refused(f"Where {standing.name} was before is not known here. Move them instead.")
    at = earlier.body
    incident = desk.incident if at.incident or at.zone == "off" else None
    placed = desk.place(standing.person, at.zone, at.inside, corrects=slip.id, unit=at.unit)
    return as_before(replace(placed, incident=incident), earlier)
