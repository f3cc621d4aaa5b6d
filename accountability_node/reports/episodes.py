"""What began and ended during an incident: emergencies, roll calls, and gaps in what is known."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from accountability_node.incident import events as h
from accountability_node.incident.events import CAUSES
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules import emergencies
from accountability_node.incident.rules.roll_calls import finished_calls
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.clocks import Source
from accountability_node.reports.local_time import duration
from accountability_node.reports.playback import play


class Episode(NamedTuple):
    start: float
    end: float | None
    """None if nothing ended it."""
    kind: str
    text: str
    unheard: bool = False
    """An order of which some rig gave no receipt, or which it could not sound."""


class Call(NamedTuple):
    start: float
    end: float | None
    whom: str
    why: str
    result: str
    notes: str
    ended: str = ""
    """As its last event has it, or "late" for one that was complete only after its time had run out."""

    @property
    def complete(self) -> bool:
        return self.ended == "complete"


def emergency_episodes(scene: Scene) -> list[Episode]:
    return sorted([*_lost(scene), *_orders(scene)], key=lambda episode: episode.start)


def _lost(scene: Scene) -> Iterator[Episode]:
    ledger, closed = scene.ledger, scene.incident.closed
    # Whoever was missing on two boards may have been found on the other.
    elsewhere = (each for each in ledger.every(h.Found) if closed is None or each.rank < closed.rank)
    found = {
        (source, ledger.resolve(event.body.person)): ledger.time(event)
        for event in reversed([*elsewhere, *scene.of(h.Found)])
        for source in event.body.sources
    }

    def episode(kind: str, start: float, source: str, people: tuple[str, ...], detail: str) -> Episode:
        lost = [person for person in people if (source, person) not in found]
        end = None if lost or not people else max(found[source, person] for person in people)
        outcome = f"NOT FOUND: {scene.names(lost)}." if lost else "Found." if people else ""
        return Episode(start, end, kind, f"{scene.names(people) or 'Nobody was named'}{detail}. {outcome}")

    for mayday in emergencies.maydays(ledger, scene.incident):
        began = ledger.time(emergencies.first_word(ledger, mayday.declared))
        bare = episode("Mayday", began, mayday.id, mayday.people, "")
        yield episode("Mayday", bare.start, mayday.id, mayday.people, _circumstances(scene, mayday, bare))
    # Two posts may each record the same silence in a roll call.
    reports = {(each.body.source, each.body.people): each for each in reversed(scene.of(h.ReportedMissing))}
    for report in reports.values():
        people, cause = tuple(map(ledger.resolve, report.body.people)), CAUSES[report.body.cause]
        began = ledger.time(emergencies.first_word(ledger, report, *people[:1]))
        yield episode("Missing", began, report.body.source, people, f": {cause}")


def _circumstances(whole: Scene, mayday: emergencies.Mayday, episode: Episode) -> str:
    """As they stood when it was declared, with what became of the RIT. Times count from the declaration."""
    time = whole.ledger.time
    then = next(play(whole, [episode.start], without_slips=True), whole)
    known = [then.exposures.of(each) for person in mayday.people if (each := then.standing(person))]
    crews = dict.fromkeys(then.crew_of[person].name for person in mayday.people if person in then.crew_of)
    place = mayday.place or h.listed(*dict.fromkeys(each.place for each in known))
    inside = [(episode.start - time(each.began), each.presumed) for each in known if each.began]
    seconds, presumed = max(inside, default=(0, False))
    orders = (each for each in whole.ledger.every(h.CrewAssigned)[::-1] if each.body.rescue == mayday.id)
    sent = {each.body.crew: time(each) for each in orders}
    after = {whole.crew_name(crew): duration(at - episode.start) for crew, at in sent.items()}
    rit = h.listed(*(f"{name} sent after {wait}" for name, wait in after.items()))
    stood_by = h.listed(*(crew.name for crew in then.rits))
    return "".join(
        (
            f", at {place}" if place else ", place not recorded",
            f", of {' and '.join(crews)}" * bool(crews),
            f", {'presumed ' * presumed}inside for {duration(seconds)}" * bool(inside),
            f". RIT: {rit or (stood_by and f'{stood_by}, sending not recorded') or 'none assigned'}",
        )
    )


def _orders(scene: Scene) -> Iterator[Episode]:
    time = scene.ledger.time
    ends = {key: time(end) for end in reversed(scene.of(h.EvacuationEnded)) for key in end.body.evacuations}
    ends |= {key: time(end) for end in reversed(scene.of(h.WithdrawalEnded)) for key in end.body.withdrawals}
    for order in scene.of(h.EvacuationOrdered):
        rigs = emergencies.receipts(scene.ledger, [order])
        text = f"Ordered by {order.body.by}."
        for label, pressed in (("Acknowledged by", True), ("Received, but not acknowledged, by", False)):
            if titles := sorted(scene.unit_title(rig) for rig in rigs if rigs[rig] == pressed):
                text += f" {label} {', '.join(titles)}."
        end = ends.get(order.body.evacuation)
        if deaf := _rigs_present(scene, time(order), scene.now if end is None else end) - rigs.keys():
            text += f" No receipt from {', '.join(sorted(map(scene.unit_title, deaf)))}."
        told = (e for e in scene.of(h.EvacuationReceived) if order.body.evacuation in e.body.evacuations)
        if mute := {scene.unit_title(each.node) for each in told if each.body.mute}:
            text += f" With no working buzzer, it did not sound on {', '.join(sorted(mute))}."
        yield Episode(time(order), end, "Evacuation", text, bool(deaf or mute))
    for withdrawal in scene.of(h.WithdrawalOrdered):
        text = f"From {withdrawal.body.place or 'all places'}, ordered by {withdrawal.body.by}."
        yield Episode(time(withdrawal), ends.get(withdrawal.body.withdrawal), "Withdrawal", text)


def _rigs_present(scene: Scene, start: float, end: float) -> set[str]:
    time = scene.ledger.time
    endings: list[Event[h.UnitReleased | h.UnitJoined]] = [*scene.of(h.UnitReleased), *scene.of(h.UnitJoined)]
    gone = {join for each in endings if time(each) < start for join in each.body.ends}
    return {join.body.unit for join in scene.of(h.UnitJoined) if time(join) <= end and join.id not in gone}


def roll_calls(scene: Scene) -> Iterator[Call]:
    time = scene.ledger.time
    ends = {start.id: end for start, end in finished_calls(scene.ledger, scene.incident)}
    still_open = {call.started.id: call for call in scene.calls} if scene.incident.open else {}
    miscounts = [event.body for event in scene.of(h.RollCallAnswered) if event.body.doubted]
    for start in scene.of(h.RollCallStarted):
        call, end = start.body, ends.get(start.id)
        notes = [
            f"{scene.crew_name(answer.crew)} counted {answer.count} of {answer.expected}."
            for answer in miscounts
            if answer.crew and call.call in answer.calls
        ]
        silent = [each.body.people for each in scene.of(h.ReportedMissing) if each.body.source == call.call]
        notes += [f"No answer in time: {scene.names(people)}." for people in silent]
        result, ended = "Never finished", ""
        owing: tuple[str, ...] = ()
        if end:
            owing, listed = end.body.unaccounted, len(end.body.people)
            ended = "late" if end.body.result == "complete" and silent else end.body.result
            outcome = "Timed out, then complete" if ended == "late" else ended.capitalize()
            result = f"{outcome}: {listed - len(owing)} of {listed}"
            notes += [f"Reason: {end.body.reason}."] if end.body.reason else []
        elif roll := still_open.get(start.id):
            owing, listed = roll.unaccounted, len(roll.deadlines)
            result = f"Open: {listed - len(owing)} of {listed}"
        notes += [f"Not accounted for: {scene.names(owing)}."] if owing else []
        whom = scene.crew_name(call.crew) if call.crew else call.place or "Everyone"
        said = " ".join(dict.fromkeys(notes))
        yield Call(time(start), time(end) if end else None, whom, call.reason, result, said, ended)


def gaps(scene: Scene) -> list[Episode]:
    return sorted([*_silences(scene), *_unsure_clocks(scene)], key=lambda episode: episode.start)


def _silences(scene: Scene) -> Iterator[Episode]:
    silent: dict[str, float] = {}

    def episode(unit: str, end: float | None) -> Episode:
        return Episode(silent.pop(unit), end, "Silent", f"The post did not hear {scene.unit_title(unit)}.")

    for event in scene.ledger.log(scene.incident):
        if isinstance(event.body, h.UnitSilent):
            silent.setdefault(event.body.unit, scene.ledger.time(event) - event.body.ago)
        elif isinstance(event.body, h.UnitHeard | h.UnitReleased) and event.body.unit in silent:
            yield episode(event.body.unit, scene.ledger.time(event))
    yield from [episode(unit, None) for unit in list(silent)]


def _unsure_clocks(scene: Scene) -> Iterator[Episode]:
    ledger = scene.ledger
    times: dict[tuple[str, str], list[float]] = defaultdict(list)
    for event in ledger.log(scene.incident):
        if ledger.approximate(event):
            text = f"No known clock vouches for {scene.unit_title(event.node)}: its times are marked ~."
            times[event.boot, text].append(ledger.time(event))
        elif ledger.timeline.source(event.boot) is Source.POST:
            text = "Times follow the post's own clock, which no time source or officer confirmed."
            times["", text].append(ledger.time(event))
    for (_, text), each in times.items():
        yield Episode(min(each), max(each), "Clock unsure", text)
