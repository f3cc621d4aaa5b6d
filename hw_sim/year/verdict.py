"""What a year comes to: broken promises, stories that no node could have decided, and counts."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum


class Promise(StrEnum):
    ON_THE_BOARD = "everyone who tapped in is on the board"
    PROTECTION = "nobody who is elsewhere counts as protection"
    SOUNDS = "EVACUATE sounds at this fire"
    SOUNDS_ONLY_HERE = "EVACUATE sounds at no other"
    NO_QUESTION = "a well-run call asks no question"
    NO_SECOND_TAP = "a well-run call needs no second tap"
    TAPS_WORK = "three taps are enough at any call"
    ONCE = "a retried command changes nothing"
    ONE_INCIDENT = "each call is one incident"
    HOURS = "hours are earned only at calls"
    FULL_HOURS = "a call earns its hours"


class Undecidable(StrEnum):
    """Each is told from the truth alone, and never from what the nodes made of it."""

    NEVER_HEARD = "rigs at one call never heard each other"
    NEXT_DOOR = "two calls shared a network, and no officer had told them apart"
    BLIND_RESTART = "a rig restarted in mid-call with no clock and no post"
    QUIET_HOUR = "a rig heard no tap or command for an hour in mid-call"
    UNMARKED = "a rig went from call to call with no hold, and with a press at only one"
    UNHELD = "a crew tagged on or off within the hour of a call that its rig had not left"
    PRESSED_WHILE_HOT = "a rig reached its next call within the hour with someone left Hot"
    QUICK_TURN = "a rig that had not left one call reached the next within 5 minutes of its last tap"
    RESTARTED_WHILE_HOT = "a rig restarted with a rider left Hot, within the hour or with no clock"
    MET_IN_QUARTERS = "rigs that never left two calls of one hour met in quarters"
    STALE_RIDER = "someone went home without tagging off a riding list"
    FRESH_ORDER = "an evacuation under an hour old was never ended"


STILL_ON_THE_LAST = (Undecidable.UNMARKED, Undecidable.PRESSED_WHILE_HOT, Undecidable.QUICK_TURN)
"""After each of these, a rig takes its next call for the last."""


@dataclass(frozen=True)
class Finding:
    call: int
    promise: Promise
    text: str
    excuse: Undecidable | None = None

    def __str__(self) -> str:
        return f"call {self.call}: {self.promise}: {self.text}"


@dataclass
class Verdict:
    findings: list[Finding] = field(default_factory=list)
    """The first for each call, promise and excuse."""
    well_run: Counter[str] = field(default_factory=Counter)
    untidy: Counter[str] = field(default_factory=Counter)
    """Each counts calls, questions, left-over notices and second taps."""
    stories: Counter[str] = field(default_factory=Counter)
    """How often each thing happened, and each check had something to judge."""

    @property
    def broken(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.excuse is None]

    def add(self, other: "Verdict") -> None:
        self.findings += other.findings
        self.well_run += other.well_run
        self.untidy += other.untidy
        self.stories += other.stories

    def summary(self) -> list[str]:
        lines = [", ".join(f"{story} {count:,}" for story, count in self.stories.most_common()), ""]
        for title, counts in (("well-run", self.well_run), ("untidy", self.untidy)):
            rates = (
                f"{counts[each]:,} {each} ({counts[each] / max(1, counts['calls']):.3f} a call)"
                for each in ("questions", "second taps", "left-over notices")
            )
            lines.append(f"{counts['calls']:,} {title} calls: {', '.join(rates)}.")
        excused = Counter((each.excuse, each.promise) for each in self.findings if each.excuse)
        lines += [
            f"Undecidable at {count:,} calls: {excuse} (against: {promise})."
            for (excuse, promise), count in sorted(excused.items())
        ]
        broken = Counter(each.promise for each in self.broken)
        return lines + [f"BROKEN at {count:,} calls: {promise}." for promise, count in broken.most_common()]
