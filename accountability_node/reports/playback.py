"""An incident played forward, as the scenes that the live board is drawn from."""

from collections import deque
from collections.abc import Iterable, Iterator

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event, is_a
from accountability_node.incident.rules.in_force import profile_at, profiles
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.clocks import AGREE_S
from accountability_node.incident.state.ledger import AnyEvent
from accountability_node.incident.views.replay import HINDSIGHT

Join = Event[h.UnitJoined]
INSTANT_S = 0.01


def play(whole: Scene, moments: Iterable[float], without_slips: bool) -> Iterator[Scene]:
    """A scene for each moment, earliest first. Each is good only until the next: they share one ledger.

    `without_slips` plays it as if what was later undone had never been entered.
    """
    ledger, ids = whole.ledger, whole.incident.ids
    joins = [join for join in whole.of(h.UnitJoined) if join.body.turnout]
    entries = {entry: join for join in reversed(joins) for entry in join.body.riders}
    named = ((ledger.events.get(entry), join) for entry, join in entries.items())
    brought = {entry.body.person: join for entry, join in named if entry and is_a(entry, h.Placement)}

    boots = {event.boot for event in whole.presence.activity.latest} if joins else set()

    def when(event: AnyEvent) -> float:
        # A rig with no clock seems to move on in the very moment of its last tap.
        after = INSTANT_S * (isinstance(event.body, h.UnitReleased) and event.body.moved_on)
        return min(
            ledger.time(event), ledger.time(entries.get(event.id, event))
        ) + after * ledger.approximate(event)

    def wanted(event: AnyEvent) -> bool:
        closes = isinstance(event.body, h.IncidentClosed) and event.body.incident in ids
        if is_a(event, h.Placement) and event.id not in entries:
            stale = (
                _of_another_day(whole, event, boots)
                or _misdated(whole, event)
                or _overruled(whole, joins, brought, event)
            )
            return not (stale or (without_slips and ledger.undone(event)))
        if is_a(event, h.Seen) and _overruled(whole, joins, brought, event):
            return False
        if is_a(event, h.UnitReleased) and predates(whole, event, event.body.ends):
            return False
        if is_a(event, h.UnitJoined) and _of_another_day(whole, event, boots):
            return False
        # What an archive carried is among the events already, at its own time.
        return not (closes or isinstance(event.body, h.Carried) or (without_slips and ledger.undone(event)))

    def known_at_once(event: AnyEvent) -> bool:
        # Twins can be merged only once both are open.
        opens = isinstance(event.body, h.IncidentOpened) and event.body.incident in ids
        return opens or isinstance(event.body, HINDSIGHT)

    stored = profiles(ledger, whole.incident)
    events = list(filter(wanted, ledger.events.values()))
    past = ledger.in_hindsight(filter(known_at_once, events))
    waiting = deque(sorted((when(event), event.rank, event) for event in events))
    for moment in moments:
        while waiting and waiting[0][0] <= moment:
            past.add(waiting.popleft()[2])
        if incident := next(filter(None, map(past.incident, (whole.incident.id, *ids))), None):
            yield Scene(past, incident, profile_at(stored, moment, whole.profile), moment)


def _of_another_day(whole: Scene, event: AnyEvent, boots: set[str]) -> bool:
    """What a node with no clock did at another call can seem to lie among the events of these `boots`."""
    ledger = whole.ledger
    within = bool(boots) and not _is_its_own(whole, event) and ledger.time(event) >= whole.opened_at
    return within and not any(ledger.timeline.sure(boot, event.boot) for boot in boots)


def _is_its_own(whole: Scene, event: AnyEvent) -> bool:
    tied_off = event.body.tidying and isinstance(event.body, h.Placement)
    return not tied_off and whole.ledger.incident_of(event) == whole.incident


def _misdated(whole: Scene, event: Event[h.Placement]) -> bool:
    return not _is_its_own(whole, event) and predates(whole, event, event.body.after)


def predates(whole: Scene, event: AnyEvent, ended: Iterable[str]) -> bool:
    """A node with a wrong clock can seem to have ended a stay, days later, before that stay began."""
    ledger = whole.ledger
    cited = filter(None, map(ledger.events.get, ended))
    ours = (each for each in cited if ledger.incident_of(each) == whole.incident)
    slack = ((each, AGREE_S * ledger.timeline.sure(each.boot, event.boot)) for each in ours)
    return any(ledger.time(event) < ledger.time(each) - seconds for each, seconds in slack)


def _overruled(
    whole: Scene, joins: list[Join], brought: dict[str, Join], event: Event[h.Placement | h.Seen]
) -> bool:
    """A rig names its riders as it arrives. That outweighs what else was said before, of them or its list."""
    ledger, join = whole.ledger, brought.get(event.body.person)
    if join is None and is_a(event, h.Placement) and event.body.rides:
        join = next((each for each in joins if each.body.unit == event.body.unit), None)
    if join is None or ledger.incident_of(event) == whole.incident:
        return False
    return event.rank < join.rank or ledger.time(event) < ledger.time(join)
