"""The referee's own record: what was done, when, and knowing what.

An event says only that an act has reached a node, and whom it is about. What the act meant comes from the tap
or the command itself, and from the board that its author was looking at.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

from hw_sim.simulation.limits import SAME_DAY_S
from hw_sim.simulation.sight import Depth, Json, Lines, News, Sight, Violation, depth, on_scene

AT_A_RIG = ("tap", "press", "hold")
PARTINGS = ("detach_unit", "take_unit", "undo")


class Stored(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def line(self) -> str: ...


@dataclass(frozen=True)
class Act:
    """A tap or a command. `frees` are those whom its author meant to take out of danger."""

    events: Sequence[Stored]
    knew: frozenset[str]
    frees: frozenset[str]
    finds: frozenset[str]
    at: float
    did: Json | None = None
    """The command, or a tap's `people`, `reader`, `rig` and `role` under the kind "tap". ON SCENE is a
    "press" or a "hold"."""
    saw: Sight | None = None
    """Its node just before. Without this and `did`, only the Hot Zone and the named missing are checked."""


@dataclass(frozen=True, eq=False)
class Deed:
    """An act that was carried out, or a node's own report of people who did not answer."""

    did: Json
    lines: list[Json]
    knew: frozenset[str]
    at: float
    finds: frozenset[str] = frozenset()
    saw: Sight | None = None
    boards: Sequence[Json] = ()
    """Those on which it acted."""

    @cached_property
    def kind(self) -> str:
        return str(self.did["kind"])

    @cached_property
    def ids(self) -> frozenset[str]:
        return frozenset(line["id"] for line in self.lines)

    def copies(self, *kinds: str) -> set[str]:
        """When one incident is made two, the missing stay missing on both."""
        lines = (line for line in self.lines if self.kind in PARTINGS and line["kind"] in kinds)
        return {person for line in lines for person in line["people"]}

    def heard_of(self, other: "Deed") -> bool:
        return not other.ids.isdisjoint(self.knew)

    def touched(self, ids: frozenset[str]) -> bool:
        """An act's events can arrive one by one."""
        return not self.ids.isdisjoint(ids)

    def settles(self, other: "Deed", news: News) -> bool:
        """Whether it was surely about `other`, and a node has all the news that its author had."""
        if self.saw is None or len(self.saw.boards) > 1:
            return False
        return other.ids <= self.knew and self.ids <= news.live and self.saw.news.live <= news.live


@dataclass(eq=False)
class Move:
    id: str
    deed: Deed
    least: Depth
    most: Depth
    after: frozenset["Move"]
    """The person's moves that it may have ended, at first or second hand."""
    clock_right: bool
    ends: frozenset[str] = frozenset()
    """Those that it surely ended."""
    began: dict[Depth, set["Move"]] = field(default_factory=dict)
    """For each of its clocks, the moves from which that may run."""


class Record:
    def __init__(self) -> None:
        self.lines = Lines()
        self.deeds: list[Deed] = []
        self.moves: dict[str, list[Move]] = defaultdict(list)
        self.times: dict[str, float] = {}
        self.complete = True
        """Whether every act said what was done, so that anything else on a board has no cause."""

    def of(self, *kinds: str) -> list[Deed]:
        return [deed for deed in self.deeds if deed.kind in kinds]

    def add(self, act: Act) -> None:
        lines = [self.lines.add(event.line) for event in act.events]
        self.times |= {line["id"]: act.at for line in lines}
        self.complete &= bool(act.did and act.saw)
        did, boards = act.did or _guess(lines), act.saw.boards if act.saw else []
        over = {b["incident"]["id"] for b in boards if b["incident"] and not b["incident"]["under_way"]}
        if did["kind"] in ("declare_mayday", "order_evacuation") and did.get("incident") in over:
            # Given on the board of a call that is over, it goes to the live one.
            did = {**did, "incident": next(e["incident"] for e in lines if e.get("by") and "call" in e)}
        if did.get("incident"):
            merges = [{e["incident"], e["absorbed"]} for e in lines if e["kind"] == "incidents_merged"]
            named = {did["incident"]}.union(*(merges if any(did["incident"] in m for m in merges) else ()))
            boards = [board for board in boards if board["incident"]["id"] in named]
        # A node may do its own chores in the same breath as a command.
        own = [line for line in lines if line.get("by") or did["kind"] in AT_A_RIG]
        knew = act.knew.union(line["id"] for line in lines)
        deed = Deed(did, own, knew, act.at, act.finds, act.saw, boards)
        placed = {line["person"]: line for line in own if "zone" in line or line.get("places")}
        if act.saw:
            _check_done(act, deed, act.saw, set(did.get("people", ())) - placed.keys())
        if own:
            self.deeds.append(deed)
        for person, line in placed.items():
            self.moves[person].append(self._move(act, deed, person, line))

    def _move(self, act: Act, deed: Deed, person: str, line: Json) -> Move:
        known = [move for move in self.moves[person] if move.id in act.knew]
        after = frozenset(known).union(*(move.after for move in known))
        if act.saw is None:
            stays = person not in act.frees and self.least(person, News(act.knew, act.knew))
            told = Depth.HOT if stays or line["zone"] == "hot" else Depth.CLEAR
            return Move(line["id"], deed, told, Depth.INSIDE, after, line["trusted"])
        heads = self.heads(person, act.saw.news)
        if line["kind"] == "seen" or (deed.kind in ("tap", "press") and not line.get("reader")):
            return _evidence(deed, line, after, heads)
        apart = _apart(deed, act.saw, person, line)
        kept = {row["event"] for board, row in apart if _is_recent(board)}
        if deed.kind == "detach_unit":  # It leaves alone a graver account that is on no incident.
            kept |= {row["event"] for row in act.saw.rows if row["id"] == person and row["unassigned"]}
        rows = [row for row in act.saw.rows if row["id"] == person and row["event"] not in kept]
        stale = {row["event"] for row in rows if row["left_over"]}
        was = min((depth(row) for row in rows if row["event"] not in stale), default=Depth.CLEAR)
        least, most = (_meant(act, deed, person, each) for each in (was, act.saw.deepest(person)))
        # A board lists someone by their graver account, which can hide its own.
        hidden = any(row["unassigned"] for row in act.saw.rows if row["id"] == person)
        # An officer moves one account of a person, and a tap all that are on no other incident.
        waiting = len(heads) > 1 and any(self.lines[each.id].get("incident") is None for each in heads)
        several = hidden or waiting or len({row["event"] for row in rows}) > 1
        partial = apart or (deed.kind != "tap" and several)
        ends = act.saw.news.live - {move.id for move in known if partial and move.most}
        after = frozenset(each for each in after if each.id not in kept)
        move = Move(line["id"], deed, least, most, after, line["trusted"], ends)
        for clock in (each for each in (Depth.HOT, Depth.INSIDE) if each <= most):
            running = (head.began.get(clock, ()) for head in heads if act.saw.deepest(person) >= clock)
            anew = was < clock or hidden
            move.began[clock] = set([move] if anew else []).union(*running)
        return move

    def least(self, person: str, news: News) -> Depth:
        """The danger in which a node must show someone."""
        return max((move.least for move in self.standing(person, news)), default=Depth.CLEAR)

    def standing(self, person: str, news: News) -> list[Move]:
        """The moves that have reached a node, and that nothing has followed."""
        moves = self.moves[person]
        followed = _before(move for move in moves if move.id in news.known)
        # What is shelved may have been followed by a move that this node will never need.
        followed |= {move for move in _before(moves) if move.id not in news.live}
        return [move for move in moves if move.id in news.known and move not in followed]

    def heads(self, person: str, news: News) -> list[Move]:
        """The moves by which a node may show someone. One that lacks a link between two may keep both."""
        ids = {move.id for move in self.moves[person]}
        live = [move for move in self.moves[person] if move.id in news.live]
        seen = (ids & move.ends for move in live)
        followed = set[str]().union(*(each for each in seen if each <= news.live))
        return [move for move in live if move.id not in followed]


def _before(moves: Iterable[Move]) -> set[Move]:
    return set[Move]().union(*(move.after for move in moves))


def _evidence(deed: Deed, line: Json, known: frozenset[Move], heads: list[Move]) -> Move:
    """A tap that was only seen, or a riding list carried to the next call. Neither ends any danger."""
    shows = Depth.HOT if line.get("reader") == "hot" else Depth.CLEAR
    after = frozenset(move for move in known if not move.most or move.deed.lines[-1]["kind"] == "seen")
    move = Move(line["id"], deed, shows, shows, after.union(_before(after)), line["trusted"])
    move.began[Depth.HOT] = {move}.union(*(head.began.get(Depth.HOT, ()) for head in heads))
    return move


def _apart(deed: Deed, saw: Sight, person: str, line: Json) -> list[tuple[Json, Json]]:
    """The other incidents that have someone in a danger which this act does not end, each with their row."""
    accounts = [(b, row) for b in saw.boards if b["incident"] for row in b["people"] if row["id"] == person]
    accounts = [(board, row) for board, row in accounts if person in on_scene(board)]
    named = deed.did.get("incident")
    here = {named, *(board["incident"]["id"] for board in deed.boards)} if named else {line["incident"]}
    others = [(board, row) for board, row in accounts if board["incident"]["id"] not in here and depth(row)]
    if deed.kind == "tap":
        hot, at_apparatus = deed.did["reader"] == "hot", deed.did["role"] != "entry"
        return [(board, row) for board, row in others if hot or (row["inside"] and at_apparatus)]
    if any(board["incident"]["id"] in here for board, _ in accounts) or not others:
        return others
    # An officer who names someone whom only other incidents have brings them from the gravest of those.
    gravest = max(depth(row) for _, row in others)
    brought = [row for _, row in others if depth(row) == gravest]
    return [(board, row) for board, row in others if len(brought) > 1 or row is not brought[0]]


def _is_recent(board: Json) -> bool:
    incident = board["incident"]
    return bool(incident["under_way"] or board["now"] - incident["active_at"] < SAME_DAY_S)


def _meant(act: Act, deed: Deed, person: str, was: Depth) -> Depth:
    """The table of taps in docs/architecture.md, and the commands that move people."""
    if deed.kind == "tap":
        hot = deed.did["reader"] == "hot"
        if deed.did["role"] == "entry":
            return Depth.INSIDE if hot else Depth.HOT
        return was if was is Depth.INSIDE else Depth.HOT if hot else Depth.CLEAR
    if deed.kind == "log_entry":
        return Depth.INSIDE
    if deed.kind == "assign_crew":
        return max(was, Depth.HOT)  # It moves only those who were typed in, and so cannot tap.
    if deed.kind == "log_exit":
        return min(was, Depth.HOT)
    return Depth.CLEAR if person in act.frees else was


def _check_done(act: Act, deed: Deed, saw: Sight, unmoved: Iterable[str]) -> None:
    """An act that was acknowledged may leave no trace only if there was nothing to change."""
    for person in unmoved:
        was = saw.deepest(person)
        meant = _meant(act, deed, person, was)
        if meant > was or (meant < was and deed.kind != "tap"):
            raise Violation(f"{deed.did} was acknowledged, and did not move {person}")
    evacuating = any(board["evacuation"] for board in deed.boards)
    needed = deed.kind in ("declare_mayday", "report_missing", "mark_found", "report_hazard")
    if not deed.lines and (needed or (deed.kind == "order_evacuation" and not evacuating)):
        raise Violation(f"{deed.did} was acknowledged, and nothing was stored")


def _guess(lines: list[Json]) -> Json:
    """What an act did, by its events' own account."""
    for line in lines:
        if line["kind"] in ("mayday_declared", "reported_missing") and line.get("by"):
            return {"kind": "report_missing", "people": line.get("people", [])}
        if line["kind"] == "incident_closed":
            return {"kind": "close_incident"}
    return {"kind": "command" if any(line.get("by") for line in lines) else "tap"}
