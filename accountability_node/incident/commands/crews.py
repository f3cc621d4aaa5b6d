"""Commands about crews, people without tags, and the point of entry."""

from dataclasses import replace
from string import ascii_uppercase
from typing import Annotated, Literal

from pydantic import Field

from accountability_node.incident import events as h
from accountability_node.incident.commands.air import CylinderName, Pressures, readings
from accountability_node.incident.commands.base import (
    Command,
    Desk,
    Needed,
    People,
    Refused,
    When,
    Words,
    refuse_a_time,
)
from accountability_node.incident.events import ids
from accountability_node.incident.events.envelope import Event, is_a
from accountability_node.incident.rules.leaving import dangers
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.accounts import SAME_DAY_S


def _new_crew(desk: Desk) -> str:
    return ids.of_team(desk.new_id())


def _free_name(desk: Desk, stem: str, letters: str = ascii_uppercase) -> str:
    taken = {crew.name for crew in desk.scene.crews.values()}
    return next((name for letter in letters if (name := f"{stem} {letter}") not in taken), stem)


class FormCrew(Command):
    """Makes a crew of any people. A team split from one crew keeps that crew's assignment."""

    opens = True
    kind: Literal["form_crew"]
    people: Annotated[People, Field(min_length=1)]
    name: Words = ""
    leader: h.Id | None = None
    radio: bool = True

    def decide(self, desk: Desk) -> list[h.Happening]:
        people, crew = desk.ids(self.people), _new_crew(desk)
        leader = desk.owner(self.leader).person if self.leader else None
        if leader and leader not in people:
            raise Refused("The leader must be one of the crew.")
        origins = [desk.scene.crew_of.get(person) for person in people]
        parent = origins[0] if all(origin is origins[0] for origin in origins) else None
        name = self.name or (
            _free_name(desk, parent.name, ascii_uppercase[1:]) if parent else _free_name(desk, "Crew")
        )
        formed = h.CrewChanged(
            incident=desk.incident, crew=crew, people=people, name=name, leader=leader, radio=self.radio
        )
        happenings = [*desk.bring(people), formed]
        if parent and parent.assignment:
            work = replace(parent.assignment, incident=desk.incident, relief=False, turnout=None)
            happenings.append(replace(work, crew=crew, people=people))
        return happenings


class ChangeCrew(Command):
    """Moves `people` into a crew, or sets its name, leader, pump operator or radio."""

    kind: Literal["change_crew"]
    crew: h.Id
    people: People = ()
    name: Needed | None = None
    leader: h.Id | None = None
    operator: h.Id | None = None
    radio: bool | None = None

    def decide(self, desk: Desk) -> list[h.Happening]:
        crew, people = desk.crew(self.crew), desk.ids(self.people)
        leader, operator = (
            desk.owner(each).person if each else None for each in (self.leader, self.operator)
        )
        if leader and leader not in (*crew.members, *people):
            raise Refused("The leader must be one of the crew.")
        if operator and not ((standing := desk.standing(operator)) and standing.unit == crew.id):
            raise Refused("The pump operator must be tagged onto that rig.")
        changed = h.CrewChanged(
            incident=desk.incident,
            crew=crew.id,
            people=people,
            name=self.name,
            leader=leader,
            operator=operator,
            radio=self.radio,
        )
        return [*desk.bring(people), changed]


class AssignCrew(Command):
    """Gives a crew a task and a place, or sends it to staging, rehab or RIT."""

    kind: Literal["assign_crew"]
    crew: h.Id
    task: Words = ""
    place: Words = ""
    duty: h.Duty = "work"

    def decide(self, desk: Desk) -> list[h.Happening]:
        crew = desk.crew(self.crew)
        if self.duty == "work" and not (self.task or self.place):
            raise Refused("An assignment needs a task or a place.")
        before = crew.assignment
        turnout = desk.scene.ledger.turnout(crew.unit) if crew.unit in desk.scene.units else None
        # Filling in a blank task or place completes an assignment; it does not end one.
        relief = before is not None and before.duty in ("work", "rit") and (
            self.duty != before.duty
            or before.task not in ("", self.task)
            or before.place not in ("", self.place)
        )  # fmt: skip
        assigned = h.CrewAssigned(
            incident=desk.incident, crew=crew.id, task=self.task, place=self.place, duty=self.duty,
            people=crew.members, relief=relief, turnout=turnout.id if turnout else None,
        )  # fmt: skip
        tagless = [person for person in crew.members if _cannot_tap(desk, person)]
        # In a crew that has tags too, the others' Hot taps say when it goes.
        going = all(p in tagless or desk.scene.people[p].zone == "hot" for p in crew.members)
        sent_in = going and desk.scene.profile.interior.commits(assigned)
        return [assigned, *(desk.place(person, "hot") for person in tagless if sent_in)]


def _cannot_tap(desk: Desk, person: str) -> bool:
    """A member of a made-up passport (Nixa 805.15) has no tag, and would stay Cold on the board for ever."""
    scene, standing = desk.scene, desk.scene.people[person]
    steps = scene.ledger.steps(standing)
    # An officer who takes a rig brings its people along, and they have tapped at it.
    typed_in = all(step.body.by for step in steps) and not _brought_with_a_rig(scene, steps[0])
    civilian = standing.who is not None and standing.who.civilian
    return typed_in and standing.zone == "cold" and not (civilian or person in scene.left_over)


def _brought_with_a_rig(scene: Scene, first: Event[h.Placement]) -> bool:
    ledger = scene.ledger
    cited = (each for each in map(ledger.events.get, first.body.after) if each and is_a(each, h.Placement))
    taps = (each for each in cited if each.body.reader and each.body.zone != "off")
    return any(abs(ledger.time(first) - ledger.time(tap)) < SAME_DAY_S for tap in taps)


class ChangeShift(Command):
    """Replaces members of a crew, face to face (Nixa 805.5)."""

    kind: Literal["change_shift"]
    crew: h.Id
    leaving: People = ()
    arriving: People = ()

    def decide(self, desk: Desk) -> list[h.Happening]:
        crew, leaving, arriving = desk.crew(self.crew), desk.ids(self.leaving), desk.ids(self.arriving)
        if not (leaving or arriving) or set(leaving) & set(arriving):
            raise Refused("Name who is leaving and who is arriving, each person once.")
        if strangers := set(leaving) - set(crew.members):
            raise Refused(f"Not of {crew.name}: {desk.scene.names(strangers)}.")
        if stopped := dangers(desk.scene, [desk.scene.people[person] for person in leaving]):
            raise Refused(f"They cannot go off shift yet. {' '.join(stopped)}")
        placements = [desk.place(person, "off") for person in leaving]
        for person in arriving:
            was = desk.standing(person)
            zone: h.Zone = "hot" if was and was.zone == "hot" else "cold"
            placements.append(desk.place(person, zone, bool(was and was.inside), unit=crew.unit))
        return [
            *placements,
            h.CrewChanged(incident=desk.incident, crew=crew.id, people=arriving, relief=True),
        ]


class AddPeople(Command):
    """Puts people without tags on the scene: roster `members`, typed `names`, or just a `count`.

    They join `crew`, or form a new one called `crew_name`, led by the first; with neither they stand alone.
    """

    opens = True
    kind: Literal["add_people"]
    members: People = ()
    names: Annotated[tuple[Needed, ...], Field(max_length=50)] = ()
    count: Annotated[int, Field(ge=0, le=50)] = 0
    crew: h.Id | None = None
    crew_name: Words = ""
    company: Words = ""
    civilian: bool = False
    at: When = None

    def guests(self, desk: Desk) -> list[h.Placed]:
        stem = self.crew_name or self.company or ("Civilian" if self.civilian else "Member")
        unnamed = range(len(self.members) + len(self.names) + 1, self.count + 1)
        names = [*self.names, *(f"{stem} {number}" for number in unnamed)]
        company = self.company or self.crew_name
        return [desk.guest(h.Who(name, company=company, civilian=self.civilian)) for name in names]

    def decide(self, desk: Desk) -> list[h.Happening]:
        refuse_a_time(self.at)
        guests, members = self.guests(desk), desk.from_roster(self.members)
        people = (*members, *(guest.person for guest in guests))
        if not people:
            raise Refused("Give names, members or a count.")
        happenings = [*desk.bring(members), *guests]
        if self.crew:
            happenings.append(
                h.CrewChanged(incident=desk.incident, crew=desk.crew(self.crew).id, people=people)
            )
        elif self.crew_name:
            crew = _new_crew(desk)
            happenings.append(
                h.CrewChanged(
                    incident=desk.incident, crew=crew, people=people, name=self.crew_name, leader=people[0]
                )
            )
        return happenings


class _AtEntry(Command):
    crew: h.Id | None = None
    people: People = ()
    point: Words = ""

    def chosen(self, desk: Desk) -> tuple[str, ...]:
        if not (self.crew or self.people):
            raise Refused("Name a crew or some people.")
        return desk.ids(self.people or desk.crew(self.crew or "").members)


class LogEntry(_AtEntry):
    """Starts Time In for a crew or `people`. Anyone inside, or long presumed so, keeps their time."""

    kind: Literal["log_entry"]
    place: Words = ""
    air_min: Annotated[float, Field(gt=0, le=600)] | None = None
    restart: bool = Field(
        False, description="They go in only now. The log says that the clock was restarted."
    )
    pressures: Pressures = Field(default_factory=dict)
    cylinder: CylinderName = ""

    def decide(self, desk: Desk) -> list[h.Happening]:
        given = {key: value for key in ("point", "place", "air_min") if (value := getattr(self, key))}
        if self.restart and (lost := set(self.chosen(desk)) & desk.scene.missing.keys()):
            raise Refused(f"No clock is restarted for someone who is missing: {desk.scene.names(lost)}.")
        people = self.chosen(desk)
        if strangers := set(desk.ids(self.pressures)) - set(people):
            raise Refused(f"A pressure is given for {desk.scene.names(strangers)}, who is not going in.")
        return [
            *(desk.place(person, "hot", True, restarts=self.restart, **given) for person in people),
            *readings(desk, self.pressures, self.cylinder, entering=True, afresh=self.restart),
        ]


class LogExit(_AtEntry):
    """Brings a crew, or `people`, out at any point: to Hot Zone staging, or on to Cold."""

    tidies = True
    kind: Literal["log_exit"]
    zone: Literal["hot", "cold"] = "hot"

    def decide(self, desk: Desk) -> list[h.Happening]:
        standings = filter(None, map(desk.standing, self.chosen(desk)))
        movers = [
            s
            for s in standings
            if s.zone == "hot" and (self.zone == "cold" or s.inside or desk.scene.is_working(s))
        ]
        # A crew's exit is a routine touch. It must not speak for a member whom nobody has found.
        movers = [s for s in movers if self.people or s.person not in desk.scene.missing]
        if not movers:
            raise Refused("None of them can come out: they are not inside, or they are missing.")
        return [
            desk.place(
                s.person,
                self.zone,
                point=(self.point or s.at.point) if s.inside else "",
                out=not s.inside and self.zone == "hot",
            )
            for s in movers
        ]
