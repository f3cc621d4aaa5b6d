"""Whose time to answer has run out, and when a roll call is due."""

from collections.abc import Iterable

from hw_sim.simulation.limits import Limits
from hw_sim.simulation.record import Deed, Record
from hw_sim.simulation.sight import SLACK_S, Json, Sight, Violation, alerts, depth, on_scene

CALLS = ("start_roll_call", "declare_mayday", "report_missing", "order_evacuation")
"""The commands that begin a roll call of everyone."""
EARLY_S = 60
"""A roll call begun this long before a mark may count for it."""


def missing_on(boards: Iterable[Json]) -> set[str]:
    """The missing list is the red panels. They also name someone whose own taps have not arrived."""
    return {person for board in boards for panel in board["maydays"] for person in panel["people"]}


def _calls_and_halves(record: Record) -> list[Deed]:
    """When one incident is made two, an open roll call goes on in both."""
    return [deed for deed in record.deeds if deed.kind in CALLS or deed.copies("roll_call_started")]


def _deadline(call: Deed, limits: Limits) -> float:
    if call.kind not in CALLS:
        return call.at  # A half has only the time that was left.
    return call.at + (limits.evacuation_answer_s if call.kind == "order_evacuation" else limits.answer_s)


def members_of(deed: Deed) -> set[str]:
    """The members of the crew that answered, or that was given an assignment."""
    crews = (crew for board in deed.boards for crew in board["crews"] if crew["id"] == deed.did.get("crew"))
    return {person for crew in crews for person in crew["members"]}


def answered(deed: Deed) -> set[str]:
    return members_of(deed) if deed.kind == "answer_roll_call" else set()


def _excuses(deed: Deed, call: Deed, person: str) -> bool:
    if deed.kind in ("end_roll_call", "close_incident", "release_unit", "take_unit", "detach_unit", "undo"):
        return True
    places = {line["incident"] for line in deed.lines if line.get("person") == person and line.get("by")}
    sent_elsewhere = bool(places - {call.lines[-1]["incident"]})
    return sent_elsewhere or person in deed.finds or person in answered(deed)


def surely_late(record: Record, sight: Sight, limits: Limits) -> set[tuple[str, bool]]:
    """Each with whether they were Hot throughout. Only then does silence make them missing."""
    late = set()
    ended = {line["call"] for line in record.lines.of("roll_call_ended", sight.news.known)}
    for call in record.of(*CALLS):
        if call.ids <= sight.news.live and sight.surely_past(_deadline(call, limits)):
            # The end of a roll call can arrive ahead of the answers that completed it.
            over = any(line.get("call") in ended for line in call.lines)
            since = [
                deed
                for deed in record.deeds
                if not deed.ids <= call.knew and (over or deed.touched(sight.news.known))
            ]
            asked = {person for board in call.boards for person in on_scene(board)}
            if call.kind == "order_evacuation":
                asked |= {row["id"] for board in call.boards for row in board["people"] if depth(row)}
            silent = (person for person in asked if not any(_excuses(deed, call, person) for deed in since))
            late |= {(person, _stayed_hot(record, sight, call, person)) for person in silent}
    return late


def _stayed_hot(record: Record, sight: Sight, call: Deed, person: str) -> bool:
    """They were Hot when it began, this node has heard so, and nothing since may have brought them out."""
    rows = [row for board in call.boards for row in board["people"] if row["id"] == person]
    since = (move for move in record.moves[person] if move.id not in call.knew)
    # Without a merge that the caller had, their Hot tap may be on another incident.
    merged = all(line["id"] in sight.news.known for line in record.lines.of("incidents_merged", call.knew))
    heard = merged and all(row["event"] in sight.news.live for row in rows)
    return heard and all(map(depth, rows)) and all(move.least for move in since)


def maybe_late(record: Record, sight: Sight, limits: Limits, person: str) -> bool:
    answers = record.of("answer_roll_call")
    # A count that was given as two incidents became one can be wrong, and then takes earlier answers back.
    doubted = any(person in line.get("doubted", ()) for deed in answers for line in deed.lines)
    settling = [
        deed for deed in answers if person in answered(deed) - missing_on(deed.boards) and not doubted
    ]
    settling += record.of("close_incident")
    return any(
        call.touched(sight.news.live)
        and sight.maybe_past(_deadline(call, limits))
        and not any(deed.settles(call, sight.news) for deed in settling if deed.at < _deadline(call, limits))
        for call in _calls_and_halves(record)
    )


def check_due(record: Record, sight: Sight, limits: Limits) -> None:
    for board in sight.boards:
        people = on_scene(board)
        if people and board["incident"]["under_way"]:
            for kind, why in _owed(record, sight, limits, board):
                if not alerts(board, kind):
                    raise Violation(f"no {kind} alert stands, though {why}")
        for alert in alerts(board, "roll_call_due", "roll_call_suggested"):
            triggered = alert["kind"] == "roll_call_due" and _maybe_triggered(record, sight, limits, people)
            if not (triggered or _maybe_timed(record, sight, limits, board, alert["kind"])):
                raise Violation(f"a {alert['kind']} alert stands with no cause: {alert['text']}")


def _timer_alert(limits: Limits) -> str | None:
    if limits.timer is None:
        return None
    return "roll_call_due" if limits.timer.demanded else "roll_call_suggested"


def logged(deeds: list[Deed], board: Json) -> list[Deed]:
    """Those that are surely of this board's incident."""
    log = {line["id"] for line in board["log"]}
    return [deed for deed in deeds if deed.ids <= log]


def _opened(board: Json) -> float:
    opened: float = board["incident"]["opened_at"]
    times = [line["at"] for line in board["log"]]
    if opened not in times and opened > min(times):
        raise Violation("the incident began at a time when nothing in its log happened")
    return opened


def _owed(record: Record, sight: Sight, limits: Limits, board: Json) -> Iterable[tuple[str, str]]:
    calls = [call for call in _calls_and_halves(record) if call.touched(sight.news.live)]
    for report in logged(record.of("report_hazard"), board):
        if report.did["hazard"] in limits.due_on and not any(call.heard_of(report) for call in calls):
            yield "roll_call_due", f"no roll call followed the {report.did['hazard']}"
    if (timer := limits.timer) and (kind := _timer_alert(limits)):
        fires = record.of("declare_working_fire") if timer.needs_working_fire else []
        if timer.needs_working_fire and not logged(fires, board):
            return
        early = EARLY_S * (timer.counts_from == "dispatch")
        last = max([0, *(call.at + early for call in calls), *(fire.at for fire in fires)])
        if sight.surely_past(timer.mark(_opened(board), last + SLACK_S)):
            yield kind, "the timer has run out"


def _maybe_timed(record: Record, sight: Sight, limits: Limits, board: Json, kind: str) -> bool:
    if limits.timer is None or kind != _timer_alert(limits) or not board["incident"]:
        return False
    declared = any(fire.touched(sight.news.live) for fire in record.of("declare_working_fire"))
    last = max((call.at for call in logged(record.of(*CALLS), board)), default=0)
    running = declared or not limits.timer.needs_working_fire
    return running and sight.maybe_past(limits.timer.mark(_opened(board), last - SLACK_S))


def _maybe_triggered(record: Record, sight: Sight, limits: Limits, people: set[str]) -> bool:
    news, calls = sight.news, record.of(*CALLS)
    # A mayday or an order can arrive ahead of its own roll call.
    if any(call.touched(news.live) and not call.ids <= news.live for call in calls):
        return True
    if any(deed.touched(news.live) and deed.copies("reported_missing") for deed in record.deeds):
        return True
    for report in record.of("report_hazard"):
        answering = (call for call in calls for b in call.boards if on_scene(b) and logged([report], b))
        demands = report.did["hazard"] in limits.due_on and report.touched(news.live)
        if demands and not any(call.settles(report, news) for call in answering):
            return True
    ends = record.lines.of("roll_call_ended", news.live)
    evacuated = any(order.touched(news.live) for order in record.of("order_evacuation"))
    resuming = "resuming" in limits.due_on and evacuated
    return any(resuming or people.difference(end.get("people", ())) for end in ends)
