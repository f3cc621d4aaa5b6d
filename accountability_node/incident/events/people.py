"""Where people are, and whose a tag is."""

from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Annotated, Literal

from pydantic import Field

from accountability_node.incident.events.happening import (
    Happening,
    Id,
    OwnId,
    Seconds,
    Teller,
    Text,
    Trait,
    event_kind,
    listed,
)

Zone = Literal["cold", "hot", "off"]
Reader = Literal["cold", "hot"]


class Danger(IntEnum):
    OFF = 0
    COLD = 1
    HOT = 2
    INSIDE = 3

    @property
    def spoken(self) -> str:
        return ("off the scene", "Cold", "Hot", "inside")[self]


@dataclass(frozen=True, slots=True)
class Who:
    """A person as the roster had them at the time, so that a later roster never rewrites an incident."""

    name: Text
    rank: Text = ""
    company: Text = ""
    certified: bool = True
    civilian: bool = False
    verified: bool = True


@dataclass(frozen=True, kw_only=True)
class AboutPerson(Happening):
    person: OwnId
    tag: Id | None = None
    member: Id | None = None
    reader: Reader | None = None
    turnout: Id | None = None


@dataclass(frozen=True, kw_only=True)
class Placement(AboutPerson):
    """Where a person now is. Each `since_` names the event that began that stay; None means this one."""

    zone: Zone
    unit: OwnId | None = None
    inside: bool = False
    point: Text = ""
    place: Text = ""
    air_min: Annotated[float, Field(gt=0, le=600)] | None = None
    after: tuple[Id, ...] = ()
    since_scene: Id | None = None
    since_hot: Id | None = None
    since_inside: Id | None = None
    who: Who | None = None
    both_readers: bool = False
    corrects: Id | None = None
    out: Annotated[bool, Field(description="An officer's OUT, which also ends a presumption.")] = False
    restarts: Annotated[bool, Field(description="An officer says that time inside runs from this IN.")] = (
        False
    )
    home: Annotated[OwnId | None, Field(description="Their crew's rig, if they came out at another.")] = None
    regroups: Annotated[
        bool, Field(description="They leave the crew that another rig's list put them in.")
    ] = False
    disputed: Annotated[Text, Field(description="Whose the tag is by this rig's roster, if another's.")] = ""

    @property
    def danger(self) -> Danger:
        if self.zone == "hot":
            return Danger.INSIDE if self.inside else Danger.HOT
        return Danger.COLD if self.zone == "cold" else Danger.OFF

    @property
    def rides(self) -> bool:
        """Whether it is an entry on a riding list, which is at whatever incident its rig is."""
        return self.zone == "cold" and self.incident is None and self.turnout is None

    def has(self, trait: Trait) -> bool:
        return self.zone != "off" if trait is Trait.WAKES else trait in self.traits

    def _through_a_door(self, teller: Teller) -> str | None:
        if self.restarts:
            return f"{teller.name(self.person)} is inside, with the clock started afresh"
        if self.inside and self.since_inside is None:
            at = listed(self.point, self.place)
            return f"{teller.name(self.person)} went inside" + (at and f" at {at}")
        if self.point and not self.inside:
            return f"{teller.name(self.person)} came out at {self.point}: {self.danger.spoken}"
        return f"{teller.name(self.person)} came out: {self.danger.spoken}" if self.out else None


_PLACES = Trait.MOVES_PEOPLE | Trait.UNDOABLE


@event_kind("tag_in", _PLACES | Trait.STIRS | Trait.TAP)
class TagIn(Placement):
    """A tap brought a person on."""

    def tell(self, teller: Teller) -> str:
        return f"{teller.name(self.person)} tagged in at {teller.here}: {self.danger.spoken}"


@event_kind("tag_out", _PLACES | Trait.STIRS | Trait.TAP)
class TagOut(Placement):
    """A tap took a person off."""

    def tell(self, teller: Teller) -> str:
        return f"{teller.name(self.person)} tagged out at {teller.here}"


@event_kind("moved", _PLACES | Trait.STIRS | Trait.TAP)
class Moved(Placement):
    """A tap changed a person's zone or rig, or took them in or out at a point of entry."""

    def tell(self, teller: Teller) -> str:
        moved = f"{teller.name(self.person)} moved to {self.danger.spoken} at {teller.here}"
        return self._through_a_door(teller) or moved


@event_kind("confirmed", _PLACES | Trait.STIRS | Trait.MINOR)
class Confirmed(Placement):
    """A tap left a person where they were. It still outweighs a move that its rig had not heard of."""

    def tell(self, teller: Teller) -> str:
        return f"{teller.name(self.person)} tapped at {teller.here}: still {self.danger.spoken}"


@event_kind("placed", _PLACES)
class Placed(Placement):
    """An officer put a person somewhere, or a rig took its riding list to a call or cleared it."""

    def tell(self, teller: Teller) -> str:
        return self._through_a_door(teller) or f"{teller.name(self.person)} is now {self.danger.spoken}"


@event_kind("seen", Trait.STIRS | Trait.ALERTING | Trait.MOVES_PEOPLE)
class Seen(AboutPerson):
    """A tap that moves nobody while the placement `during` stands: in a roll call, or by someone inside.

    If that was superseded by a node that had not heard of this tap, the tap `places` its person after all.
    """

    during: Id
    elsewhere: bool = False
    places: bool = False
    unit: OwnId | None = None
    after: tuple[Id, ...] = ()
    since_scene: Id | None = None
    since_hot: Id | None = None
    who: Who | None = None

    def as_placement(self) -> Confirmed:
        kept = {each.name: getattr(self, each.name) for each in fields(AboutPerson)}
        return Confirmed(
            **kept, zone=self.reader or "cold", unit=self.unit, after=self.after,
            since_scene=self.since_scene, since_hot=self.since_hot, who=self.who,
        )  # fmt: skip

    def tell(self, teller: Teller) -> str:
        doubt = ", while shown inside" if self.elsewhere else ""
        return f"{teller.name(self.person)} was seen at {teller.here}{doubt}"


@event_kind("tag_named", Trait.UNDOABLE | Trait.HINDSIGHT)
class TagNamed(Happening):
    """An unidentified tag, and its past taps, are this person's."""

    tag: Id
    person: OwnId
    who: Who
    alias: Annotated[OwnId | None, Field(description="The id under which another roster logged it.")] = None

    def tell(self, teller: Teller) -> str:
        return f"Tag {self.tag} is {self.who.name}" + f", also logged as {self.alias}" * bool(self.alias)


@event_kind("amended", Trait.MINOR)
class Amended(Happening):
    """Of a closed incident: an unknown `tag` was this person's, or they went to `zone` that long `ago`."""

    person: OwnId
    who: Who | None = None
    tag: Id | None = None
    zone: Zone = "cold"
    inside: bool = False
    unit: OwnId | None = None
    ago: Seconds = 0

    def tell(self, teller: Teller) -> str:
        where = Placement(person=self.person, zone=self.zone, inside=self.inside).danger.spoken
        name = self.who.name if self.who else teller.name(self.person)
        return listed(f"{name} was {where}", self.unit and f"with {teller.crew(self.unit)}")


@event_kind("tag_lent", Trait.UNDOABLE)
class TagLent(Happening):
    """From now on a blank tag stands for this person."""

    tag: Id
    person: OwnId
    who: Who

    def tell(self, teller: Teller) -> str:
        return f"Tag {self.tag} was lent to {self.who.name}"


@event_kind("label_read", Trait.NONE)
class LabelRead(Happening):
    """What is written on an unidentified tag. Anyone can write a label, so it is unverified."""

    tag: Id
    who: Who

    def tell(self, teller: Teller) -> str:
        return f"Tag {self.tag} is labelled {self.who.name} (unverified)"
