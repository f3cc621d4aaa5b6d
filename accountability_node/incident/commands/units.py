"""Commands that say which incident a rig is at."""

from dataclasses import replace
from typing import Literal

from pydantic import Field

from accountability_node.incident import events as h
from accountability_node.incident.commands import parting
from accountability_node.incident.commands.base import Command, Desk, Refused
from accountability_node.incident.rules import leaving
from accountability_node.incident.rules.merges import parted
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.turnouts import Rig, attach, reattached
from accountability_node.incident.state.standing import Standing
from accountability_node.incident.state.turnouts import Turnout


class TakeUnit(Command):
    """Says that a rig and its people are at this incident: from now on, or else `since_arrival`."""

    opens = True
    kind: Literal["take_unit"]
    unit: h.Id
    since_arrival: bool = Field(False, description="Its whole turnout was here, with its taps and hours.")

    def decide(self, desk: Desk) -> list[h.Happening]:
        ledger, scene, status = desk.scene.ledger, desk.scene, desk.heard.nodes.get(self.unit)
        turnout, there = ledger.turnout(self.unit), desk.outlook.scene_of_unit(self.unit)
        aboard = any(each.unit == self.unit and each.zone != "off" for each in ledger.standings().values())
        if not (turnout or aboard or (status and status.is_rig)):
            raise Refused(f"No rig called {self.unit!r} has been heard from.")
        if turnout and self.unit in scene.units and scene.presence.under_way:
            # It moves nobody, and is the officer's word that spares the rig another incident's evacuation.
            said = any(join.body.by for join in turnout.joins) and len(desk.outlook.live) == 1
            return [] if said else [replace(reattached(ledger, turnout, desk.incident), tidying=True)]
        if turnout and (there is None or (self.since_arrival and turnout.id)):
            joined = reattached(ledger, turnout, desk.incident)
            if there is None:
                return [joined]
            kept, along = leaving.lent(there, {self.unit}), parting.borrowed(there, {self.unit})
            going = parting.going_with(there, self.unit)
            return [
                joined,
                *kept,
                *parting.send_along(there, along, going, desk.incident),
                *parting.alarms_for(there, going, scene.incident.id),
                *parting.still_asked(desk, there, self.unit, going, scene.incident.id),
            ]
        entry = status.role == "entry" if status else bool(turnout and turnout.began.body.entry)
        rig = Rig(self.unit, status.title if status else "", entry, scene.profile, 0, desk.new_id)
        begun = attach(desk.outlook, rig, desk.incident)
        others = [each for each in desk.outlook.live if each.incident != scene.incident]
        crews = [(other, self._at_work(other)) for other in others]
        at_work = [person for _, people in crews for person in people]
        placed = {*at_work, *(each.person for other in others for each in self._staying(other))}
        happenings = [each for each in begun.happenings if getattr(each, "person", None) not in placed]
        happenings += (replace(each, turnout=begun.turnout) for each in desk.placements(at_work))
        for other, people in crews:
            named = sorted({*parting.borrowed(other, {self.unit}), *parting.in_teams(other, people)})
            happenings += parting.in_their_crews(other, named, desk.incident)
            happenings += parting.work_in_hand(other, people, desk.incident, begun.turnout)
            happenings += parting.alarms_for(other, people, scene.incident.id)
            happenings += parting.still_asked(desk, other, self.unit, set(people), scene.incident.id)
            happenings += (leaving.kept_on(other, each) for each in self._staying(other))
        return happenings

    def _staying(self, there: Scene) -> list[Standing]:
        own = (each for _, each in sorted(there.people.items()) if each.unit == self.unit)
        here = (each for each in own if each.person not in there.left_over)
        return [each for each in here if self._stays(there, each)]

    def _stays(self, there: Scene, standing: Standing) -> bool:
        inside = leaving.inside_by_another(there, standing, {self.unit})
        return inside or leaving.stays_behind(there, standing.person)

    def _at_work(self, there: Scene) -> list[str]:
        return parting.borrowed(there, {self.unit}) + [
            person
            for person, standing in sorted(there.people.items())
            if standing.unit == self.unit and not standing.at.rides
            if person not in there.left_over and not self._stays(there, standing)
        ]


class DetachUnit(Command):
    """Says that a rig's whole turnout was at another call, which gets an incident of its own."""

    kind: Literal["detach_unit"]
    unit: h.Id

    def concerns(self, desk: Desk) -> list[str]:
        return [each.person for each in desk.scene.people.values() if each.unit == self.unit]

    def decide(self, desk: Desk) -> list[h.Happening]:
        scene, turnout = desk.scene, desk.scene.ledger.turnout(self.unit)
        waiting = scene.ledger.unit_incident(self.unit) is None
        if turnout is None or not (waiting or self.unit in scene.units):
            raise Refused(f"No rig {self.unit!r} is on this incident.")
        # The rest is filed elsewhere. This shows that the officer is at work on his own incident.
        said = h.UnitReleased(incident=scene.incident.id, unit=self.unit, mistaken=True)
        return [*self._to_its_own(desk, turnout), said]

    def _to_its_own(self, desk: Desk, turnout: Turnout) -> list[h.Happening]:
        scene, own = desk.scene, turnout.began.body.incident
        merges = [each for each in scene.of(h.IncidentsMerged) if each.body.absorbed == own]
        part = parted(scene, merges[0]) if merges else set()
        rigs = {join.body.unit for join in scene.of(h.UnitJoined) if join.body.incident in part}
        going = parting.going_with(scene, self.unit)
        if rigs == {self.unit} and not any(join.body.by for join in turnout.joins):
            # The join is the officer's word that it is there, which spares it this incident's evacuations.
            return [
                *parting.unmerge(desk, merges[0]),
                replace(reattached(scene.ledger, turnout, own), tidying=True),
            ]
        opened = desk.new_id()
        # The arrival that named its riders may be shelved, with a closing that the rig never heard of.
        aboard = (each for each in scene.people.values() if each.unit == self.unit and each.at.rides)
        riders = () if turnout.began.body.riders else tuple(sorted(each.event.id for each in aboard))
        happenings: list[h.Happening] = [
            h.IncidentOpened(incident=opened, beside=(scene.incident.id,), tidying=True),
            replace(reattached(scene.ledger, turnout, opened), tidying=True, riders=riders),
        ]
        # A tap of release 1.0 names no turnout, and a node of that release follows none.
        kept = leaving.lent(scene, {self.unit})
        staying = scene.people.keys() - going
        people = (e for e in leaving.people_of(scene, self.unit) if e.at.incident and e.person not in staying)
        placed = (desk.place(each.person, each.zone, each.inside, incident=opened) for each in people)
        happenings += parting.alarms_for(scene, going, opened)
        happenings += parting.send_along(scene, parting.borrowed(scene, {self.unit}), going, opened)
        happenings += parting.still_asked(desk, scene, self.unit, going, opened)
        return [*happenings, *(replace(each, turnout=turnout.id, tidying=True) for each in placed), *kept]


class ReleaseUnit(Command):
    """Sends a rig home, or a crew that has none, and clears its people from the scene."""

    tidies = True
    kind: Literal["release_unit"]
    unit: h.Id

    def _leaving(self, desk: Desk) -> tuple[bool, list[Standing]]:
        """Whether it is a crew with no rig, and who goes."""
        crew = desk.scene.crews.get(self.unit)
        if crew is not None and crew.unit is None:
            return True, [desk.scene.people[person] for person in crew.members]
        return False, leaving.people_of(desk.scene, self.unit, released=True)

    def concerns(self, desk: Desk) -> list[str]:
        return [each.person for each in self._leaving(desk)[1]]

    def decide(self, desk: Desk) -> list[h.Happening]:
        scene = desk.scene
        rigless, people = self._leaving(desk)
        waiting = scene.ledger.waits(self.unit)
        if not (people or waiting or self.unit in scene.units):
            raise Refused(f"No unit {self.unit!r} is on this incident.")
        if dangers := leaving.dangers(scene, people):
            raise Refused(f"{scene.crew_name(self.unit)} cannot be released. {' '.join(dangers)}")
        if rigless:
            return [desk.place(standing.person, "off") for standing in people]
        return leaving.release(scene, self.unit)
