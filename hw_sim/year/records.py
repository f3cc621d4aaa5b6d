"""The referee's second look: at the year's end, the reports' incidents and hours against the calls."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC
from itertools import combinations

from accountability_node.journal.history import History
from accountability_node.node import Node
from accountability_node.reports.data import hours_csv
from accountability_node.reports.record import Record
from hw_sim.year.truth import HOUR, MINUTE, Call, Company
from hw_sim.year.verdict import STILL_ON_THE_LAST, Finding, Promise, Undecidable

SLACK_MIN = 2
"""For clocks that agree only to the second, and the moments that tapping takes."""


@dataclass(frozen=True)
class Report:
    """One incident, as the post's documents give it."""

    ids: tuple[str, ...]
    minutes: Mapping[str, float]
    """On scene, by name."""


def read_reports(post: Node) -> list[Report]:
    reports = []
    with History(post.config.data_dir, post.config.department) as history:
        for summary in history.incidents():
            record = Record(*history.load(summary.id), post.profile, UTC)
            rows = csv.DictReader(hours_csv([record]).decode("utf-8-sig").splitlines())
            minutes = {row["name"]: float(row["on_scene_min"]) for row in rows}
            reports.append(Report(record.incident.ids, minutes))
    return reports


def audit(
    calls: list[Call],
    shown: Mapping[Call, list[str]],
    reports: list[Report],
    home: str,
    first_shown: Mapping[str, Call] | None = None,
) -> Iterator[Finding]:
    """`shown` has the incidents that boards showed at each call, which tie a report to it.

    A report that none of them ties is of the call at which it was `first_shown`.
    """
    at: dict[str, set[int]] = defaultdict(set)
    for number, report in enumerate(reports):
        for each in report.ids:
            at[each.rstrip("+")].add(number)  # News after a closing is listed under the same id and a plus.
    own = {call: sorted({n for each in shown[call] for n in at[each.rstrip("+")]}) for call in calls}
    calls_of: dict[int, list[Call]] = defaultdict(list)
    for call in calls:
        for number in own[call]:
            calls_of[number].append(call)
    for each, call in (first_shown or {}).items():
        for number in (n for n in sorted(at[each.rstrip("+")]) if not calls_of[n]):
            own[call].append(number)
            calls_of[number].append(call)
    # Rigs that the chief next door took for his own, and released, never showed an incident of this call.
    for call, neighbour in ((e, e.neighbour) for e in calls if e.neighbour and not own[e]):
        for number in own[neighbour]:
            own[call].append(number)
            calls_of[number].append(call)
    for call in calls:
        if call.has_post or any(each.rig.department == home for each in call.companies):
            sharers = [other for number in own[call] for other in calls_of[number] if other is not call]
            yield from _one_call(call, [reports[number] for number in own[call]], sharers, home)
    for number, report in enumerate(reports):
        yield from _one_report(report, calls_of[number])


def _one_call(call: Call, reports: list[Report], sharers: list[Call], home: str) -> Iterator[Finding]:
    if len(reports) != 1:
        mixed_up = (_why_joined(call, other) for other in filter(None, (*sharers, call.neighbour)))
        excuse = (
            next(filter(None, (call.why_doubted, *mixed_up, _why_apart(call))), None) if reports else None
        )
        yield Finding(call.number, Promise.ONE_INCIDENT, f"it is {len(reports)} incidents", excuse)
    listed = {name for report in reports for name in report.minutes}
    for company in call.companies:
        reached_us = company.rig.department == home or "command" in company.heard
        if reached_us and (lost := sorted(company.tapped.keys() - listed)):
            for name in lost:
                text = f"its report lacks {name} of {company.rig.title}"
                yield Finding(call.number, Promise.HOURS, text, company.why_left_over(name))
        elif reached_us and (worked := _surely_worked(call, company, home)):
            for name in company.tapped:
                minutes = sum(report.minutes.get(name, 0) for report in reports)
                if minutes < worked - SLACK_MIN:
                    text = f"{name} has {minutes:.0f} minutes, and worked at least {worked:.0f}"
                    yield Finding(call.number, Promise.FULL_HOURS, text)


def _surely_worked(call: Call, company: Company, home: str) -> float:
    """In minutes. An untidy call vouches only for the time up to a rig's last tap."""
    if not (company.arrived and company.left) or call.untidy.intersection(Undecidable):
        return 0
    if call.untidy and (company.released or company.rig.department != home):
        return 0
    until = min(company.last_tag if call.untidy else company.left, call.ends)
    return max(0, until - company.arrived) / MINUTE


def _one_report(report: Report, calls: list[Call]) -> Iterator[Finding]:
    if not calls:
        yield Finding(0, Promise.ONE_INCIDENT, f"incident {report.ids[0]} was no call: {report.minutes}")
        return
    joined = [_why_joined(*pair) for pair in combinations(calls, 2)]
    excuse = next(filter(None, joined), None) if sum(map(bool, joined)) >= len(calls) - 1 else None
    if joined:
        text = f"calls {', '.join(str(each.number) for each in calls)} are one incident"
        yield Finding(calls[-1].number, Promise.ONE_INCIDENT, text, excuse)
    for name, minutes in report.minutes.items():
        earned = sum((call.over - call.dispatched) / MINUTE for call in calls if name in _attended(call))
        if minutes > earned + SLACK_MIN:
            why = next(filter(None, (call.why_listed(name) for call in calls)), excuse)
            unheld = any(Undecidable.UNHELD in call.untidy and name in _attended(call) for call in calls)
            why = Undecidable.UNHELD if unheld and minutes < earned + HOUR / MINUTE else why
            text = f"{name} has {minutes:.0f} minutes, and earned at most {earned:.0f}"
            yield Finding(calls[-1].number, Promise.HOURS, text, why)


def _attended(call: Call) -> set[str]:
    people = [member for company in call.companies for member in company.people]
    return {member.name for member in (*people, call.commander) if member}


def _why_apart(call: Call) -> Undecidable | None:
    circle = {call.companies[0].rig.name}
    for company in call.companies * len(call.companies):
        if circle & (reach := {company.rig.name, *company.heard}):
            circle |= reach
    return None if all(each.rig.name in circle for each in call.companies) else Undecidable.NEVER_HEARD


def _why_joined(*pair: Call) -> Undecidable | None:
    earlier, later = sorted(pair, key=lambda call: call.number)
    if earlier.neighbour is later:
        other = later if earlier.has_post else earlier
        told_apart = all(each.placed_by_officer for each in other.companies)
        return other.why_doubted if told_apart else Undecidable.NEXT_DOOR
    if earlier in later.met_in_quarters or later in earlier.met_in_quarters:
        return Undecidable.MET_IN_QUARTERS
    in_time = later.dispatched - earlier.last_act < HOUR
    # A rig next door brings its last call's incident to the whole street.
    street = later.untidy | (later.neighbour.untidy if later.neighbour else set())
    return next((each for each in STILL_ON_THE_LAST if in_time and each in street), None)
