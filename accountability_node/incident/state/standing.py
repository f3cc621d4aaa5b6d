"""Where one person is, from the events about them."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar, cast

from accountability_node.incident.events import Danger, Happening, Placement, Seen, Who, Zone, ids
from accountability_node.incident.events.envelope import Event, is_a

P = TypeVar("P", bound=Placement)

ANCESTORS_CITED = 4
"""An event also cites a few older ones, so that one delayed event between them is no conflict."""


def danger(placement: Placement) -> Danger:
    return placement.danger


@dataclass
class Trail:
    """The placements made under one id. Its heads are those that no other has superseded."""

    heads: dict[str, Event[Placement]] = field(default_factory=dict)
    cited: set[str] = field(default_factory=set)
    named_by: Event[Placement] | None = None
    during: dict[str, str] = field(default_factory=dict)
    """For each tap that was only seen, the placement under which it lies dormant."""

    def add(self, event: Event[Placement]) -> None:
        for earlier in event.body.after:
            self.cited.add(earlier)
            self.heads.pop(earlier, None)
        if event.id not in self.cited:
            self.heads[event.id] = event
        if event.body.who and (self.named_by is None or event.rank > self.named_by.rank):
            self.named_by = event


class Standing:
    """Never changed once made. Every drawing reads these for everyone, so they are worked out once."""

    __slots__ = (
        "at", "conflict", "event", "heads", "identified", "inside", "name", "person", "since_hot",
        "since_inside", "since_scene", "spent", "unit", "who", "zone",
    )  # fmt: skip

    def __init__(
        self, person: str, who: Who | None, heads: tuple[Event[Placement], ...], spent: tuple[str, ...] = ()
    ) -> None:
        """`heads` has the most dangerous first. Several mean that nodes moved the person unaware.

        `spent` are heads that say nothing any more, and that the next placement is to cite all the same.
        """
        self.person, self.who, self.heads, self.spent = person, who, heads, spent
        self.event = event = heads[0]
        self.at = at = event.body
        self.zone, self.unit, self.inside = at.zone, at.unit, at.danger is Danger.INSIDE
        self.identified = not ids.is_tag(person)
        self.name = display_name(person, who)
        self.conflict = len(heads) > 1 and len({_where(head.body) for head in heads}) > 1
        self.since_scene = at.since_scene or event.id
        self.since_hot = (at.since_hot or event.id) if at.zone == "hot" else None
        self.since_inside = (at.since_inside or event.id) if self.inside else None

    @property
    def cites(self) -> tuple[str, ...]:
        """What the next placement of this person supersedes."""
        return (*(head.id for head in self.heads), *self.spent, *self.at.after[:ANCESTORS_CITED])


def _where(placement: Placement) -> tuple[Danger, str | None]:
    return placement.danger, placement.unit if placement.zone != "off" else None


def display_name(person: str, who: Who | None) -> str:
    if who:
        return who.name if who.verified else f"{who.name} (unverified)"
    return f"Unknown tag {ids.uid(person)[-6:]}" if ids.is_tag(person) else person


def stand(person: str, trails: Sequence[Trail], who: Who | None) -> Standing | None:
    """Several trails are one person once an unidentified tag has been named."""
    heads = [
        head
        for trail in trails
        for head in trail.heads.values()
        if not any(head.id in other.cited for other in trails)
    ]
    standing = {head.id for head in heads}
    dormant = sorted(e for trail in trails for e in trail.heads if trail.during.get(e) in standing)
    heads = [head for head in heads if head.id not in dormant]
    # Between equal dangers the earlier event wins, so that a clock in the Hot Zone is never reset.
    heads.sort(key=lambda head: (-head.body.danger, head.rank if head.body.zone == "hot" else _newest(head)))
    return Standing(person, who, tuple(heads), tuple(dormant)) if heads else None


def _newest(event: Event[Placement]) -> tuple[int, str]:
    return -event.order, event.id


def as_step(event: Event[Happening] | None) -> Event[Placement] | None:
    """A placement as it is, and a tap that was only seen as the placement that it may yet be."""
    if event and isinstance(event.body, Seen):
        return cast(Event[Placement], replace(event, body=event.body.as_placement()))
    return event if event and is_a(event, Placement) else None


def steps_to(
    standing: Standing, events: Mapping[str, Event[Happening]], undone: Container[str]
) -> list[Event[Placement]]:
    chain = {standing.event.id: standing.event}
    step: Event[Placement] | None = standing.event
    while (
        step and step.body.after and (step.body.since_scene or step.body.since_hot or step.body.zone == "off")
    ):
        if (step := as_step(events.get(step.body.after[0]))) is None or step.id in chain:
            break
        chain[step.id] = step
    # A stay that was put back, or that one quick reader seemed to break, runs on from its beginning.
    for depth, began in ((Danger.HOT, standing.since_hot), (Danger.INSIDE, standing.since_inside)):
        if first := as_step(events.get(began or "")):
            chain = {
                key: each
                for key, each in chain.items()
                if each.rank < first.rank or each.body.danger >= depth
            }
            chain[first.id] = first
    kept = [each for each in chain.values() if each.id not in undone and not each.body.corrects]
    if not kept or max(kept, key=lambda each: each.rank).body.danger != standing.at.danger:
        kept.append(standing.event)
    return sorted(kept, key=lambda each: each.rank)


def move(
    kind: Callable[..., P],
    person: str,
    was: Standing | None,
    zone: Zone,
    inside: bool = False,
    **rest: object,
) -> P:
    """A placement that supersedes `was`, and keeps running each clock that the move does not stop."""
    kept: dict[str, object] = {}
    if was:
        kept = {"after": was.cites, "unit": was.unit, "who": was.who}
        if rest.get("incident") and rest.get("since_scene", was.since_scene):
            kept["turnout"] = (
                was.at.turnout
            )  # They stay on the scene, and so with the turnout that brought them.
        if zone != "off" and was.zone != "off":
            kept["since_scene"] = was.since_scene
            kept["home"] = was.at.home if rest.get("since_scene", was.since_scene) else None
        if zone == "hot":
            kept["since_hot"] = was.since_hot
        if inside and was.inside:
            at = was.at
            kept |= {"since_inside": was.since_inside, "point": at.point, "place": at.place}
            kept["air_min"] = at.air_min
    return kind(person=person, zone=zone, inside=inside, **(kept | rest))


def as_before(placed: P, earlier: Event[Placement]) -> P:
    """A correction that puts someone back, with the place and the clocks that they had."""
    before, at = Standing(placed.person, None, (earlier,)), earlier.body
    if at.zone == "off":
        return placed
    return replace(
        placed,
        point=at.point if at.inside else "",
        place=at.place,
        air_min=at.air_min,
        home=at.home,
        since_scene=before.since_scene,
        since_hot=before.since_hot,
        since_inside=before.since_inside,
    )
