"""Ordered out means out: after an evacuation, a withdrawal or going defensive."""

from collections.abc import Iterator
from dataclasses import dataclass

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules.alert_kinds import Alert, AlertKind
from accountability_node.incident.rules.crews import Crew
from accountability_node.incident.rules.listing import by_crew, by_danger, only_crew
from accountability_node.incident.rules.muster import People
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.ledger import AnyEvent
from accountability_node.incident.state.standing import Standing


@dataclass(frozen=True, slots=True)
class _Order:
    why: str
    given: AnyEvent
    ended: AnyEvent | None
    place: str = ""


def _orders(scene: Scene) -> Iterator[_Order]:
    ends: dict[str, AnyEvent] = {key: e for e in scene.of(h.EvacuationEnded) for key in e.body.evacuations}
    renewed = {key for end in scene.of(h.EvacuationEnded) if end.body.renewed for key in end.body.evacuations}
    ends |= {key: end for end in scene.of(h.WithdrawalEnded) for key in end.body.withdrawals}
    first = None
    for order in scene.of(h.EvacuationOrdered):
        first = first or order  # Sounding it again gives nobody more time.
        if order.body.evacuation not in renewed:
            yield _Order("the evacuation", first, ends.get(order.body.evacuation))
            first = None
    for each in scene.of(h.WithdrawalOrdered):
        yield _Order("the withdrawal", each, ends.get(each.body.withdrawal), each.body.place)
    strategies = scene.of(h.StrategySet)
    for strategy, following in zip(strategies, [*strategies[1:], None], strict=False):
        if strategy.body.strategy == "defensive":
            yield _Order("going defensive", strategy, following)


def _within(scene: Scene, standing: Standing, place: str, evacuation: bool = False) -> AnyEvent | None:
    """The event since which someone has been where an order to come out applies."""
    exposure = scene.exposure(standing)
    if place:
        there = h.place_key(exposure.place) == h.place_key(place) and scene.is_working(standing)
        return (exposure.began or exposure.hot_from) if there else None
    unknown = evacuation and scene.works_unassigned(standing)
    return exposure.began or exposure.aloft or (exposure.hot_from if unknown else None)


def _let_back_in(scene: Scene, standing: Standing, order: _Order, began: AnyEvent) -> bool:
    """Once the order has ended, on an officer's word: IN, a new assignment, or a strategy that allows it."""
    time = scene.ledger.time
    if order.ended is None or (time(began), began.rank) < (time(order.ended), order.ended.rank):
        return False
    exposure = scene.exposure(standing)
    words: list[AnyEvent] = [
        each.event for each in scene.exposures.orders(standing) if each.assignment.duty == "work"
    ]
    words += [each for each in scene.of(h.StrategySet) if each.body.strategy != "defensive"]
    words += [exposure.entry] if exposure.entry and exposure.entry.body.by else []
    return began.body.by != "" or any(word.rank > order.given.rank for word in words)


def _in_force(scene: Scene) -> list[_Order]:
    return [each for each in _orders(scene) if not scene.presence.lull_after(each.given)]


def _not_out(scene: Scene, people: People) -> Iterator[tuple[str, _Order, AnyEvent]]:
    orders = [e for e in _in_force(scene) if not (e.ended and isinstance(e.given.body, h.StrategySet))]
    for standing in (each for each in people.values() if each.zone == "hot"):
        for order in orders:
            began = _within(scene, standing, order.place, isinstance(order.given.body, h.EvacuationOrdered))
            if began and not _let_back_in(scene, standing, order, began):
                yield standing.person, order, began


def ordered_out_since(scene: Scene, event: AnyEvent) -> set[str]:
    """Those who have yet to obey an order that was given after this event."""
    return {person for person, order, _ in _not_out(scene, scene.people) if order.given.rank > event.rank}


def _late(scene: Scene, people: People) -> dict[str, tuple[_Order, AnyEvent]]:
    time = scene.ledger.time
    return {
        person: (order, began)
        for person, order, began in _not_out(scene, people)
        if time(began) > time(order.given) or scene.now >= time(order.given) + scene.profile.come_out_s
    }


def ordered_out_alerts(scene: Scene, nearby: People) -> Iterator[Alert]:
    groups = scene.by_group(_late, nearby) if _in_force(scene) else ()
    late = dict(sorted(each for group in groups for each in group.items()))
    if late:
        people = by_danger(scene, late)
        newest = max((order for order, _ in late.values()), key=lambda order: order.given.rank)
        marks = tuple(f"{person}/{order.given.id}/{began.id}" for person, (order, began) in late.items())
        text = f"STILL INSIDE after {newest.why}: {by_crew(scene, people)}"
        yield Alert(
            AlertKind.STILL_INSIDE, newest.given.id, text, people, only_crew(scene, people), marks=marks
        )
    if scene.profile.withdrawals_acknowledged:
        yield from _unacknowledged(scene)


def crews_withdrawn(scene: Scene, order: Event[h.WithdrawalOrdered]) -> list[tuple[Crew, bool]]:
    """The crews that a withdrawal is for, and whether each has acknowledged it (Essex 602)."""
    answers = (each.body for each in scene.of(h.WithdrawalAcknowledged))
    acknowledged = {each.crew for each in answers if order.body.withdrawal in each.withdrawals}
    return [
        (crew, crew.id in acknowledged)
        for crew in scene.crews.values()
        if crew.id in acknowledged
        or any(_within(scene, scene.people[p], order.body.place, True) for p in crew.members)
    ]


def _unacknowledged(scene: Scene) -> Iterator[Alert]:
    for order in scene.withdrawals:
        silent = [crew for crew, acknowledged in crews_withdrawn(scene, order) if not acknowledged]
        if silent and scene.now - scene.ledger.time(order) >= scene.profile.grace_s:
            text = f"The withdrawal is not acknowledged by {', '.join(crew.name for crew in silent)}"
            marks = tuple(f"{order.id}/{crew.id}" for crew in silent)
            yield Alert(AlertKind.NOT_ACKNOWLEDGED, order.id, text, marks=marks)
