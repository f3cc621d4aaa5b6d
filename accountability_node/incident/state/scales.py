"""Lays boots out on one line of time.

Anchors tie boots into a scale, exactly. A clock that is trusted on both sides of a restart ties two more.
What is left is placed by its own clock or beside its neighbours, and never so that time runs backwards.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from accountability_node.incident.state.clocks import WILD_S, Claim, Source, believe

OVERLAP_S = 5
"""Anchors and clocks are only so exact. A smaller overlap of two boots of one node is not worth mending."""


class Step(NamedTuple):
    """A moment of one boot that came before a moment of another: mostly, the two sides of a restart."""

    earlier: str
    end: float
    later: str
    start: float
    downtime: float = 0.0
    """By the node's own clock."""
    sound: bool = False
    """That clock ran on in between."""
    leapt: bool = False
    """That clock is trusted, and says that more time went by than any rig stands idle."""


@dataclass(eq=False)
class Scale:
    base: float
    source: Source
    vouched: bool = False
    shifts: dict[str, float] = field(default_factory=dict)
    gave_way_to: Source = Source.GUESS
    """The later clock that moved it back. Whatever came before it must give way to that clock too."""

    @property
    def trusted(self) -> bool:
        return self.source >= Source.TRUSTED_RIG

    def at(self, boot: str, mono: float) -> float:
        return self.base + self.shifts[boot] + mono


Scales = dict[str, Scale]


def lay_out(
    claims: Mapping[str, Claim], links: Mapping[tuple[str, str], float], steps: Sequence[Step]
) -> Scales:
    """Each boot's scale. A claim's base is for the zero of its own boot."""
    groups = _anchored(claims, links)
    scales = _believed(groups, claims)
    if caught := _caught_out(scales, claims, steps):
        doubted = {boot: claims[boot]._replace(source=Source.GUESS) for boot in caught}
        scales = _believed(groups, {**claims, **doubted}, caught)
    for step in steps:
        if step.sound:
            _tie(scales, step)
    _place_guesses(scales, steps)
    for _ in steps:
        if not sum(_mend_overlap(scales, step) for step in steps):
            break
    return scales


def _anchored(claims: Mapping[str, Claim], links: Mapping[tuple[str, str], float]) -> list[dict[str, float]]:
    neighbours = defaultdict(list)
    for (boot, ref), delta in sorted(links.items()):
        neighbours[boot].append((ref, -delta))
        neighbours[ref].append((boot, delta))
    groups: list[dict[str, float]] = []
    grouped: set[str] = set()
    # From a post outwards, so that a rig's error is that of one anchor.
    for root in sorted(claims, key=lambda boot: (-len(neighbours[boot]), boot)):
        if root not in grouped:
            shifts, queue = {root: 0.0}, [root]
            for boot in queue:
                for other, delta in neighbours[boot]:
                    if other not in shifts:
                        shifts[other] = shifts[boot] + delta
                        queue.append(other)
            groups.append(shifts)
            grouped.update(shifts)
    return groups


def _believed(
    groups: list[dict[str, float]], claims: Mapping[str, Claim], doubted: frozenset[str] = frozenset()
) -> Scales:
    scales: Scales = {}
    for shifts in groups:
        voters = (shifts.keys() - doubted) or shifts.keys()
        source, base, vouched = believe([claims[b]._replace(base=claims[b].base - shifts[b]) for b in voters])
        scales |= dict.fromkeys(shifts, Scale(base, source, vouched, dict(shifts)))
    return scales


def _caught_out(scales: Scales, claims: Mapping[str, Claim], steps: Sequence[Step]) -> frozenset[str]:
    """A clock that was outvoted once is believed no more, though it still measures its own restarts."""
    caught = {
        boot
        for boot, claim in claims.items()
        if claim.trusted and claim.source < Source.OFFICER and not claim.agrees_with(scales[boot].at(boot, 0))
    }
    wild = {boot for boot in caught if abs(claims[boot].base - scales[boot].at(boot, 0)) > WILD_S}
    caught |= {step.later for step in steps if step.leapt and not scales[step.later].vouched}
    for step in (*steps, *reversed(steps)) if caught else ():
        sides = {step.earlier, step.later} if step.sound else set()
        if sides & caught:
            caught |= {boot for boot in sides if not scales[boot].vouched}
        # No restart hides the mending of years, so another battery that agrees is as wrong.
        if sides & wild and step.downtime < WILD_S:
            wild |= {boot for boot in sides if claims[boot].source is Source.TRUSTED_RIG}
    return frozenset(caught | wild)


def _slack(scales: Scales, step: Step) -> float:
    """How much further apart the two sides lie than the node's own clock says."""
    start, end = (
        scales[step.later].at(step.later, step.start),
        scales[step.earlier].at(step.earlier, step.end),
    )
    return start - end - step.downtime


def _tie(scales: Scales, step: Step) -> None:
    before, after = scales[step.earlier], scales[step.later]
    if before is after:
        return
    slack = _slack(scales, step)
    if before.trusted and after.trusted:
        if abs(slack) > OVERLAP_S:
            return
        slack = 0  # They bear each other out, so a card that was rolled back can move neither.
    kept, absorbed, move = (after, before, slack) if after.source > before.source else (before, after, -slack)
    for boot, shift in absorbed.shifts.items():
        kept.shifts[boot] = shift + absorbed.base + move - kept.base
        scales[boot] = kept


def _place_guesses(scales: Scales, steps: Sequence[Step]) -> None:
    """A boot with no good clock is put beside its neighbours in the same stream."""
    placed = {scale for scale in scales.values() if scale.source > Source.GUESS}
    by_own_clock = {scale for scale in placed if not scale.trusted}
    for step in reversed(steps):
        before, after = scales[step.earlier], scales[step.later]
        corrected = before in by_own_clock and after.trusted
        if after in placed and (before not in placed or corrected):
            before.base += _slack(scales, step)
            placed.add(before)
            by_own_clock.discard(before)
    for step in steps:
        placed.add(scales[step.earlier])
        if (after := scales[step.later]) not in placed:
            after.base -= _slack(scales, step)
            placed.add(after)


def _mend_overlap(scales: Scales, step: Step) -> bool:
    """Where a later moment lies before an earlier one, the side with the worse clock gives way."""
    before, after = scales[step.earlier], scales[step.later]
    slack = _slack(scales, step)
    if before is after or slack + step.downtime > -OVERLAP_S:
        return False
    present = max(after.source, after.gave_way_to)
    present_is_right = present > before.source or present >= Source.TRUSTED_POST
    if present_is_right or (present >= Source.POST and -slack > WILD_S):
        before.base, before.source, before.vouched = before.base + slack, Source.GUESS, False
        before.gave_way_to = max(before.gave_way_to, present)
    else:
        after.base, after.source, after.vouched = after.base - slack, Source.GUESS, False
    return True
