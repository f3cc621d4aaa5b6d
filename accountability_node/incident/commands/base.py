"""What every command has, and the desk at which it is decided."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, ClassVar

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, StringConstraints

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules.crews import Crew
from accountability_node.incident.rules.identity import Owner, on_the_board
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.standing import Standing, move
from accountability_node.incident.state.status import Heard

MAX_PEOPLE = 500
MAX_SEEN = 2000

_PRINTABLE = r"^[^\x00-\x08\x0b-\x1f\x7f]*$"
Words = Annotated[str, StringConstraints(strip_whitespace=True, max_length=120, pattern=_PRINTABLE)]
Needed = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120, pattern=_PRINTABLE)
]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, max_length=500, pattern=_PRINTABLE)]
People = Annotated[tuple[h.Id, ...], Field(max_length=MAX_PEOPLE)]
When = Annotated[AwareDatetime | None, Field(description="Only in amending a closed incident: from when.")]
Uid = Annotated[
    str, StringConstraints(to_upper=True, pattern=r"^([0-9A-Fa-f]{8}|[0-9A-Fa-f]{14}|[0-9A-Fa-f]{20})$")
]


class Refused(Exception):
    """The command is well formed, but cannot be carried out as things stand."""


class Changed(Refused):
    """The board is no longer what the officer saw in giving the command."""


class Malformed(Exception):
    """The command is not one that Tagboard knows, or a field is wrong."""


def refuse_a_time(at: When) -> None:
    if at is not None:
        raise Refused("`at` is for amending a closed incident. On an open one, use `fix_time` afterwards.")


@dataclass(frozen=True)
class Desk:
    scene: Scene
    heard: Heard
    new_id: Callable[[], str]
    member: Callable[[str], Owner | None]
    """The roster, by id."""
    tag_owner: Callable[[str], Owner | None]
    """The roster, by tag."""

    @cached_property
    def outlook(self) -> Outlook:
        return Outlook(self.scene.ledger, self.scene.profile, self.scene.now, self.heard)

    @property
    def incident(self) -> str | None:
        return self.scene.incident.id or None

    def crew(self, crew: str) -> Crew:
        if crew not in self.scene.crews:
            known = ", ".join(self.scene.crews) or "none"
            raise Refused(f"No crew {crew!r} is on this incident. Its crews: {known}.")
        return self.scene.crews[crew]

    def owner(self, person: str) -> Owner:
        """Someone on the board, or in the roster."""
        ledger = self.scene.ledger
        person, standing = ledger.resolve(person), ledger.standing(person)
        if listed := self.member(ids.roster_id(person)):
            member = on_the_board(ledger, listed, not self.scene.incident.open)
            here = standing is not None and (standing.zone != "off" or not self.scene.incident.open)
            if member.person == person or not here:
                return member
        if standing:
            return Owner(person, standing.who if standing.identified else None)
        if person in self.scene.missing or person in self.scene.unaccounted:
            return Owner(person, self.scene.ledger.who(person))
        raise Refused(f"Nobody with the id {person!r} is on the board or in the roster.")

    def from_roster(self, members: Iterable[str]) -> tuple[str, ...]:
        """Those whom the roster has under these ids, even where someone else is on the board under one."""
        listed = ((self.member(each), each) for each in members)
        return self.ids(
            on_the_board(self.scene.ledger, found, not self.scene.incident.open).person if found else each
            for found, each in listed
        )

    def ids(self, people: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.owner(person).person for person in people))

    def standing(self, person: str) -> Standing | None:
        return self.scene.standing(person)

    def _of_another_day(self, standing: Standing) -> bool:
        """Whether all that is known of someone is from another incident, which is long over."""
        incident = self.scene.ledger.scene_of(standing)
        other = incident is not None and incident != self.scene.incident
        return incident is not None and other and self.outlook.scene(incident).presence.long_over

    def place(self, person: str, zone: h.Zone, inside: bool = False, **rest: object) -> h.Placed:
        owner, was = self.owner(person), self.standing(person)
        if was and was.zone == "off" and zone != "off":
            rest.setdefault("unit", None)
        if rest.get("unit"):
            rest.setdefault("home", None)
        if self.incident and owner.person not in self.scene.people:
            rest.setdefault("since_scene", None)
        if was and was.at.incident and self.scene.ledger.waits(was.unit):
            rest.setdefault("turnout", None)  # Whichever incident their rig gets, they are on this one.
        if was and self._of_another_day(was):
            rest = {"after": was.cites, "unit": was.unit if was.unit in self.scene.units else None} | rest
            was = None
        rigless = was is not None and was.zone != "off" and not (was.unit or rest.get("unit"))
        if was and rigless and was.at.incident in self.scene.incident.ids:
            # They follow no turnout, so only this sends their moves back with a merge that is undone.
            rest.setdefault("incident", was.at.incident)
        rest = {"incident": self.incident, "who": owner.who, "member": owner.member} | rest
        return move(h.Placed, owner.person, was, zone, inside, **rest)

    def placements(self, people: Iterable[str]) -> list[h.Placed]:
        """Puts on this scene those who are not, or are left over, and leaves nobody in less danger."""
        placements = []
        for person in self.ids(people):
            if person not in self.scene.people or person in self.scene.left_over:
                was = self.standing(person)
                hot = was is not None and was.zone == "hot" and not self._of_another_day(was)
                placements.append(
                    self.place(person, "hot" if hot else "cold", bool(hot and was and was.inside))
                )
        return placements

    def bring(self, people: Iterable[str]) -> list[h.Happening]:
        return [*self.placements(people)]

    def guest(self, who: h.Who) -> h.Placed:
        return h.Placed(incident=self.incident, person=ids.of_guest(self.new_id()), zone="cold", who=who)


class Command(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True)

    opens: ClassVar[bool] = False
    """With no incident open, one opens by itself."""
    needs_incident: ClassVar[bool] = True
    needs_reason: ClassVar[bool] = False
    tidies: ClassVar[bool] = False
    """It does not bring an incident under way again."""
    emergency: ClassVar[bool] = False
    """It is carried out whatever has changed, and on the incident at hand."""

    incident: h.Id | None = Field(None, description="Needed only while several incidents are under way.")
    by: Needed = Field("officer", description="The author, as the log will name them.")
    reason: Reason = ""
    command_id: Annotated[Needed, Field(max_length=80)] | None = Field(
        None, description="A repeat changes nothing, and gets the first answer."
    )
    saw: (
        Annotated[dict[h.Id, Annotated[str, Field(max_length=400)] | None], Field(max_length=MAX_SEEN)] | None
    ) = Field(None, description="The people whom the officer saw, each with their `stay` where that matters.")

    def concerns(self, desk: Desk) -> Iterable[str]:
        """Those whom it touches without naming them. With `saw`, each must have been seen."""
        crew = desk.scene.crews.get(getattr(self, "crew", None) or "")
        named = any(
            getattr(self, field, None) for field in ("people", "members", "names", "leaving", "arriving")
        )
        return crew.members if crew and not named else ()

    def only_tidies(self) -> bool:
        return self.tidies

    def decide(self, desk: Desk) -> list[h.Happening]:
        raise NotImplementedError
