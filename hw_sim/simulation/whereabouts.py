"""Who is shown Hot or inside, since when, and what that means for their air."""

from collections import Counter

from accountability_node.node import Node
from hw_sim.simulation.limits import Limits
from hw_sim.simulation.record import Deed, Move, Record
from hw_sim.simulation.roll_calls import logged, members_of
from hw_sim.simulation.sight import SLACK_S, Depth, Json, Sight, Violation, alerts, depth, on_scene

PLACES = {Depth.HOT: "the Hot Zone", Depth.INSIDE: "the list of those inside"}
CLOCKS = {Depth.HOT: "hot_since", Depth.INSIDE: "inside_since"}


def check_nobody_dropped(record: Record, sight: Sight) -> None:
    for person in record.moves:
        if (shown := sight.deepest(person)) < record.least(person, sight.news):
            raise Violation(f"{person} left {PLACES[Depth(shown + 1)]} with no deliberate act")


def check_people(record: Record, sight: Sight, limits: Limits) -> None:
    in_danger = [(board, row) for board in sight.boards for row in board["people"] if depth(row)]
    for board, row in in_danger:
        person, heads = row["id"], record.heads(row["id"], sight.news)
        if depth(row) > _most(heads):
            raise Violation(f"{person} is in {PLACES[depth(row)]} with no cause")
        if row["approximate"] and _well_timed(record, person):
            raise Violation(f"the time of {person} is marked approximate, though every clock was right")
        if not row["approximate"]:
            starts = _starts(heads, depth(row), sight)
            if row["inside"]:
                starts += [at for at in _presumable(record, person, heads, sight) if at < max(starts)]
                starts += _unbroken(heads, sight)
            shown, possible = row[CLOCKS[depth(row)]], starts
            if row["presumed_inside"]:
                shown, possible = row["inside_since"], _presumable(record, person, heads, sight)
            if not any(abs(shown - start) <= SLACK_S for start in possible):
                raise Violation(f"the clock of {person} runs from a time at which they did not go in")
            if row["inside"] and row["on_scene"] and not row["left_over"]:
                _check_air(person, starts, board, sight, limits)
                _check_air_runs_on(record, person, sight, limits)
            if not row["inside"]:
                _check_hot(record, row, starts, board, sight, limits)
    for person in sight.alerted("air_low", "air_overdue"):
        if not sight.deepest(person):
            raise Violation(f"an air alert names {person}, who is not in the Hot Zone")


def _well_timed(record: Record, person: str) -> bool:
    """Two copies of one card can pass for one that restarted, so a wrong clock in either bears on both."""
    copies = Counter((line["stream"], line["seq"]) for line in record.lines.values())
    forked = {stream for (stream, _), count in copies.items() if count > 1}
    doubtful = forked & {line["stream"] for line in record.lines.values() if not line["trusted"]}
    moves = record.moves[person]
    return all(move.clock_right and record.lines[move.id]["stream"] not in doubtful for move in moves)


def _unbroken(heads: list[Move], sight: Sight) -> list[float]:
    """A node that lacks one of a person's moves may not know that they came out between two entries."""
    earlier = {move for head in heads for move in head.after}
    if all(move.id in sight.news.known for move in earlier):
        return []
    return [move.deed.at for move in earlier if move.most is Depth.INSIDE]


def _takes(record: Record) -> list[Deed]:
    """The acts that hand a crew's work on."""
    formed = (d for d in record.of("form_crew") if any(line["kind"] == "crew_assigned" for line in d.lines))
    return [*formed, *(deed for deed in record.deeds if deed.copies("crew_assigned"))]


def _presumable(record: Record, person: str, heads: list[Move], sight: Sight) -> list[float]:
    """When someone may have come to be both Hot and of a crew that was sent in. A late IN keeps that time."""
    orders = record.of("assign_crew")
    # A take gives a crew its work again. It is the first order for a newcomer, or where the other is lacking.
    lacking = not all(deed.touched(sight.news.live) for deed in orders)
    lacking |= not all(move.id in sight.news.known for head in heads for move in head.after)
    takes = [deed for deed in _takes(record) if lacking or person not in deed.copies("crew_assigned")]
    if not any(deed.touched(sight.news.live) for deed in (*orders, *takes)):
        return []
    # A Hot tap after OUT sends them back in.
    taps = [
        move.deed for head in heads for move in (head, *head.after) if move.deed.did.get("reader") == "hot"
    ]
    return [deed.at for deed in (*orders, *record.of("form_crew"), *takes, *taps)] + _starts(
        heads, Depth.HOT, sight
    )


def _check_hot(
    record: Record, row: Json, starts: list[float], board: Json, sight: Sight, limits: Limits
) -> None:
    """Someone Hot is on the clock once their crew is sent in, or where the profile takes Hot for work."""
    person, sent = row["id"], [deed for deed in record.of("assign_crew") if deed.touched(sight.news.live)]
    kinds = {alert["kind"] for alert in alerts(board, "air_low", "air_overdue") if person in alert["people"]}
    taken = any(deed.touched(sight.news.live) for deed in _takes(record))
    allowed_s = limits.air_overdue_s if sent or taken else limits.hot_s
    for kind, share in (("air_low", limits.air_low_s / limits.air_overdue_s), ("air_overdue", 1)):
        if kind in kinds and not (allowed_s and sight.maybe_past(min(starts) + share * allowed_s)):
            raise Violation(f"an {kind} alert stands for {person} too soon")
    for deed in logged(sent, board) if person in on_scene(board) and not row["missing"] else ():
        if person in members_of(deed) and row["event"] in deed.knew:
            if not row["presumed_inside"]:
                raise Violation(f"{person} is Hot and was sent in, and is not presumed inside")
            if "air_overdue" not in kinds and sight.surely_past(deed.at + limits.air_overdue_s):
                raise Violation(f"no air_overdue alert stands for {person}, who is presumed inside")


def _most(heads: list[Move]) -> Depth:
    return max((move.most for move in heads), default=Depth.CLEAR)


def _starts(heads: list[Move], clock: Depth, sight: Sight) -> list[float]:
    """A node that lacks the start of a stay can only count from a move of it that it has."""
    starts = []
    for head in heads:
        for start in head.began.get(clock, ()):
            same_stay = (move for move in (head, *head.after) if start in move.began.get(clock, ()))
            known = [start] if start.id in sight.news.live else same_stay
            starts += [move.deed.at for move in known if move.id in sight.news.live or move is head]
    return starts


def _check_air(person: str, starts: list[float], board: Json, sight: Sight, limits: Limits) -> None:
    for limit, kinds in (
        (limits.air_overdue_s, ("air_overdue",)),
        (limits.air_low_s, ("air_low", "air_overdue")),
    ):
        alerted = any(person in alert["people"] for alert in alerts(board, *kinds))
        if not alerted and sight.surely_past(max(starts) + limit):
            raise Violation(f"no {kinds[0]} alert stands for {person}, who is inside past the limit")
        if alerted and not sight.maybe_past(min(starts) + limit):
            raise Violation(f"an {kinds[0]} alert stands for {person} too soon")


def _check_air_runs_on(record: Record, person: str, sight: Sight, limits: Limits) -> None:
    """Of two entries made unaware of each other, the later must not silence the earlier."""
    for move in record.standing(person, sight.news):
        if move.least is Depth.INSIDE and all(each.clock_right for each in move.began[Depth.INSIDE]):
            start = max(_starts([move], Depth.INSIDE, sight), default=move.deed.at)
            if sight.surely_past(start + limits.air_overdue_s) and person not in sight.alerted("air_overdue"):
                raise Violation(f"a second entry restarted the air of {person}, who is overdue")


def check_times(record: Record, sight: Sight) -> None:
    for line in (line for board in sight.boards for line in board["log"] if not line["approximate"]):
        if abs(error := line["at"] - record.times.get(line["id"], line["at"])) > SLACK_S:
            raise Violation(f"the time of {line['id']} is {error:+.1f} s out")


def check_riders(record: Record, sight: Sight, rig: Node) -> None:
    shown = {rider.name: Depth.of(rider.zone, rider.inside) for rider in rig.rig_view().people}
    for person in record.moves:
        rows, heads = sight.current(person), record.heads(person, sight.news)
        if len(rows) != len([row for row in sight.rows if row["id"] == person]):
            continue
        for row in rows:
            here = row["unit"] == rig.config.node or _went_in_at(heads, rig.config.node)
            if here and shown.get(row["name"], Depth.CLEAR) < min(map(depth, rows)):
                raise Violation(f"the rig's screen does not have {person} in {PLACES[depth(row)]}")
    rows_by_name: dict[str, Json] = {row["name"]: row for row in sight.rows}
    for name, where in shown.items():
        if where and (name not in rows_by_name or where > sight.deepest(rows_by_name[name]["id"])):
            raise Violation(f"the rig's screen has {name} in {PLACES[where]} with no cause")


def _went_in_at(heads: list[Move], rig: str) -> bool:
    """Whether someone's only standing move is a tap at this rig that began their stay."""
    if len(heads) != 1:
        return False
    return heads[0].deed.did.get("rig") == rig and heads[0].began.get(heads[0].least) == {heads[0]}
