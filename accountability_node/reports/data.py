"""The files for other programs: events, hours, and the NERIS fragment."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.reports.attendance import Attendance
from accountability_node.reports.record import Record
from accountability_node.reports.whose import member_today
from accountability_node.roster.book import RosterBook
from accountability_node.roster.uid import spreadsheet_spelling
from accountability_node.text import spreadsheet_csv

_WHO = ("id", "name", "rank", "company")
_MINUTES = ("on_scene_min", "hot_min", "inside_min", "rehab_min")
_INCIDENT = ("date", "incident", "number", "training", "closed")
_WORK = ("presumed_inside_min", "presumed_entries", "work_min", "returns_without_rest")


def events_jsonl(record: Record) -> bytes:
    """Each line exactly as it is stored, so that its hash can be checked."""
    return "".join(f"{line.event.line}\n" for line in record.lines).encode()


def events_csv(record: Record) -> bytes:
    rows: list[Iterable[object]] = [
        ("time", "approximate", "kind", "text", "person", "name", "tag", "zone", "inside", "node", "by",
         "reason", "undone", "event", "pressure", "pressure_unit")
    ]  # fmt: skip
    for at, approximate, undone, text, event in record.lines:
        body = event.body
        person, tag = getattr(body, "person", None), getattr(body, "tag", None)
        who = (record.ledger.resolve(person), record.ledger.name(person)) if person else ("", "")
        where = (body.zone, _yes(body.inside)) if isinstance(body, h.Placement) else ("", "")
        gauge = (_whole(body.pressure), body.cylinder.unit) if isinstance(body, h.GaugeRead) else ("", "")
        rows.append(
            (record.clock.iso(at), _yes(approximate), event.kind, text, *who, spreadsheet_spelling(tag or ""),
             *where, event.node, body.by, body.reason, _yes(undone), event.id, *gauge)
        )  # fmt: skip
    return spreadsheet_csv(rows)


def hours_csv(records: Iterable[Record]) -> bytes:
    """A row for each person at each incident."""
    header = (*_INCIDENT, *_WHO, "unit", "arrived", "left")
    rows = (row for record in records for row in _hours_rows(record))
    return spreadsheet_csv([(*header, *_MINUTES, "entries", "approximate", *_WORK), *rows])


def _incident(record: Record) -> tuple[str, ...]:
    details, day = record.scene.details, record.clock.day.isoformat()
    return day, details.name, details.number, _yes(details.training), _yes(not record.incident.open)


def _hours_rows(record: Record) -> Iterator[tuple[object, ...]]:
    incident, clock = _incident(record), record.clock
    for each in record.people:
        left = "" if each.still_there else clock.iso(each.left)
        stay = (record.unit_name(each), clock.iso(each.arrived), left)
        yield (
            *incident,
            *_who(each),
            *stay,
            *_minutes([each]),
            each.entries,
            _yes(each.approximate),
            *_work([each]),
        )


def entries_csv(record: Record) -> bytes:
    """A row for each time that someone was inside."""
    rows: list[Iterable[object]] = [
        (*_INCIDENT, *_WHO, "unit", "went_in", "came_out", "known", "inside_min", "presumed_inside_min",
         "places", "cylinder", "pressure_unit", "pressure_at_entry", "lowest_pressure", "rest_owed",
         "approximate")
    ]  # fmt: skip
    for each in record.people:
        for entry in each.times_inside:
            out = "" if each.never_left(entry) else record.clock.iso(entry.end)
            minutes = (round(seconds / 60, 2) for seconds in (entry.known_s, entry.presumed_s))
            gauge: tuple[object, ...] = ("",) * 4
            if air := entry.air:
                gauge = (air.cylinder.name, air.cylinder.unit, _whole(air.at_entry), _whole(air.lowest))
            rows.append(
                (*_incident(record), *_who(each), record.unit_name(each), record.clock.iso(entry.start), out,
                 _yes(entry.known), *minutes, "; ".join(entry.places), *gauge, _yes(entry.unrested),
                 _yes(entry.approximate))
            )  # fmt: skip
    return spreadsheet_csv(rows)


def totals_csv(records: Iterable[Record], book: RosterBook | None = None) -> bytes:
    """A row for each person, under their id of today. Those who had one id in turn have a row each."""
    people: dict[tuple[str, str], list[Attendance]] = defaultdict(list)
    for record in records:
        for each in record.people:
            today = member_today(book or RosterBook({}), each)
            people[(today, "") if today else (ids.roster_id(each.person), each.who.name)].append(each)
    rows = (
        (key, *_who(all_[-1])[1:], len(all_), *_minutes(all_), sum(each.entries for each in all_),
         _yes(any(each.approximate for each in all_)), *_work(all_))
        for (key, _), all_ in sorted(people.items())
    )  # fmt: skip
    return spreadsheet_csv([(*_WHO, "incidents", *_MINUTES, "entries", "approximate", *_WORK), *rows])


def neris_json(record: Record) -> bytes:
    """NERIS cannot mark a time as approximate, so such a time is left out."""
    ledger, scene, iso = record.ledger, record.scene, record.clock.iso
    responses = []
    for rig in record.resources:
        if rig.is_rig:
            response = {"reported_unit_id": rig.name[:255], "staffing": rig.staffing}
            cleared = None if rig.cleared_approximate else rig.cleared
            times = {} if rig.approximate else {"on_scene": rig.arrived, "unit_clear": cleared}
            responses.append(response | {key: iso(at) for key, at in times.items() if at is not None})
    commands = (e for e in scene.of(h.RoleAssigned) if e.body.role == "commander" and e.body.person)
    marks = [
        *(("command_established", ledger.time(e), ledger.approximate(e)) for e in commands),
        # The benchmarks bear the names of NERIS's own fields.
        *((e.body.benchmark, ledger.time(e), ledger.approximate(e)) for e in scene.of(h.BenchmarkReached)),
    ]
    tactics: dict[str, str] = {}
    for name, at, approximate in sorted(marks, key=lambda mark: mark[1]):
        if not approximate:
            tactics.setdefault(name, iso(at))
    return json.dumps({"unit_responses": responses, "tactic_timestamps": tactics}, indent=2).encode() + b"\n"


def _yes(value: bool) -> str:
    return "yes" if value else "no"


def _who(each: Attendance) -> tuple[str, ...]:
    return (
        ids.roster_id(each.person),
        each.who.name if each.who.name and each.who.verified else each.name,
        each.who.rank,
        each.who.company,
    )


def _minutes(attendances: list[Attendance]) -> list[float]:
    return [round(sum(column) / 60, 2) for column in zip(*(each.totals for each in attendances), strict=True)]


def _work(attendances: list[Attendance]) -> tuple[float, int, float, int]:
    return (
        round(sum(each.presumed_s for each in attendances) / 60, 2),
        sum(each.presumed_entries for each in attendances),
        round(sum(each.work_s for each in attendances) / 60, 2),
        sum(len(each.unrested_returns) for each in attendances),
    )


def _whole(pressure: float | None) -> float | None:
    """300 and not 300.0, as a gauge is read."""
    return int(pressure) if pressure is not None and pressure % 1 == 0 else pressure
