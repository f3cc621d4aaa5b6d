"""Reads a journal, whether or not its node is running: its events, and any past incident."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Self

from accountability_node.errors import TagboardError
from accountability_node.incident import events as h
from accountability_node.incident.events import spans
from accountability_node.incident.events.envelope import Event, is_a
from accountability_node.incident.events.ids import before_sequels, is_sequel, try_split
from accountability_node.incident.rules.extent import extent
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.journal import database as db
from accountability_node.journal.index import UNSETTLED, UNSURE, Closing, Index, intact_events
from accountability_node.journal.runs import Run, lines_of, load_runs

ANCHORS = 10


class NoSuchIncident(TagboardError):
    pass


@dataclass(frozen=True, slots=True)
class Summary:
    id: str
    name: str
    closed_at: float | None
    """By the clock of the node that closed it; None while it is open."""


def _as_closed(events: list[AnyEvent], closing: AnyEvent, ids: set[str]) -> Iterator[AnyEvent]:
    """What was said of names and tags at a later call is no part of this one. Its amendments are."""
    namings = {each.id for each in events if isinstance(each.body, h.TagNamed)}
    family = set(map(before_sequels, ids))
    for event in events:
        body = event.body
        own = before_sequels(body.incident or "") in family
        later = not own and event.rank > closing.rank
        if isinstance(body, h.Amended) and not own:
            continue
        if isinstance(body, h.Amended) and body.tag and body.who:
            kept = {each.name: getattr(body, each.name) for each in fields(h.Happening)}
            yield replace(event, body=h.TagNamed(**kept, tag=body.tag, person=body.person, who=body.who))
        elif later and isinstance(body, h.Placement):
            yield replace(event, body=replace(body, who=None))
        elif not (
            later
            and (isinstance(body, h.TagNamed | h.LabelRead) or getattr(body, "corrects", None) in namings)
        ):
            yield event


def _riding_lists(
    ledger: Ledger, incident: Incident | None, but: Set[str] = frozenset()
) -> list[tuple[str, int]]:
    """Where each tap is stored by which a rider boarded one of its rigs."""
    entries = {each for join in ledger.of(incident, h.UnitJoined) for each in join.body.riders}
    return list(filter(None, map(try_split, sorted(entries - but))))


def _late_releases(own: list[AnyEvent], period: spans.Holdings) -> Iterator[tuple[AnyEvent, spans.Holdings]]:
    """Each with the events around it, among which are its moves."""
    for release in (each for each in own if is_a(each, h.UnitReleased)):
        if not spans.holds(period.get(release.run, ()), release.seq):
            count = len(release.body.people)
            yield release, {release.run: ((release.seq - count, release.seq + count),)}


def _family(incidents: Iterable[str]) -> set[str]:
    return {each for incident in incidents for each in (incident, before_sequels(incident))}


class History:
    """One consistent snapshot. Use it in a `with` block, and briefly: it holds the write-ahead log open."""

    def __init__(self, data_dir: Path, department: str) -> None:
        self.path = data_dir / db.FILE_NAME
        self._home = department
        self.database = db.connect(data_dir, write=False)
        try:
            with db.plain_errors(self.path):
                self.database.execute("PRAGMA temp_store = MEMORY")
                self.database.execute("BEGIN")
            self._live_runs = {run: state.live for run, state in self._runs(UNSETTLED).items()}
        except BaseException:
            self.database.close()
            raise
        self._live: Ledger | None = None

    @cached_property
    def runs(self) -> dict[str, Run]:
        return self._runs()

    def _runs(self, where: str = "1", *values: object) -> dict[str, Run]:
        try:
            with db.plain_errors(self.path):
                return load_runs(self.database, where, *values)
        except (ValueError, TypeError) as error:
            raise db.JournalDamaged(db.damage_report(self.path, error)) from None

    def run(self, run: str) -> Run:
        return self._runs("run = ?", run).get(run, Run())

    @cached_property
    def _index(self) -> Index:
        index = Index(self.database, self._home)
        index.open_to_read()
        return index

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    def lines(self) -> Iterator[str]:
        """Every stored event, each after those that its node knew of."""
        order = "CASE WHEN json_valid(line) THEN json_extract(line, '$.order') END"
        with db.plain_errors(self.path):
            yield from (
                line
                for (line,) in self.database.execute(f"SELECT line FROM events ORDER BY {order}, run, seq")
            )

    def roster(self) -> str | None:
        """The roster's latest document, for `RosterBook.from_document`."""
        with db.plain_errors(self.path):
            return db.latest_roster(self.database)

    def live(self) -> Ledger:
        """What the node's own board is drawn from."""
        if self._live is None:
            self._live = Ledger(self._home, self._within(self._live_runs))
        return self._live

    def incidents(self, most: int | None = None) -> list[Summary]:
        """The latest first."""
        with db.plain_errors(self.path):
            return list(islice(self._summaries(self._index.closings()), most))

    def incidents_like(self, start: str) -> list[Summary]:
        """Those whose ids start so."""
        with db.plain_errors(self.path):
            found = self._summaries(reversed(self._index.closings_like(start)))
            return [each for each in found if each.id.startswith(start)]

    def incidents_between(self, first: float, last: float) -> list[Summary]:
        """All that began in that time, and others of which only loading them can tell."""
        with db.plain_errors(self.path):
            return list(self._summaries(reversed(self._index.closings_between(first, last))))

    def _summaries(self, closings: Iterable[Closing]) -> Iterator[Summary]:
        live, closings_of = self.live(), self._index.closings_of
        # A rig that was away for long can bring back an incident whose closing is no longer carried.
        unclosed = (incident for incident in live.open_incidents() if not closings_of(incident.id))
        scenes = (Scene(live, incident, Profile(title=""), 0) for incident in unclosed)
        seen: set[str] = set()
        for scene in sorted(scenes, key=lambda scene: -scene.details.opened_at):
            yield Summary(scene.incident.id, scene.details.name, None)
            seen.update(scene.incident.ids)
        for part in closings:
            # A rig that missed a merge closes its own half later. The closing of the whole stands for both.
            rivals = reversed(closings_of(part.body.incident or ""))
            closing = max(rivals, key=lambda each: len(each.body.incidents), default=part)
            if (
                closing.body.incident
                and not seen.intersection(closing.body.incidents)
                and self._was_real(closing)
            ):
                yield Summary(closing.body.incident, self._name(closing), closing.utc)
            seen.update(closing.body.incidents)

    def _was_real(self, closing: Closing) -> bool:
        """A rig that holds half of a call can take old taps for late news, and tidy away their sequel."""
        if not (closing.body.tidying and all(map(is_sequel, closing.body.incidents))):
            return True
        ledger, incident = self.load(closing.body.incident)
        return any(map(ledger.has_news, incident.ids))

    def _name(self, closing: Event[h.IncidentClosed]) -> str:
        details = self._select("incident = ? AND kind = 'incident_described'", closing.body.incident or "")
        amended = (each.body for each in sorted(details, key=lambda e: e.rank) if each.body.amends)
        names = [each.name for each in amended if isinstance(each, h.IncidentDescribed) and each.name]
        return names[-1] if names else closing.body.name

    def load(self, incident_id: str | None = None) -> tuple[Ledger, Incident]:
        """An incident, by default the latest, with all the events of its time."""
        if incident_id is None:
            incident_id = next((summary.id for summary in self.incidents(1)), None)
            if incident_id is None:
                raise NoSuchIncident(
                    f"{self.path} holds no incident yet. One opens with the first tap on scene."
                )
        closings = self._closings_of(incident_id)
        if not closings:
            return self._load_open(incident_id)
        ids, period = {each for e in closings for each in e.body.incidents}, self._period_of(closings[0])
        own = [e for each in _family(ids) for e in self._select("incident = ?", each)]
        # Late news may have been kept across a later archive, beside words that are of another call.
        earlier = (each for each in self._within(self._first_kept(own)) if each.rank <= closings[-1].rank)
        events = [*self._within(period), *own, *earlier, *self._sent_home(own, period)]
        # A tap that came in late brings its anchors with it.
        events += self._anchors(e for e in events if not spans.holds(period.get(e.run, ()), e.seq))
        ledger = self._anchored(Ledger(self._home, _as_closed(events, closings[-1], ids)), own)
        for entry in self._riders(ledger, ledger.incident(incident_id)):
            ledger.add(entry)
        return ledger, ledger.incident(incident_id) or Incident(incident_id, (incident_id,), closings[0])

    def _load_open(self, incident_id: str) -> tuple[Ledger, Incident]:
        live = self.live()
        if not ((incident := live.incident(incident_id)) and incident.open):
            raise NoSuchIncident(f"{self.path} holds no incident {incident_id!r}.")
        earlier = [*self._within(self._first_kept(live.log(incident))), *self._riders(live, incident)]
        ledger = Ledger(self._home, [*earlier, *self._within(self._live_runs)]) if earlier else live
        return ledger, ledger.incident(incident_id) or incident

    def start_of(self, incident_id: str) -> float:
        """For the index. Later events may yet move one that is not shelved, or not tied to a good clock."""
        try:
            ledger, incident = self.load(incident_id)
        except NoSuchIncident:
            return UNSURE
        worked = [event for event in ledger.log(incident) if not event.body.tidying]
        guessed = any(map(ledger.approximate, worked)) and len({event.boot for event in worked}) > 1
        shelved = incident.closed is not None and self._period_of(incident.closed) is not self._live_runs
        return UNSURE if guessed or not shelved else extent(ledger, incident)[0]

    def of_its_time(self, ledger: Ledger, incident: Incident) -> spans.Holdings:
        """The events that a loaded incident rests on, whether or not they are still there and unchanged."""
        closings, own = self._closings_of(incident.id), ledger.log(incident)
        period = self._period_of(closings[0]) if closings else self._live_runs
        parts = [period, self._first_kept(own), *(near for _, near in _late_releases(own, period))]
        with db.plain_errors(self.path):
            query = "SELECT run, seq FROM events WHERE incident = ?"
            rows = [row for each in _family(incident.ids) for row in self.database.execute(query, (each,))]
        held: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for run, part in (each for holdings in parts for each in holdings.items()):
            held[run] += part
        for run, seq in (*rows, *_riding_lists(ledger, incident)):
            held[run].append((seq, seq))
        return {run: spans.union(part) for run, part in held.items() if part}

    def _closings_of(self, incident_id: str) -> list[Closing]:
        with db.plain_errors(self.path):
            return self._index.closings_of(incident_id)

    def _riders(self, ledger: Ledger, incident: Incident | None) -> list[AnyEvent]:
        """The riding lists that its rigs brought, where an archive has parted them from it."""
        places = _riding_lists(ledger, incident, but=ledger.events.keys())
        return [event for run, seq in places for event in self._within({run: ((seq, seq),)})]

    def _sent_home(self, own: list[AnyEvent], period: spans.Holdings) -> Iterator[AnyEvent]:
        """A release that came in late put its people back on their riding list, by moves on no incident."""
        for release, near in _late_releases(own, period):
            yield from (e for e in self._within(near) if e.mono == release.mono and is_a(e, h.Placed))

    def _anchored(self, ledger: Ledger, own: list[AnyEvent]) -> Ledger:
        """Rigs on shore power may have compared their clocks weeks before, in events long since shelved."""
        worked = [event for event in own if not event.body.tidying]
        if not all(ledger.timeline.tied(event.boot, worked[0].boot) for event in worked):
            for anchor in self._anchors(worked):
                ledger.add(anchor)
        return ledger

    def _anchors(self, events: Iterable[AnyEvent]) -> list[AnyEvent]:
        """The nearest in each of their runs, one of which may last for years."""
        numbers: dict[str, list[int]] = defaultdict(list)
        for event in events:
            numbers[event.run].append(event.seq)
        sides = ("seq < ? ORDER BY seq DESC", "seq > ? ORDER BY seq")
        return [
            anchor
            for run, seqs in sorted(numbers.items())
            for side in sides
            for anchor in self._select(
                f"run = ? AND kind = 'anchored' AND {side} LIMIT ?", run, min(seqs), ANCHORS
            )
        ]

    def _period_of(self, closing: AnyEvent) -> spans.Holdings:
        """The events that were live together with this closing: those between two archives."""
        with db.plain_errors(self.path):
            period = self._index.period_of(closing)
        return period.whole if period else self._live_runs

    def _first_kept(self, own: list[AnyEvent]) -> spans.Holdings:
        """For an incident that stayed open across an archive, what was shelved then, such as its riders."""
        with db.plain_errors(self.path):
            period = self._index.first_keeping(own)
        return period.whole if period else {}

    def _within(self, holdings: spans.Holdings) -> list[AnyEvent]:
        with db.plain_errors(self.path):
            return intact_events(
                line for run, held in holdings.items() for line in lines_of(self.database, run, held)
            )

    def _select(self, condition: str, *values: object) -> list[AnyEvent]:
        with db.plain_errors(self.path):
            rows = self.database.execute(f"SELECT line FROM events WHERE {condition}", values)
            return intact_events(line for (line,) in rows)
