"""Turns each boot's monotonic time into the time of day.

Durations come from monotonic time alone, so a step of any wall clock moves every time and no timer.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from accountability_node.incident.events import Anchored, ClockSet, ClockStepped, Happening
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.state.clocks import AGREE_S, Claim, Source, plausible
from accountability_node.incident.state.scales import OVERLAP_S, Scales, Step, lay_out

IDLE_AT_MOST_S = 3 * 365 * 86400
_SOURCES = tuple(Source)


def _rounded(offset: float) -> float:
    """So that the jitter between two readings of a clock does not count as a change."""
    return round(offset * 50) / 50


def steadied(offset: float, last: float | None) -> float:
    """The wall clock's lead, for an event's stamp. Were it to round another way, every time would move."""
    if last is None or not 0.008 < abs(offset - _rounded(last)) < 0.1:
        return offset
    return _rounded(last)


class _Sample(NamedTuple):
    source: Source
    order: int
    mono: float
    offset: float


class _Mark(NamedTuple):
    seq: int
    mono: float
    utc: float
    trusted: bool


@dataclass
class _Life:
    first: _Mark
    last: _Mark


class Timeline:
    def __init__(self) -> None:
        self._samples: dict[str, _Sample] = {}
        self._links: dict[tuple[str, str], tuple[tuple[int, str], float]] = {}
        self._lives: dict[str, dict[str, _Life]] = defaultdict(dict)
        self._bounds: set[Step] = set()
        self._solved: Scales | None = None
        self.changes = 0
        """Goes up whenever an event's time may have changed."""

    def add(self, event: Event[Happening]) -> None:
        body = event.body
        self._sample(event.boot, event.mono, event.utc, event.trusted, event.role == "post")
        self._extend_life(event)
        if isinstance(body, ClockSet):
            self._offer(event.boot, _Sample(Source.OFFICER, event.order, event.mono, body.utc - event.mono))
        elif isinstance(body, Anchored):
            self._sample(body.ref, body.ref_mono, body.ref_utc, body.ref_trusted, body.ref_post)
            link = (event.rank, body.delta)
            self._links[event.boot, body.ref] = max(link, self._links.get((event.boot, body.ref), link))
            self._unsolve()
        elif isinstance(body, ClockStepped) and body.after_boot:
            self._bounds.add(Step(body.after_boot, body.after_mono, event.boot, event.mono))
            self._unsolve()

    def at(self, boot: str, mono: float) -> float | None:
        scale = self._solution().get(boot)
        return scale.at(boot, mono) if scale else None

    def source(self, boot: str) -> Source:
        scale = self._solution().get(boot)
        return scale.source if scale else Source.GUESS

    def delta(self, boot: str, ref: str) -> float | None:
        link = self._links.get((boot, ref))
        return link[1] if link else None

    def tied(self, boot: str, other: str) -> bool:
        scales = self._solution()
        return boot in scales and scales[boot] is scales.get(other)

    def comparable(self, boot: str, other: str) -> bool:
        """Whether a duration across the two is as good as their times of day."""
        return self.tied(boot, other) or Source.GUESS not in (self.source(boot), self.source(other))

    def sure(self, boot: str, other: str) -> bool:
        """Whether a duration across the two is known. A post's unchecked clock may have stood still."""
        return self.tied(boot, other) or min(self.source(boot), self.source(other)) >= Source.TRUSTED_RIG

    def error(self, boot: str) -> float:
        """By how much a clock that ought to be right is ahead of the board; 0 if it agrees or is excused."""
        scale, sample = self._solution().get(boot), self._samples.get(boot)
        if scale is None or sample is None or sample.source in (Source.GUESS, Source.OFFICER):
            return 0
        ahead = sample.offset - scale.at(boot, 0)
        excused = sample.source is Source.POST and scale.vouched
        return 0 if excused or abs(ahead) <= AGREE_S else ahead

    def yet_to_come(self, boot: str, now: float) -> list[tuple[str, float]]:
        """Boots whose last moment seems to lie in the future of `boot`, each with that moment."""
        told = {(bound.earlier, bound.end) for bound in self._bounds if bound.later == boot}
        ends = ((other, life.last.mono) for lives in self._lives.values() for other, life in lives.items())
        return [
            end
            for end in ends
            if (self.at(*end) or 0) > now + OVERLAP_S and not self.tied(boot, end[0]) and end not in told
        ]

    def _sample(self, boot: str, mono: float, utc: float, trusted: bool, post: bool) -> None:
        source = _SOURCES[2 * trusted + post] if plausible(utc) else Source.GUESS
        self._offer(boot, _Sample(source, 0, mono, _rounded(utc - mono)))

    def _offer(self, boot: str, sample: _Sample) -> None:
        best = self._samples.get(boot)
        if best is None or sample > best:
            self._samples[boot] = sample
            if best is None or best.offset != sample.offset or best[:2] != sample[:2]:
                self._unsolve()

    def _extend_life(self, event: Event[Happening]) -> None:
        mark = _Mark(event.seq, event.mono, event.utc, event.trusted)
        lives = self._lives[event.stream]
        life = lives.get(event.boot)
        if life is None or mark < life.first:
            life = lives[event.boot] = _Life(mark, life.last if life else mark)
            self._unsolve()
        elif mark > life.last:
            life.last = mark
            if len(lives) > 1 and any(e.first >= life.first for e in lives.values() if e is not life):
                self._unsolve()

    def _unsolve(self) -> None:
        self._solved, self.changes = None, self.changes + 1

    def _solution(self) -> Scales:
        if self._solved is None:
            streams = sorted(self._lives.items())
            owners = {boot: stream for stream, lives in streams for boot in lives}
            claims = {
                boot: Claim(sample.source, sample.order, sample.offset, owners.get(boot, boot))
                for boot, sample in self._samples.items()
            }
            steps = [step for _, lives in streams for step in _restarts(lives)]
            steps += sorted(bound for bound in self._bounds if bound.earlier in claims)
            self._solved = lay_out(claims, {pair: delta for pair, (_, delta) in self._links.items()}, steps)
        return self._solved


def _restarts(lives: dict[str, _Life]) -> list[Step]:
    steps = []
    for earlier, later in pairwise(sorted(lives, key=lambda boot: (lives[boot].first, boot))):
        end, start = lives[earlier].last, lives[later].first
        if start.seq <= end.seq:
            continue  # A cloned card: the two ran side by side.
        downtime = max(0.0, start.utc - end.utc) if plausible(end.utc) == plausible(start.utc) else 0.0
        ran_on = end.trusted and start.trusted and plausible(end.utc) and plausible(start.utc)
        step = Step(earlier, end.mono, later, start.mono)
        if downtime > IDLE_AT_MOST_S:
            steps.append(step._replace(leapt=ran_on))
        else:
            steps.append(step._replace(downtime=downtime, sound=ran_on and start.utc >= end.utc))
    return steps
