"""Commands about the incident as a whole and its officers."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, Field, model_validator

from accountability_node.incident import events as h
from accountability_node.incident.commands.base import Command, Desk, Needed, Refused, Words
from accountability_node.incident.rules import leaving
from accountability_node.incident.rules.overview import all_alerts
from accountability_node.incident.rules.places import places
from accountability_node.incident.state.clocks import plausible

LONGEST_S = 14 * 86400


class DescribeIncident(Command):
    """Sets the name, number, dispatch time or training flag."""

    opens = True
    tidies = True
    kind: Literal["describe_incident"]
    name: Words | None = None
    number: Words | None = None
    dispatched_at: AwareDatetime | None = None
    training: bool | None = None

    def decide(self, desk: Desk) -> list[h.Happening]:
        ago = desk.scene.now - self.dispatched_at.timestamp() if self.dispatched_at else None
        if ago is not None and not -60 <= ago <= LONGEST_S:
            raise Refused("The dispatch time must be within the last 14 days, by the board's clock.")
        described = h.IncidentDescribed(
            incident=desk.incident,
            name=self.name,
            number=self.number,
            dispatched_ago=ago,
            training=self.training,
        )
        return [described]


class OpenIncident(DescribeIncident):
    """Opens an incident, apart from any that is open."""

    opens = False
    tidies = False
    needs_incident = False
    kind: Literal["open_incident"]  # type: ignore[assignment]

    def decide(self, desk: Desk) -> list[h.Happening]:
        opened = desk.new_id()
        beside = tuple(incident.id for incident in desk.scene.ledger.open_incidents())
        details = [replace(each, incident=opened) for each in super().decide(desk)]
        given = self.model_fields_set & {"name", "number", "dispatched_at", "training"}
        return [h.IncidentOpened(incident=opened, beside=beside), *(details if given else ())]


class MergeIncidents(Command):
    """Makes another open incident part of this one."""

    tidies = True
    kind: Literal["merge_incidents"]
    other: h.Id

    def decide(self, desk: Desk) -> list[h.Happening]:
        other = desk.scene.ledger.incident(self.other)
        if other is None or not other.open or other == desk.scene.incident:
            raise Refused(f"{self.other!r} is not another open incident.")
        merged = h.IncidentsMerged(incident=desk.incident, absorbed=other.id)
        ours = desk.scene.details
        if not (ours.named and desk.outlook.scene(other).details.named):
            return [merged]
        # The later naming would stand, and the board would change its title in mid-fire.
        return [
            merged,
            h.IncidentDescribed(incident=desk.incident, name=ours.name, number=ours.number or None),
        ]


class CloseIncident(Command):
    """Closes the incident. `override` closes it whatever stands in the way, and needs a reason."""

    tidies = True
    kind: Literal["close_incident"]
    override: bool = False

    def concerns(self, desk: Desk) -> list[str]:
        return list(desk.scene.people)

    def decide(self, desk: Desk) -> list[h.Happening]:
        obstacles = leaving.obstacles_to_closing(desk.scene)
        # Nobody is left at an old incident to answer a roll call. That it was owed is logged all the same.
        binding = leaving.dangers_in_closing(desk.scene) if desk.scene.presence.over else obstacles
        if binding and not self.override:
            raise Refused(f"The incident cannot be closed. {' '.join(binding)}")
        if binding and not self.reason:
            raise Refused("An override needs a reason.")
        return leaving.close(desk.scene, obstacles)


class DeclareWorkingFire(Command):
    """Declares a Working Fire."""

    opens = True
    kind: Literal["declare_working_fire"]

    def decide(self, desk: Desk) -> list[h.Happening]:
        return [] if desk.scene.of(h.WorkingFireDeclared) else [h.WorkingFireDeclared(incident=desk.incident)]


class SetStrategy(Command):
    """Sets the strategy."""

    kind: Literal["set_strategy"]
    strategy: h.Strategy

    def decide(self, desk: Desk) -> list[h.Happening]:
        current = desk.scene.latest(h.StrategySet)
        unchanged = current is not None and current.strategy == self.strategy
        return [] if unchanged else [h.StrategySet(incident=desk.incident, strategy=self.strategy)]


class ReachBenchmark(Command):
    """Logs a tactical benchmark."""

    kind: Literal["reach_benchmark"]
    benchmark: h.Benchmark

    def decide(self, desk: Desk) -> list[h.Happening]:
        return [h.BenchmarkReached(incident=desk.incident, benchmark=self.benchmark)]


class SetLevel(Command):
    """Sets the level of accountability, I to III."""

    kind: Literal["set_level"]
    level: Literal[1, 2, 3]

    def decide(self, desk: Desk) -> list[h.Happening]:
        return [h.LevelSet(incident=desk.incident, level=self.level)]


class AssignRole(Command):
    """Gives a role, or command, to a person or a typed `name`; with neither, leaves it vacant."""

    opens = True
    kind: Literal["assign_role"]
    role: h.Role
    person: h.Id | None = None
    name: Words = ""
    place: Words = ""

    def decide(self, desk: Desk) -> list[h.Happening]:
        if self.role == "division" and not self.place:
            raise Refused(f"A {desk.scene.profile.words.division} Officer needs a place.")
        arrival: list[h.Happening] = []
        holder = None
        if self.person:
            holder, arrival = desk.owner(self.person).person, desk.bring([self.person])
        elif self.name:
            guest = desk.guest(h.Who(self.name))
            holder, arrival = guest.person, [guest]
        place = "" if self.role in ("commander", "operations") else self.place
        return [*arrival, h.RoleAssigned(incident=desk.incident, role=self.role, person=holder, place=place)]


class AddPlace(Command):
    """Adds a floor, a division or any other place to every screen's view by place."""

    opens = True
    kind: Literal["add_place"]
    place: Needed

    def decide(self, desk: Desk) -> list[h.Happening]:
        known = any(each.id == h.place_key(self.place) for each in places(desk.scene, ()))
        return [] if known else [h.RoleAssigned(incident=desk.incident, role="division", place=self.place)]


class AcknowledgeAlert(Command):
    """Silences an `alert`, or several `alerts`, by id. Each stays on the board while its cause lasts."""

    needs_incident = False
    tidies = True
    kind: Literal["acknowledge_alert"]
    alert: str = ""
    alerts: Annotated[tuple[str, ...], Field(max_length=200)] = ()

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if not (self.alert or self.alerts):
            raise ValueError("give `alert` or `alerts`")
        return self

    def decide(self, desk: Desk) -> list[h.Happening]:
        shown = (each for each in all_alerts(desk.scene, desk.heard) if each.id in (self.alert, *self.alerts))
        return [
            h.AlertAcknowledged(
                incident=desk.incident, alert=each.key, text=each.text[:2000], marks=each.all_marks
            )
            for each in shown
        ]


class SetClock(Command):
    """Says what time it is now, for a post that has no clock of its own. No timer changes."""

    needs_incident = False
    tidies = True
    kind: Literal["set_clock"]
    now: AwareDatetime

    def decide(self, desk: Desk) -> list[h.Happening]:
        if not plausible(self.now.timestamp()):
            raise Refused(f"{self.now:%Y-%m-%d} cannot be today. Check this device's clock.")
        return [h.ClockSet(incident=desk.incident, utc=self.now.timestamp())]
