"""The events filed under one incident's id, and what they say of when it was being worked."""

from bisect import bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.state.clocks import plausible
from accountability_node.incident.state.timeline import Timeline

AnyEvent = Event[h.Happening]
by_rank = attrgetter("rank")
_by_mono = attrgetter("mono", "seq", "id")


def put_in_order(events: list[AnyEvent], event: AnyEvent, key: Callable[[AnyEvent], Any] = by_rank) -> None:
    """Most events belong at the end, and a search of a long list is slow."""
    if events and key(event) < key(events[-1]):
        insort(events, event, key=key)
    else:
        events.append(event)


@dataclass
class Shelf:
    of_kind: dict[type, list[Any]] = field(default_factory=lambda: defaultdict(list))
    log: list[AnyEvent] = field(default_factory=list)
    stirs: dict[str, list[AnyEvent]] = field(default_factory=lambda: defaultdict(list))
    """Taps, arrivals and commands that were no tidying up, by boot."""
    commands: dict[str, AnyEvent] = field(default_factory=dict)
    """Each node's latest of those by which an officer ran the incident."""

    def add(self, event: AnyEvent, followed: bool = False) -> None:
        """`followed` says that it was written for another incident, and came here with its turnout."""
        body = event.body
        if body.has(h.Trait.HOUSEKEEPING):
            return
        put_in_order(self.of_kind[type(body)], event)
        put_in_order(self.log, event)
        if body.stirs:
            put_in_order(self.stirs[event.boot], event, _by_mono)
            if body.by and not (followed or body.has(h.Trait.MINOR)):
                self.commands[event.node] = max(event, self.commands.get(event.node, event), key=by_rank)


class Lull(NamedTuple):
    start: float
    end: float
    resumed: AnyEvent
    sure: bool
    """False where nobody knows how long it was."""


class Activity:
    """When an incident was being worked. Its cost grows with the boots and the hours, not with the events."""

    def __init__(self, shelves: Sequence[Shelf], timeline: Timeline) -> None:
        self._shelves, self._timeline = shelves, timeline
        self._boots = [events for shelf in shelves for events in shelf.stirs.values()]
        self.latest = [events[-1] for events in self._boots]
        """The last tap or command of each boot."""

    def time(self, event: AnyEvent) -> float:
        at = self._timeline.at(event.boot, event.mono)
        return event.utc if at is None else at

    @property
    def commands(self) -> Iterator[AnyEvent]:
        """Each node's latest."""
        return (event for shelf in self._shelves for event in shelf.commands.values())

    def _around(self, moment: float) -> tuple[AnyEvent | None, AnyEvent | None]:
        """The last tap or command up to a moment, and the first one after it."""
        before: list[AnyEvent] = []
        after: list[AnyEvent] = []
        for events in self._dated:
            zero = self.time(events[0]) - events[0].mono
            count = bisect_right(events, moment - zero + 1e-4, key=attrgetter("mono"))
            before += events[max(0, count - 1) : count]
            after += events[count : count + 1]
        return max(before, key=self._when, default=None), min(after, key=self._when, default=None)

    def _when(self, event: AnyEvent) -> tuple[float, tuple[int, str]]:
        return self.time(event), event.rank

    @cached_property
    def _dated(self) -> list[list[AnyEvent]]:
        """One rig that woke in 1970, and never met a clock, makes no lull of fifty years."""
        return [e for e, at in zip(self._boots, self._firsts, strict=True) if plausible(at)] or self._boots

    @cached_property
    def _firsts(self) -> list[float]:
        return [self.time(events[0]) for events in self._boots]

    def last_before(self, moment: float) -> AnyEvent | None:
        return self._around(moment)[0]

    def lulls(self, quiet_s: float) -> Iterator[Lull]:
        """Each time that nothing happened for so long, and then something did."""
        if not self.latest or max(map(self.time, self.latest)) - min(self._firsts) < quiet_s - 0.001:
            return
        reached = self._around(float("-inf"))[1]
        while reached is not None:
            last, following = self._around(self.time(reached) + quiet_s - 0.001)
            if last is None or following is None:
                return
            if self.time(following) - self.time(last) >= quiet_s - 0.001:
                yield Lull(self.time(last), self.time(following), following, sure=True)
                last = following
            reached = last

    def blackouts(self) -> Iterator[Lull]:
        """Each time that a node came back to it from a restart, and no clock could say after how long."""
        sure = self._timeline.sure
        streams = Counter(each.stream for each in self.latest)
        for first in (events[0] for events in self._boots if streams[events[0].stream] > 1):
            before = [e for e in self.latest if e.stream == first.stream and e.seq < first.seq]
            if before and not any(sure(each.boot, first.boot) for each in before):
                yield Lull(max(map(self.time, before)), self.time(first), first, sure=False)
