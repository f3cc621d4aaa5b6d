"""Maydays, missing people, evacuations and withdrawals: what has been raised and not yet ended."""

from collections import defaultdict
from dataclasses import dataclass

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.shelf import by_rank


@dataclass(frozen=True, slots=True)
class Mayday:
    id: str
    declared: Event[h.MaydayDeclared | h.MaydayDetailed]
    people: tuple[str, ...]
    lost: tuple[str, ...]
    """Those of `people` who have not been found."""
    place: str
    added: tuple[str, ...] = ()
    """Those of `people` who were named after the first were."""

    @property
    def open(self) -> bool:
        return bool(self.lost) or not self.people


def found(ledger: Ledger) -> set[tuple[str, str]]:
    """Pairs of a source (a mayday, a report or a roll call) and a person who is cleared of it."""
    finds = (event.body for event in ledger.every(h.Found))
    return {(source, ledger.resolve(find.person)) for find in finds for source in find.sources}


def first_word(ledger: Ledger, alarm: AnyEvent, person: str = "") -> AnyEvent:
    """A mayday or a report that follows its people to another incident keeps the time at which it began."""
    body, earlier = alarm.body, list[AnyEvent]()
    if isinstance(body, h.MaydayDeclared | h.MaydayDetailed):
        earlier += (each for each in ledger.every(h.MaydayDeclared) if each.body.mayday == body.mayday)
    elif isinstance(body, h.ReportedMissing):
        same = (each for each in ledger.every(h.ReportedMissing) if each.body.source == body.source)
        earlier += (each for each in same if person in map(ledger.resolve, each.body.people))
    return min([alarm, *earlier], key=by_rank)


def maydays(ledger: Ledger, incident: Incident) -> list[Mayday]:
    """A name keeps a mayday alive, even if another post withdrew it as a slip or closed the incident."""
    told: dict[str, list[Event[h.MaydayDeclared | h.MaydayDetailed]]] = {
        event.body.mayday: [event] for event in ledger.of(incident, h.MaydayDeclared)
    }
    for detail in ledger.of(incident, h.MaydayDetailed):
        if detail.body.people or detail.body.mayday in told:
            told.setdefault(detail.body.mayday, []).append(detail)
    cleared = found(ledger) if told else set()
    result = []
    for mayday, events in told.items():
        details = (each.body for each in events if isinstance(each.body, h.MaydayDetailed))
        unsaid = {(said, ledger.resolve(p)) for each in details for said in each.unsays for p in each.wrongly}
        named = ((each.id, ledger.resolve(person)) for each in events for person in each.body.people)
        people = tuple(dict.fromkeys(person for said, person in named if (said, person) not in unsaid))
        lost = tuple(person for person in people if (mayday, person) not in cleared)
        place = next((each.body.place for each in reversed(events) if each.body.place), "")
        first = {
            ledger.resolve(p) for p in next((each.body.people for each in events if each.body.people), ())
        }
        result.append(
            Mayday(mayday, events[0], people, lost, place, tuple(p for p in people if p not in first))
        )
    return result


def recorded_missing(ledger: Ledger, incident: Incident) -> dict[str, dict[str, AnyEvent]]:
    """For each missing person, the sources that say so, each with its first event."""
    cleared = found(ledger)
    missing: dict[str, dict[str, AnyEvent]] = defaultdict(dict)
    for mayday in maydays(ledger, incident):
        for person in mayday.lost:
            missing[person][mayday.id] = mayday.declared
    for report in ledger.of(incident, h.ReportedMissing):
        for person in map(ledger.resolve, report.body.people):
            if (report.body.source, person) not in cleared:
                missing[person].setdefault(report.body.source, report)
    return dict(missing)


def open_evacuations(ledger: Ledger, incident: Incident) -> list[Event[h.EvacuationOrdered]]:
    ended = {each for end in ledger.every(h.EvacuationEnded) for each in end.body.evacuations}
    return [order for order in ledger.of(incident, h.EvacuationOrdered) if order.body.evacuation not in ended]


def receipts(ledger: Ledger, orders: list[Event[h.EvacuationOrdered]]) -> dict[str, bool]:
    """The rigs that have one of these orders, and whether each chauffeur has acknowledged it."""
    ids = {order.body.evacuation for order in orders}
    rigs: dict[str, bool] = {}
    for receipt in ledger.every(h.EvacuationReceived) if ids else ():
        if ids.intersection(receipt.body.evacuations):
            rigs[receipt.node] = rigs.get(receipt.node, False) or receipt.body.acknowledged
    return rigs


def open_withdrawals(ledger: Ledger, incident: Incident) -> list[Event[h.WithdrawalOrdered]]:
    ended = {each for end in ledger.of(incident, h.WithdrawalEnded) for each in end.body.withdrawals}
    return [order for order in ledger.of(incident, h.WithdrawalOrdered) if order.body.withdrawal not in ended]
