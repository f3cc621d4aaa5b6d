"""Maydays, missing people and evacuations: each must show until it is ended, and never without a cause."""

from collections.abc import Iterator
from dataclasses import dataclass

from accountability_node.node import Node
from hw_sim.simulation import roll_calls
from hw_sim.simulation.limits import DRIVE_S, HOUR_S, SAME_DAY_S, Limits
from hw_sim.simulation.record import Deed, Record
from hw_sim.simulation.sight import SLACK_S, Json, News, Sight, Violation, alerts, on_scene

RAISING = ("reported_missing", "mayday_detailed")


@dataclass(frozen=True)
class Alarm:
    deed: Deed
    person: str | None
    """None for an evacuation."""
    endings: list[Deed]

    def must_show(self, news: News) -> bool:
        if self.deed.copies(*RAISING):
            return False  # The first report says how long it stands.
        if self.deed.ids <= news.live:
            return not any(ending.touched(news.known) for ending in self.endings)
        return self.deed.ids <= news.known and not self.endings

    def may_show(self, news: News) -> bool:
        return self.deed.touched(news.live) and not any(end.settles(self.deed, news) for end in self.endings)


def alarms(record: Record) -> Iterator[Alarm]:
    for deed in record.deeds:
        for person in _raised_for(deed):
            endings: list[Deed] = []
            reports = _same_news(record, deed, person)
            for later in (each for each in record.deeds if any(map(each.heard_of, reports))):
                # A closing can arrive ahead of the find that allowed it.
                allowed = later.kind == "close_incident" and any(map(later.heard_of, endings))
                late = deed.kind in ("presume_missing", "end_roll_call") and person in roll_calls.answered(
                    later
                )
                if allowed or late or _ends(later, person):
                    endings.append(later)
            yield Alarm(deed, person, endings)


def _same_news(record: Record, deed: Deed, person: str | None) -> list[Deed]:
    """Two posts may each record one silence, and one find answers both. An order renews the last one."""
    if deed.kind == "order_evacuation":
        again = (each for each in record.of(deed.kind) if each.heard_of(deed))
        return [deed, *(each for each in again if any(roll_calls.logged([deed], b) for b in each.boards))]
    if deed.kind != "presume_missing":
        return [deed]
    reports = (each for each in record.of(deed.kind) if person in each.did["people"])
    return [each for each in reports if each.lines[0]["source"] == deed.lines[0]["source"]]


def _raised_for(deed: Deed) -> list[str | None]:
    if deed.kind in ("declare_mayday", "report_missing", "presume_missing"):
        return list(deed.did["people"])
    if deed.kind == "end_roll_call":
        silent = {
            person for board in deed.boards for person in (board["roll_call"] or {}).get("unaccounted", ())
        }
        # A merge in the same breath puts the other board's people on the list.
        reported = {p for line in deed.lines if line["kind"] == "reported_missing" for p in line["people"]}
        merged = (board for board in deed.boards if board["incident"]["id"] != deed.did.get("incident"))
        silent |= reported & {person for board in merged for person in on_scene(board)}
        return [*sorted(silent - roll_calls.missing_on(deed.boards))]
    if deed.saw and (copied := deed.copies(*RAISING)):
        return [*sorted(copied & roll_calls.missing_on(deed.saw.boards))]
    return [None] if deed.kind == "order_evacuation" else []


def _ends(deed: Deed, person: str | None) -> bool:
    if person is None:
        evacuating = any(board["evacuation"] for board in deed.boards)
        return evacuating and deed.kind in ("end_evacuation", "close_incident")
    return person in deed.finds and (deed.saw is None or person in roll_calls.missing_on(deed.boards))


def check_nobody_forgotten(raised: list[Alarm], sight: Sight) -> None:
    missing = roll_calls.missing_on(sight.boards)
    for alarm in raised:
        if alarm.person and alarm.person not in missing and alarm.must_show(sight.news):
            raise Violation(f"{alarm.person} left the missing list with no deliberate act")


def check_missing(raised: list[Alarm], record: Record, sight: Sight, limits: Limits) -> None:
    missing = roll_calls.missing_on(sight.boards)
    possible = [alarm for alarm in raised if alarm.may_show(sight.news)]
    owing = {person for board in sight.boards for person in (board["roll_call"] or {}).get("unaccounted", ())}
    for person, hot in sorted(roll_calls.surely_late(record, sight, limits)):
        if person not in missing and (hot or person not in owing):
            listed = "on the missing list" if hot else "shown as unaccounted"
            raise Violation(f"{person} did not answer in time, and is not {listed}")
    for person in sorted(missing - {alarm.person for alarm in possible}):
        if not roll_calls.maybe_late(record, sight, limits, person):
            raise Violation(f"{person} is on the missing list with no cause")
    for person in sorted(missing ^ sight.alerted("mayday", "missing")):
        raise Violation(f"the alerts and the missing list disagree about {person}")
    placed = {person for person in missing if record.heads(person, sight.news)}
    for person in sorted(placed ^ {row["id"] for row in sight.rows if row["missing"]}):
        raise Violation(f"the list of people and the missing list disagree about {person}")
    named = sight.alerted("mayday")
    for alarm in raised:
        if alarm.deed.kind == "declare_mayday" and alarm.person not in named and alarm.must_show(sight.news):
            raise Violation(f"no mayday alert stands for {alarm.person}")
    maydays = {
        alarm.person
        for alarm in possible
        if alarm.deed.kind == "declare_mayday" or alarm.person in alarm.deed.copies("mayday_detailed")
    }
    if named - maydays or (any(sight.alerts("mayday")) and not maydays):
        raise Violation("a mayday alert stands with no cause")


def check_evacuation(raised: list[Alarm], sight: Sight) -> None:
    orders = [alarm for alarm in raised if alarm.person is None]
    for board in sight.boards:
        if board["evacuation"] != bool(alerts(board, "evacuation")):
            raise Violation("the alerts and the board disagree about an evacuation")
    shown = any(board["evacuation"] for board in sight.boards)
    if not shown and any(order.must_show(sight.news) for order in orders):
        raise Violation("an evacuation was ordered, never ended, and is on no board")
    if shown and not any(order.may_show(sight.news) for order in orders):
        raise Violation("an evacuation is shown with no cause")


def check_signals(raised: list[Alarm], record: Record, sight: Sight, rig: Node) -> None:
    """It follows the checks of the boards, and so may rest on them."""
    view = rig.rig_view()
    own = next((board for board in sight.boards if _has_rig(board, rig.config.node)), None)
    at_work = own if own and (own["incident"]["under_way"] or sight.on_time) else None
    fresh = [a.deed for a in raised if a.must_show(sight.news) and sight.now - a.deed.at < HOUR_S - SLACK_S]
    orders = [deed for deed in fresh if deed.kind == "order_evacuation"]
    if orders and not view.evacuation:
        ours = at_work and roll_calls.logged(orders, at_work)
        # After that long, a rig may have carried the order here from another call.
        new = any(sight.now - order.at < DRIVE_S - SLACK_S for order in orders)
        if ours or (new and sight.on_time and not (own and _commanded(record, own))):
            raise Violation("an evacuation does not sound on the rig")
    if view.evacuation and not any(board["evacuation"] for board in sight.boards):
        raise Violation("an evacuation sounds on the rig with no cause")
    if view.evacuation and _all_quiet(record, sight):
        raise Violation("an old evacuation sounds on the rig")
    if not view.mayday and at_work and alerts(at_work, "mayday") and at_work["incident"]["under_way"]:
        raise Violation("the rig's screen does not show a mayday")
    if view.mayday and not any(sight.alerts("mayday")):
        raise Violation("the rig's screen shows a mayday with no cause")


def _commanded(record: Record, board: Json) -> bool:
    """Only an officer's word puts a rig at another incident, and so spares it this one's orders."""
    logged = {line["id"] for line in board["log"]}
    words = (line for deed in record.deeds for line in deed.lines if line.get("by"))
    return any(line["id"] in logged or line["incident"] == board["incident"]["id"] for line in words)


def _all_quiet(record: Record, sight: Sight) -> bool:
    """Whether nobody has done anything for so long that no incident can be under way."""
    sure = not any(line["approximate"] for board in sight.boards for line in board["log"])
    quiet_s = SAME_DAY_S if any(sight.alerts("mayday")) else HOUR_S
    return sure and sight.surely_past(max(deed.at for deed in record.deeds if deed.saw) + quiet_s)


def _has_rig(board: Json, rig: str) -> bool:
    return any(unit["id"] == rig and unit["on_scene"] for unit in board["units"])
