"""One incident at one moment. Each part is worked out when first asked for."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeVar, cast

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules import emergencies, roll_calls
from accountability_node.incident.rules.crews import (
    Crew,
    crew_name,
    role_holders,
    unit_title,
    unit_titles,
)
from accountability_node.incident.rules.exposure import Exposure, Exposures
from accountability_node.incident.rules.missing import Missing as Missing
from accountability_node.incident.rules.missing import everyone_missing, unanswered
from accountability_node.incident.rules.muster import Muster, Notes, People, muster
from accountability_node.incident.rules.presence import Presence
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.standing import Standing

H = TypeVar("H", bound=h.Happening)
T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Details:
    name: str
    number: str
    training: bool
    opened_at: float
    dispatched_at: float
    named: bool


@dataclass(frozen=True, eq=False)
class Scene:
    """A scene is a snapshot: make a new one after the ledger changes."""

    ledger: Ledger
    incident: Incident
    profile: Profile
    now: float
    boot: str | None = None
    """The one whose `now` it is. With None, every time is taken at its face."""
    notes: Notes = field(default_factory=Notes, repr=False)

    def of(self, kind: type[H]) -> list[Event[H]]:
        return self.ledger.of(self.incident, kind)

    def latest(self, kind: type[H]) -> H | None:
        events = self.of(kind)
        return events[-1].body if events else None

    def since(self, standing: Standing, event_id: str) -> float:
        return self.ledger.time(self.ledger.began(standing, event_id))

    def names(self, people: Iterable[str]) -> str:
        return ", ".join(sorted(map(self.ledger.name, people)))

    @cached_property
    def opened_at(self) -> float:
        return self.ledger.opened_at(self.incident) if self.ledger.count(self.incident) else self.now

    @cached_property
    def presence(self) -> Presence:
        return Presence(self.ledger, self.incident, self.profile.quiet_s, self.now, self.boot)

    @cached_property
    def details(self) -> Details:
        name = number = ""
        training = False
        opened = dispatched = self.opened_at
        for event in self.of(h.IncidentDescribed):
            body = event.body
            name = name if body.name is None else body.name
            number = number if body.number is None else body.number
            training = training if body.training is None else body.training
            if body.dispatched_ago is not None:
                dispatched = self.ledger.time(event) - body.dispatched_ago
        fallback = f"Incident {number or self.incident.id[:4].upper()}"
        return Details(name or fallback, number, training, opened, dispatched, bool(name or number))

    @cached_property
    def people(self) -> dict[str, Standing]:
        """Everyone on this scene."""
        return self.ledger.present(self.incident.id)

    @cached_property
    def muster(self) -> Muster:
        return muster(self.ledger, self.incident, self.profile)

    def by_group(self, rule: Callable[["Scene", People], T], others: People | None = None) -> list[T]:
        """What a rule makes of each group of its people, and of `others`, who may stand in for some of them.

        The answers are kept in `notes`. So a rule may read only its own people and crews, and `setting`.
        """
        if others and not others.keys().isdisjoint(self.people.keys()):
            return [rule(self, {**self.people, **others})]
        found = self.notes.each((self.incident.id, rule), self.muster.groups.values(), partial(rule, self))
        return [*found, rule(self, others)] if others else found

    @property
    def setting(self) -> object:
        """It changes with all that a rule may read of the whole scene, even by another's tap or the time."""
        presence, ours = self.presence, (self.missing, self.maydays, self.uncleared, self.roles)
        life = presence.worked, presence.under_way, presence.unsure, presence.lulls, presence.quiets
        return self.ledger.officers_words, self.details, life, self.muster.renamed, ours

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._done:
            self._done[key] = work()
        return cast(T, self._done[key])

    @cached_property
    def _done(self) -> dict[Hashable, object]:
        return {}

    def crews_among(self, people: People) -> list[Crew]:
        return list({crew.id: crew for crew in map(self.crew_of.get, people) if crew}.values())

    def standing(self, person: str) -> Standing | None:
        """By this incident's account, if it has one."""
        accounts = self.ledger.accounts(self.ledger.standing(person))
        others = max(accounts.values(), key=lambda each: (each.at.danger, each.event.rank), default=None)
        return accounts.get(self.incident.id or None, others)

    def stay(self, standing: Standing) -> str:
        """It changes when a person's stay does, or their being missing."""
        missing = self.missing.get(standing.person)
        exposure = self.exposure(standing)
        since = exposure.began or exposure.hot_from
        began = since.id if since else standing.since_scene
        return f"{standing.at.danger.name}/{began}" + (
            f"/{max(missing.sources)}/{len(missing.sources)}" if missing else ""
        )

    @cached_property
    def left_over(self) -> set[str]:
        """Those of its people who are from an earlier turnout, and whom nothing has shown since."""
        return set() if self.presence.unbroken else set[str]().union(*self.by_group(_left_over))

    @property
    def deserted(self) -> bool:
        """It is under way only by the clock: its rigs have all moved on, and left everyone on it behind."""
        return self.presence.under_way and not self.units and 0 < len(self.left_over) == len(self.people)

    @property
    def held_by_a_mayday_alone(self) -> bool:
        """Nothing has been done on it for long, and nobody is Hot: more likely forgotten than a dig."""
        idle = self.presence.under_way and not self.presence.worked
        return idle and not any(each.zone == "hot" for each in self.people.values())

    def elsewhere(self, standing: Standing) -> list[tuple["Scene", Standing]]:
        """The other incidents under way that have this person too."""
        whole = self.ledger.standing(standing.person)
        if whole is None or len(whole.heads) == 1:
            return []
        accounts = self.ledger.accounts(whole).items()
        others = ((self.ledger.incident(key), each) for key, each in accounts if each.zone != "off")
        scenes = ((replace(self, incident=at), each) for at, each in others if at and at != self.incident)
        return [(scene, each) for scene, each in scenes if scene.presence.gone_since(each) is None]

    def protects(self, person: str) -> bool:
        """Only someone known to be here and free counts as the RIT, one of the two out, or a partner."""
        if person in self.left_over or person in self.missing:
            return False
        standing = self.people[person]
        rides = (
            standing.at.incident is None
            and self.now - self.ledger.time(standing.event) > self.profile.shift_s
        )
        if rides and self.presence.last_sign(standing).kind == h.UnitJoined.kind:
            return False  # Still on a riding list from another shift, and never seen here.
        gone = self.elsewhere(standing) or self.presence.may_have_driven_off(standing)
        return not gone and self.presence.surely_stayed(standing)

    @cached_property
    def rits(self) -> list[Crew]:
        """The crews that stand by as RIT today, with enough members who count (Madison 401.10.7)."""
        assigned = (crew for crew in self.crews.values() if crew.duty == "rit")
        today = (crew for crew in assigned if not self.presence.lull_after(crew.history[-1]))
        size = self.profile.stand_by.rit_size
        return [crew for crew in today if sum(map(self._is_ready, crew.members)) >= size]

    def _is_ready(self, person: str) -> bool:
        exposure = self.exposure(self.people[person])
        return self.protects(person) and not (exposure.inside or exposure.aloft)

    @cached_property
    def units(self) -> list[str]:
        scenes = self.ledger.unit_incidents().items()
        return sorted([unit for unit, at in scenes if at and at.id == self.incident.id])

    @cached_property
    def crews(self) -> dict[str, Crew]:
        return self.muster.crews

    @cached_property
    def crew_of(self) -> dict[str, Crew]:
        return self.muster.crew_of

    def unit_title(self, unit: str) -> str:
        return unit_title(unit, unit_titles(self.ledger))

    def crew_name(self, crew: str) -> str:
        """It also names a crew that has since left."""
        if crew in self.crews:
            return self.crews[crew].name
        changes = [change.body for change in self.of(h.CrewChanged) if change.body.crew == crew]
        return crew_name(crew, changes, unit_titles(self.ledger), self.profile)

    @cached_property
    def exposures(self) -> Exposures:
        return Exposures(self.ledger, self.incident, self.profile, self.crew_of)

    def exposure(self, standing: Standing) -> Exposure:
        """No assignment moves someone who is missing."""
        missing, group = self.missing.get(standing.person), self.muster.group_of.get(standing.person)
        known = {} if group is None else self.muster.groups[group].exposures
        if (key := (standing.event.id, missing.since if missing else math.inf)) not in known:
            known[key] = self.exposures.of(standing, key[1])
        return known[key]

    @cached_property
    def readings(self) -> dict[str, list[Event[h.GaugeRead]]]:
        return self.ledger.remember(h.GaugeRead, partial(_readings, self.ledger))

    def last_known(self, standing: Standing) -> Exposure:
        """For someone missing, it is frozen at that moment."""
        missing = self.missing.get(standing.person)
        return (
            self.exposures.of(standing, missing.since, missing.since) if missing else self.exposure(standing)
        )

    def place_of(self, person: str) -> str:
        standing = self.people.get(person) or self.standing(person)
        said = next((each.place for each in self.maydays if each.place and person in each.lost), "")
        return said or (self.last_known(standing).place if standing else "")

    def places_of(self, people: Iterable[str]) -> str:
        return ", ".join(dict.fromkeys(filter(None, map(self.place_of, people))))

    def works_unassigned(self, standing: Standing) -> bool:
        """Hot on no assignment, where the profile takes that for work and not for staging."""
        if standing.zone != "hot" or self.profile.hot_means != "at_work" or standing.person in self.staff:
            return False
        exposure = self.exposure(standing)
        return exposure.assignment is None and not exposure.came_out

    def is_working(self, standing: Standing) -> bool:
        """Inside, or at work in the Hot Zone."""
        if standing.zone != "hot":
            return False
        exposure = self.exposure(standing)
        tasked = exposure.task is not None and standing.person not in self.staff
        return exposure.inside or tasked or exposure.aloft is not None or self.works_unassigned(standing)

    @cached_property
    def staff(self) -> set[str]:
        return set(self.roles.values())

    @cached_property
    def holds_people(self) -> bool:
        """Whether nobody leaves without command's word (Essex 602)."""
        return self.profile.cleared_by_command and bool(self.of(h.WorkingFireDeclared))

    @cached_property
    def leavers(self) -> dict[str, AnyEvent]:
        """Those who were here and have gone, each with the event by which they left."""
        events: list[Event[h.Placement | h.UnitReleased]] = [
            *self.of(h.TagOut),
            *(each for each in self.of(h.Placed) if each.body.zone == "off"),
            *self.of(h.UnitReleased),
        ]
        gone: dict[str, AnyEvent] = {}
        for event in sorted(events, key=lambda each: each.rank):
            body = event.body
            if not body.tidying and not getattr(body, "corrects", None):
                people = body.people if isinstance(body, h.UnitReleased) else (body.person,)
                gone |= dict.fromkeys(map(self.ledger.resolve, people), event)
        return {person: event for person, event in gone.items() if person not in self.people}

    @cached_property
    def uncleared(self) -> list[str]:
        """Those who tagged out of a fire that holds its people, and whom no officer has cleared."""
        if not self.holds_people:
            return []
        declared = self.ledger.time(self.of(h.WorkingFireDeclared)[0])
        walked = (
            p for p, left in self.leavers.items() if not left.body.by and self.ledger.time(left) >= declared
        )
        return sorted(walked)

    @cached_property
    def roles(self) -> dict[tuple[h.Role, str], str]:
        """The holder of each role who is still on scene."""
        holders = role_holders(self.ledger, self.incident)
        return {key: person for key, person in holders.items() if person in self.people}

    def party_of(self, person: str) -> str:
        """Their crew, or else themselves."""
        return self.crew_of[person].id if person in self.crew_of else person

    @cached_property
    def maydays(self) -> list[emergencies.Mayday]:
        return [mayday for mayday in emergencies.maydays(self.ledger, self.incident) if mayday.open]

    @cached_property
    def evacuations(self) -> list[Event[h.EvacuationOrdered]]:
        return emergencies.open_evacuations(self.ledger, self.incident)

    @cached_property
    def withdrawals(self) -> list[Event[h.WithdrawalOrdered]]:
        return emergencies.open_withdrawals(self.ledger, self.incident)

    @cached_property
    def calls(self) -> list[roll_calls.RollCall]:
        """The open roll calls."""
        recorded = emergencies.recorded_missing(self.ledger, self.incident)
        return [
            roll_calls.take_roll(self.ledger, self.incident, started, self.people, self.crews, recorded)
            for started in roll_calls.open_calls(self.ledger, self.incident)
        ]

    @cached_property
    def unaccounted(self) -> list[str]:
        return sorted({person for call in self.calls for person in call.unaccounted})

    @cached_property
    def unanswered(self) -> dict[str, list[str]]:
        """For each roll call, those whose time ran out in the Hot Zone, of whom no event says so yet."""
        return unanswered(self) if self.calls else {}

    @cached_property
    def missing(self) -> dict[str, Missing]:
        return everyone_missing(self)


def _left_over(scene: Scene, people: People) -> list[str]:
    return [person for person, each in people.items() if scene.presence.gone_since(each) is not None]


def _readings(ledger: Ledger) -> dict[str, list[Event[h.GaugeRead]]]:
    found: dict[str, list[Event[h.GaugeRead]]] = {}
    for event in ledger.every(h.GaugeRead):  # A cylinder goes with its wearer to another incident.
        found.setdefault(ledger.resolve(event.body.person), []).append(event)
    return found


def unassigned(ledger: Ledger) -> dict[str, Standing]:
    """People on some scene, though it is not known which. Every board shows them."""
    waiting = ledger.joins()
    return {person: s for person, s in ledger.present(None).items() if s.zone == "hot" or s.unit in waiting}
