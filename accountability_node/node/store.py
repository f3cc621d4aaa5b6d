"""A node's journal and the ledger made from it, kept in step behind one lock."""

import hashlib
import logging
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from accountability_node.clock import Clock
from accountability_node.incident import events as h
from accountability_node.incident.events import spans
from accountability_node.incident.events.envelope import BadEvent, Stamp, decode
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.shelf import by_rank
from accountability_node.incident.state.timeline import steadied
from accountability_node.journal.database import JournalDamaged, JournalError, check_pages, lock_folder
from accountability_node.journal.journal import Journal
from accountability_node.journal.salvage import last_roster, roster_scraps, salvage, set_aside
from accountability_node.roster.book import RosterBook
from accountability_node.roster.recovery import SALVAGED, pieced_together, whole

log = logging.getLogger(__name__)
T = TypeVar("T")

CHECKED_AT_START_BYTES = 8_000_000
"""Checking a larger journal would hold up the first tap, so `check` does it later."""


class Store:
    """Nothing reaches the ledger, a watcher or the link before it is committed."""

    def __init__(
        self, folder: Path, department: str, node: str, role: str, clock: Clock, new_id: Callable[[], str]
    ) -> None:
        self.lock = threading.RLock()
        self.clock = clock
        self.new_id = new_id
        self.failing = False
        self.checked = True
        self.fresh: list[AnyEvent] = []
        """This node's new events, until the link takes them."""
        self.profile = ""
        """The settings in force, which each incident that opens here keeps."""
        self.ledger = Ledger(department)
        self.roster_in_memory: Callable[[], RosterBook | None] = lambda: None
        self._folder = folder
        self._author = (department, node, role)
        self._shelves_for = None if role == "dispatch" else department
        self._watchers: list[Callable[[], None]] = []
        self._clock_offset: float | None = None
        self._folder_lock = lock_folder(folder)
        try:
            self._start()
        except BaseException:
            self._folder_lock.close()
            raise

    def _start(self) -> None:
        started = h.Started()
        try:
            self.journal = Journal(self._folder, self.new_id, self._shelves_for)
            self.checked = self.journal.path.stat().st_size <= CHECKED_AT_START_BYTES
            if self.checked:
                check_pages(self._folder)
            self._reload()
        except JournalDamaged as error:
            self._replace_journal(error)
            started = h.Started(cause="damaged")
        identity = f"{self.clock.boot} {self._author} {self.journal.stream}"
        self.boot = hashlib.sha256(identity.encode()).hexdigest()[:16]
        mono = self.clock.mono()
        if any(event.boot == self.boot and event.mono > mono + 1 for event in self.ledger.events.values()):
            self.boot = self.new_id()  # A virtual machine went back to a snapshot.
        with suppress(JournalError):
            self.record([started])

    def close(self) -> None:
        with self.lock:
            with suppress(JournalError):
                self.journal.save_progress()
            self.journal.close()
            self._folder_lock.close()

    def watch(self, callback: Callable[[], None]) -> None:
        """The callback runs under the lock after each change, so it may only wake another thread."""
        with self.lock:
            self._watchers.append(callback)

    def changed(self) -> None:
        with self.lock:
            for callback in self._watchers:
                callback()

    def now(self) -> float:
        """On the same scale as the events' times, so a step of the wall clock moves no timer."""
        with self.lock:
            at = self.ledger.timeline.at(self.boot, self.clock.mono())
        return self.clock.utc() if at is None else at

    def clock_stepped(self) -> bool:
        offset = self.clock.utc() - self.clock.mono()
        return self._clock_offset is not None and abs(offset - self._clock_offset) > 2

    def record(self, bodies: Sequence[h.Happening]) -> list[AnyEvent]:
        if not bodies:
            return []
        with self.lock:
            clock = self.clock
            bodies = [
                replace(b, profile=self.profile) if isinstance(b, h.IncidentOpened) else b for b in bodies
            ]
            mono = clock.mono()
            utc = mono + steadied(clock.utc() - mono, self._clock_offset)
            stamp = Stamp(*self._author, "", "", self.boot, mono, utc, clock.trusted())
            try:
                events = self.use(lambda journal: journal.append(bodies, stamp, self.ledger.order))
            except BadEvent as error:
                raise JournalError(f"That cannot be stored: {error}.") from None
            self.failing, self._clock_offset = False, stamp.utc - stamp.mono
            self.fresh += events
            self._fold(events)
            return events

    def absorb(self, events: Sequence[AnyEvent]) -> list[AnyEvent]:
        """Commits other nodes' events, and returns those that are new and live."""
        with self.lock:
            # Only a post's word counts as delivery, so a rig's copy need not hold a tap up behind an fsync.
            durable = self._author[2] == "post"
            new = self.use(
                lambda journal: journal.absorb([e for e in events if e.run != journal.run], durable)
            )
            live = self._fold(new) if new else []
            if any(event.stream == self.journal.stream for event in new):
                log.warning("Another copy of this card has written to its stream. Starting a new one.")
                self.journal.begin_new_stream()
                self.record([h.Started(cause="cloned")])
            return live

    def use(self, action: Callable[[Journal], T]) -> T:
        """Runs one step on the journal. A damaged journal is replaced, and the step is tried again."""
        with self.lock:
            try:
                try:
                    return action(self.journal)
                except JournalDamaged as error:
                    self._recover(error)
                    return action(self.journal)
            except JournalError as error:
                if not self.failing:
                    log.error("%s", error)
                    self.failing = True
                    self.changed()
                raise

    def check(self) -> None:
        """Looks through the whole file without holding the lock."""
        journal = self.journal
        with suppress(JournalError):
            try:
                check_pages(self._folder)
            except JournalDamaged as error:
                with self.lock:
                    if journal is self.journal and not self._folder_lock.closed:
                        self._recover(error)

    def _recover(self, damage: JournalDamaged) -> None:
        self._replace_journal(damage)
        self.record([h.Started(cause="damaged")])

    def probe(self) -> None:
        """Finds out whether a failing disk has room again, without waiting for a tap to try it."""
        with self.lock, suppress(JournalError):
            self.use(lambda journal: journal.set_note("probe", self.new_id() * 2048))
            self.failing = False
            self.changed()

    def _fold(self, events: list[AnyEvent]) -> list[AnyEvent]:
        live = [event for event in events if spans.holds(self.journal.live.get(event.run, ()), event.seq)]
        if any(isinstance(event.body, h.Archived) for event in events):
            self.use(lambda _: self._reload())
        else:
            for event in sorted(live, key=by_rank):
                self.ledger.add(event)
        self.changed()
        return live

    def _reload(self) -> None:
        self.ledger = Ledger(self._author[0], self.journal.live_events())

    def _save_roster_from(self, aside: Path) -> None:
        document, imported = last_roster(aside)
        book = self.roster_in_memory() or whole(document)
        if book is None:
            book, imported = pieced_together(roster_scraps(aside)), None
            if book.entries:
                log.warning(
                    "The roster was pieced together from a damaged journal. Check its latest changes."
                )
        if book.entries:
            self.journal.save_roster(book.document, imported or SALVAGED)

    def _replace_journal(self, damage: JournalDamaged) -> None:
        if hasattr(self, "journal"):
            self.journal.close()
        try:
            aside = set_aside(self._folder, "damaged")
            self.journal = Journal(self._folder, self.new_id, self._shelves_for)
            in_memory = [
                decode(event.line)
                for event in self.ledger.events.values()
                if event.id not in self.ledger.carried
            ]
            saved = self.journal.absorb([*salvage(aside), *in_memory])
            self._save_roster_from(aside)
        except OSError as error:
            raise JournalError(
                f"{self._folder}: {error.strerror}, while replacing a damaged journal."
            ) from error
        self._reload()
        cause = damage.__cause__
        log.error(
            "The journal was damaged (%s). It is kept in %s; %d events were saved.", cause, aside, len(saved)
        )
