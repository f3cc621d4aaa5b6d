"""Every document that a node can write, for the command line and the web board alike.

    for document in DOCUMENTS.values(): ...        # key, title, scope and media type
    Archive(config).incidents()                    # what there is to pick from
    Archive(config).render("report", Wanted(incident="9f2c"))    # a File: name, media type and bytes

It reads the journal by itself and takes no lock of the node's. A large report takes seconds, so a server
calls `render` in a thread.
"""

import math
import re
import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Literal

from accountability_node.config.node import NodeConfig
from accountability_node.errors import TagboardError
from accountability_node.incident.rules.overview import default_incident
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.state.lifecycle import NO_INCIDENT
from accountability_node.incident.views.replay import replay_board
from accountability_node.incident.views.shapes import Board
from accountability_node.journal.history import History, NoSuchIncident, Summary
from accountability_node.journal.verify import verify
from accountability_node.node.node import read_profile
from accountability_node.reports import data
from accountability_node.reports.ics import ics_211, ics_214
from accountability_node.reports.incident_pdf import incident_pdf
from accountability_node.reports.local_time import local, zone_named
from accountability_node.reports.own_record import OwnRecord, own_csv, own_pdf
from accountability_node.reports.paper_board import paper_board
from accountability_node.reports.record import Record, department_title
from accountability_node.reports.training import TrainingYear, training_csv, training_pdf
from accountability_node.reports.whose import find_member
from accountability_node.roster.book import RosterBook
from accountability_node.roster.member import Member

Scope = Literal["incident", "range", "year", "board", "member"]
Progress = Callable[[list[Summary]], Iterable[Summary]]
_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "csv": "text/csv; charset=utf-8",
    "jsonl": "application/x-ndjson",
    "json": "application/json",
}
DAY_S = 86400
_ONE_AT_A_TIME = threading.Lock()
"""reportlab's fonts are shared by the whole process, and are not safe in two threads at once."""


@dataclass(frozen=True)
class Document:
    key: str
    title: str
    scope: Scope
    """Which fields of `Wanted` it reads."""
    file: str
    """The end of its file's name."""

    @property
    def media_type(self) -> str:
        return _MEDIA_TYPES[self.file.rpartition(".")[2]]


DOCUMENTS = {
    document.key: document
    for document in (
        Document("report", "Accountability report (PDF)", "incident", "report.pdf"),
        Document("ics-211", "ICS 211 check-in list (PDF)", "incident", "ics-211.pdf"),
        Document("ics-214", "ICS 214 activity logs (PDF)", "incident", "ics-214.pdf"),
        Document("hours", "Each person's hours (CSV)", "incident", "hours.csv"),
        Document("entries", "Each entry and its air (CSV)", "incident", "entries.csv"),
        Document("events", "Events (CSV)", "incident", "events.csv"),
        Document("events-jsonl", "Events (JSON Lines)", "incident", "events.jsonl"),
        Document("neris", "NERIS fragment (JSON)", "incident", "neris.json"),
        Document("range-hours", "Hours by incident (CSV)", "range", "hours.csv"),
        Document("range-totals", "Hours by person (CSV)", "range", "totals.csv"),
        Document("exposure", "Record of exposure (PDF)", "member", "exposure.pdf"),
        Document("exposure-csv", "Record of exposure (CSV)", "member", "exposure.csv"),
        Document("training", "Training record (PDF)", "year", "training.pdf"),
        Document("training-csv", "Training record (CSV)", "year", "training.csv"),
        Document("board", "The board on one page (PDF)", "board", "board.pdf"),
    )
}


@dataclass(frozen=True)
class Wanted:
    incident: str | None = None
    """An id or its start; by default the latest."""
    first: date | None = None
    last: date | None = None
    """Inclusive, in local time; by default from the first incident to the last."""
    year: int | None = None
    """By default this one."""
    board: Board | None = None
    """A running node's `board()`; by default the board is drawn from the journal."""
    member: str | None = None
    """An id or a full name, whose own record is wanted from `first` to `last`."""


@dataclass(frozen=True)
class File:
    name: str
    """Letters, digits, dashes and a dot, whatever the incident is called."""
    media_type: str
    data: bytes


class Archive:
    """A node's journal as documents. It remembers what it has read, so make a new one for each request."""

    def __init__(self, config: NodeConfig, progress: Progress = iter) -> None:
        """`progress` is handed each long list of incidents that is about to be read, and passes them on."""
        self._config, self._progress = config, progress
        self.zone = zone_named(config.timezone)
        self._records: dict[str | None, Record] = {}
        self._periods: dict[tuple[date, date, bool], list[Record]] = {}

    @cached_property
    def _profile(self) -> Profile:
        return read_profile(self._config)

    def _history(self) -> History:
        return History(self._config.data_dir, self._config.department)

    def incidents(self) -> list[Summary]:
        """The latest first."""
        with self._history() as history:
            return history.incidents()

    def record(self, incident: str | None = None) -> Record:
        if incident not in self._records:
            with self._history() as history:
                chosen = _choose(history, incident) if incident else None
                record = Record.of(*history.load(chosen), self._profile, self.zone)
            self._records |= {incident: record, record.incident.id: record}
        return self._records[incident]

    def render(self, key: str, wanted: Wanted) -> File:
        """Raises TagboardError for an unknown document, incident, member or range."""
        if key not in DOCUMENTS:
            raise TagboardError(f"There is no document {key[:40]!r}. Choose one of: {', '.join(DOCUMENTS)}.")
        document = DOCUMENTS[key]
        write = {
            "incident": self._incident,
            "range": self._range,
            "year": self._year,
            "board": self._board,
            "member": self._member,
        }
        with _ONE_AT_A_TIME:
            stem, content = write[document.scope](key, wanted)
        return File(f"{stem}-{document.file}", document.media_type, content)

    def _incident(self, key: str, wanted: Wanted) -> tuple[str, bytes]:
        record = self.record(wanted.incident)
        # The id keeps two calls of one day to one address apart.
        mark = record.incident.id[:4] + " late" * record.incident.id.count("+")
        name = record.scene.details.name[:40] if record.scene.details.named else "incident"
        stem = _plain(
            f"{record.clock.day} {name} {mark}"
            + " training" * (key == "neris" and record.scene.details.training)
        )
        if key == "report":
            with self._history() as history:
                own = history.of_its_time(record.ledger, record.incident)
                streams = verify(history, partial=self._config.is_rig, only=own)
            return stem, incident_pdf(record, streams)
        if key == "hours":
            return stem, data.hours_csv([record])
        write = {
            "ics-211": ics_211,
            "ics-214": ics_214,
            "entries": data.entries_csv,
            "events": data.events_csv,
            "events-jsonl": data.events_jsonl,
            "neris": data.neris_json,
        }
        return stem, write[key](record)

    def _range(self, key: str, wanted: Wanted) -> tuple[str, bytes]:
        name, first, last = _days(wanted)
        records = self._between(first, last)
        return name, data.hours_csv(records) if key == "range-hours" else data.totals_csv(records, self._book)

    def _member(self, key: str, wanted: Wanted) -> tuple[str, bytes]:
        name, first, last = _days(wanted)
        member = find_member(wanted.member or "", self._roster(), self._every_record)
        own = OwnRecord.of(member, self._between(first, last), self._book)
        stem = _plain(f"{name} {member.name[:40]} {member.id[:20]}")
        if key == "exposure-csv":
            return stem, own_csv(own)
        department = department_title(self._config.department)
        return stem, own_pdf(own, department, wanted.first, wanted.last, self.zone)

    @cached_property
    def _book(self) -> RosterBook:
        with self._history() as history:
            return RosterBook.from_document(history.roster())

    def _roster(self) -> list[Member]:
        return list(self._book.members.values())

    def _year(self, key: str, wanted: Wanted) -> tuple[str, bytes]:
        year = datetime.now(self.zone).year if wanted.year is None else wanted.year
        if not 1970 <= year <= 9999:
            raise TagboardError(f"{year} is not a year. Write it in full, such as 2026.")
        exercises = self._between(date(year, 1, 1), date(year, 12, 31), training_only=True)
        training = TrainingYear(
            year,
            department_title(self._config.department),
            self._profile,
            self._roster(),
            exercises,
            self._book,
        )
        return str(year), (training_pdf if key == "training" else training_csv)(training)

    def _board(self, _: str, wanted: Wanted) -> tuple[str, bytes]:
        board = wanted.board
        if board is None:
            with self._history() as history:
                ledger = history.live()
                chosen = _choose(history, wanted.incident) if wanted.incident else None
            incident = ledger.incident(chosen) if chosen else default_incident(ledger, self._config.node)
            if chosen and not (incident and incident.open):
                raise TagboardError("That incident is closed, so it has no board. Print its report instead.")
            last = max(map(ledger.time, ledger.events.values()), default=0)
            board = replay_board(ledger, incident or NO_INCIDENT, self._profile, last)
        page = paper_board(board, self.zone, self._profile.words.roll_call, live=wanted.board is not None)
        return f"{local(board['now'], self.zone):%Y-%m-%d-%H%M}", page

    def _between(self, first: date, last: date, training_only: bool = False) -> list[Record]:
        """An incident belongs wholly to the day on which it opened."""
        key = (first, last, training_only)
        if key not in self._periods:
            records = (each for each in self._every_record(first, last) if first <= each.clock.day <= last)
            kept = (each for each in records if each.scene.details.training or not training_only)
            self._periods[key] = sorted(kept, key=lambda record: record.clock.start)
        return self._periods[key]

    def _every_record(self, first: date = date.min, last: date = date.max) -> Iterator[Record]:
        """Those of these days in any time zone, and perhaps some more."""
        since, until = ((day - date(1970, 1, 1)).days * DAY_S for day in (first, last))
        # A time before 1970 counts as its first day.
        earliest = -math.inf if since <= DAY_S else since - DAY_S
        with self._history() as history:
            for summary in self._progress(history.incidents_between(earliest, until + 2 * DAY_S)):
                yield Record.of(*history.load(summary.id), self._profile, self.zone)


def _days(wanted: Wanted) -> tuple[str, date, date]:
    """A range's name in a file's, and its first and last days."""
    first, last = wanted.first or date.min, wanted.last or date.max
    if first > last:
        raise TagboardError(f"The range ends on {last}, before it starts on {first}. Swap the two dates.")
    return f"{wanted.first or 'first'}-to-{wanted.last or 'last'}", first, last


def _choose(history: History, start: str) -> str:
    ids = [summary.id for summary in history.incidents_like(start)]
    found = [start] if start in ids else ids
    if len(found) != 1:
        problem = "Several incidents' ids start" if found else "No incident's id starts"
        raise NoSuchIncident(f"{problem} with {start[:40]!r}. `tagboard report --list` shows them.")
    return found[0]


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))
