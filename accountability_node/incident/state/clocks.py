"""Which of several clocks to believe."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

AGREE_S = 120
WILD_S = 365 * 86400
"""A post with no time source can be months behind. A battery clock a year from it is the wrong one."""


class Source(IntEnum):
    """Whose clock a time rests on, worst first."""

    GUESS = 0
    POST = 1
    TRUSTED_RIG = 2
    TRUSTED_POST = 3
    OFFICER = 4


def plausible(utc: float) -> bool:
    return 1_735_689_600 <= utc < 4_102_444_800  # the years 2025 to 2099


class Claim(NamedTuple):
    """What one clock makes of a time scale: the time of day at the scale's zero."""

    source: Source
    order: int
    base: float
    owner: str
    """A node's clock speaks once, however often it has started."""

    @property
    def trusted(self) -> bool:
        return self.source >= Source.TRUSTED_RIG

    def agrees_with(self, base: float) -> bool:
        return abs(self.base - base) <= AGREE_S


class Verdict(NamedTuple):
    source: Source
    base: float
    vouched: bool
    """Whether more stands behind it than one rig's battery or one post's guess."""


def believe(claims: Sequence[Claim]) -> Verdict:
    """An officer's word; else the trusted time that most clocks share; else the latest of the rest.

    The latest, because a Pi that lost power wakes in the past.
    """
    best = max(claims)
    if best.source is Source.OFFICER or not best.trusted:
        return Verdict(best.source, best.base, best.trusted)

    def backing(claim: Claim) -> tuple[int, int, Source, float]:
        agreeing = [other for other in claims if other.agrees_with(claim.base)]
        trusted = {other.owner for other in agreeing if other.trusted}
        return len(trusted), len({other.owner for other in agreeing}), max(agreeing).source, -claim.base

    trusted = [claim for claim in claims if claim.trusted]
    # Each start of a clock makes a claim, and those within a second of each other have the same backers.
    voices = {round(claim.base): claim for claim in sorted(trusted, key=lambda claim: -claim.base)}.values()
    favoured = best if all(claim.agrees_with(best.base) for claim in trusted) else max(voices, key=backing)
    best = max(claim for claim in trusted if claim.agrees_with(favoured.base))
    vouched = best.source is Source.TRUSTED_POST or backing(best)[1] > 1
    post = max((claim for claim in claims if claim.source is Source.POST), default=None)
    if post and not vouched and abs(post.base - best.base) > WILD_S:
        return Verdict(post.source, post.base, vouched=False)
    return Verdict(best.source, best.base, vouched)
