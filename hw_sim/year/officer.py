"""The chief at the post. He knows what he sees from the street, and has only the board and its commands."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from random import Random
from typing import Any

from accountability_node.incident.commands import Refused
from hw_sim.year.county import County, Json
from hw_sim.year.referee import QUESTIONS, Referee
from hw_sim.year.truth import MINUTE, Call, Company, Member

NEWER_FIELDS = ("command_id", "saw", "call", "order")
"""A page sends these only to a post whose board has `own_incident`. An older post refuses them."""


class Officer:
    def __init__(self, county: County, referee: Referee, call: Call, chance: Random) -> None:
        self._county, self._referee, self._call, self._chance = county, referee, call, chance
        self._post = county.department.post
        self._incident: str | None = None
        self._next_door: str | None = None
        self._board: Json = {}
        self._sent = 0
        self._unconfirmed: list[Json] = []
        self.before_acting: Callable[[], None] = lambda: None
        self._loses_replies = chance.random() < 0.2

    # The tablet

    def _refresh(self) -> Json:
        self._board = self._county.board(self._post, self._incident)
        return self._board

    def do(self, kind: str, **fields: Any) -> bool:
        self.before_acting()
        self._sent += 1
        command = {"kind": kind, "incident": self._incident, "by": "Chief", **fields}
        command["command_id"] = f"{self._call.number}/{self._sent}"
        if "own_incident" not in self._board:
            command = {key: value for key, value in command.items() if key not in NEWER_FIELDS}
        if self._loses_replies and self._chance.random() < 0.2:
            self._unconfirmed.append(command)
        self._call.last_act = self._county.time
        said = {key: value for key, value in fields.items() if key not in NEWER_FIELDS}
        self._county.say(self._call.number, f"Chief: {kind} {said or ''}")
        try:
            self._county.node(self._post).command(command)
        except Refused as refusal:
            self._referee.verdict.stories["refusals"] += 1
            self._county.say(self._call.number, f"Refused: {refusal}")
            return False
        self._call.last_command = self._county.time
        self._county.acted(self._post)
        return True

    def try_again(self) -> None:
        """The post carried these out, and its answer never reached the tablet."""
        while self._unconfirmed:
            command, before = self._unconfirmed.pop(), self._refresh()
            self._county.say(self._call.number, f"Chief tries {command['kind']} again")
            self._referee.verdict.stories["retries"] += 1
            with suppress(Refused):
                self._county.node(self._post).command(command)
            self._referee.retried(self._call, command["kind"], before, self._refresh())

    def _rows(self, members: list[Member]) -> list[Json]:
        names = {member.name for member in members}
        return [person for person in self._board["people"] if person["name"] in names]

    def _about(self, kind: str, rows: list[Json], **fields: Any) -> bool:
        saw = {person["id"]: person.get("stay") for person in rows}
        return bool(rows) and self.do(kind, people=list(saw), saw=saw, **fields)

    # Which fire this is

    def take_command(self) -> None:
        board, call = self._refresh(), self._call
        if board["clock"] in ("guess", "post") and self._chance.random() < 0.5:
            self.do("set_clock", now=datetime.fromtimestamp(self._county.time, UTC).isoformat())
            board = self._refresh()
        if board["incident"] and self._is_this_call(board):
            self._incident = board["incident"]["id"]
            if self._chance.random() < 0.8:
                self.do("describe_incident", name=call.name)
        else:
            self.do("open_incident", name=call.name)
            opened = (each["id"] for each in self._refresh()["incidents"] if each["name"] == call.name)
            self._incident = next(opened, None)
        self.look()
        if self._chance.random() < 0.5:
            chief = self._county.department.chief
            if self.do("assign_role", role="commander", person=chief.id):
                call.commander = chief
        if self._chance.random() < 0.6:
            self._close_old_incidents()

    def _is_this_call(self, board: Json) -> bool:
        incident = board["incident"]
        if incident["named"]:
            return bool(incident["name"] == self._call.name)
        older = board["now"] - incident["opened_at"] > self._county.time - self._call.dispatched + MINUTE
        units, neighbour = [unit["id"] for unit in board["units"] if unit["on_scene"]], self._call.neighbour
        begun_next_door = neighbour is not None and any(map(neighbour.company, units))
        ours = any(map(self._call.company, units))
        return ours and (begun_next_door or not older) and incident.get("under_way", True)

    def _close_old_incidents(self) -> None:
        if any(alert["kind"] == "left_over" for alert in self._board["alerts"]):
            in_the_street = {name for company in self._call.present for name in company.tapped}
            for old in self._board["incidents"]:
                listed = {person["name"] for person in old["left_over"]}
                if not (old["under_way"] or old["id"] == self._incident or listed & in_the_street):
                    self._referee.verdict.stories["old incidents closed"] += 1
                    self.do("close_incident", incident=old["id"], override=True, reason="Long over")

    # Keeping the board in step with the street

    def look(self) -> None:
        """The referee sees each board before the chief can put it right, and again after his answers."""
        if not self._county.is_on(self._post):
            return
        self._referee.inspect(self._call, self._refresh)
        sent = self._sent
        self._place_neighbours()
        for alert in self._board["alerts"]:
            if alert["kind"] in QUESTIONS and not alert["acknowledged"]:
                self._answer(alert)
        if self._sent > sent:
            self._referee.inspect(self._call, self._refresh)
        self._referee.note_incident(self._call, self._board)
        for company in self._call.present:
            self._follow(company)

    def _place_neighbours(self) -> None:
        neighbour = self._call.neighbour
        for unit in self._board["units"]:
            if neighbour and unit["on_scene"] and (company := neighbour.company(unit["id"])):
                company.placed_by_officer |= self._detach(unit["id"])

    def _detach(self, unit: str) -> bool:
        """The first rig of the call next door gets an incident of its own, and the rest are sent to that."""
        if self._next_door:
            return self.do("take_unit", unit=unit, incident=self._next_door, since_arrival=True)
        if "own_incident" not in self._board or not self.do("detach_unit", unit=unit):
            return False
        for other in self._refresh()["incidents"]:
            board = self._county.board(self._post, other["id"])
            if any(each["id"] == unit and each["on_scene"] for each in board["units"]):
                self._next_door = other["id"]
                if self._call.neighbour:
                    self._referee.note_incident(self._call.neighbour, board)
        return True

    def _answer(self, alert: Json) -> None:
        call, unit, other = self._call, alert["unit"], alert.get("incident")
        if alert["kind"] == "conflict":
            self._settle(alert["people"])
        elif alert["kind"] == "late_news" or unit is None:
            self.do("acknowledge_alert", alert=alert["id"])
        elif call.company(unit) is None:
            there = self.do("take_unit", unit=unit, incident=other) if other else False
            if call.neighbour and (company := call.neighbour.company(unit)):
                company.placed_by_officer |= there or self._detach(unit)
                if there:
                    self._next_door = self._next_door or other
                    if other != self._next_door:
                        self.do("merge_incidents", incident=self._next_door, other=other)
                    self._referee.note_incident(call.neighbour, self._county.board(self._post, other))
        elif other and self._is_this_call(theirs := self._county.board(self._post, other)):
            if theirs["incident"]["id"] == other:
                self.do("merge_incidents", other=other)
        elif call.neighbour and "own_incident" in self._board:
            self.do("take_unit", unit=unit, since_arrival=True)
        else:
            self.do("take_unit", unit=unit)

    def _settle(self, people: list[str]) -> None:
        where = {name: (zone, c) for c in self._call.present for name, zone in c.tapped.items()}
        for row in (each for each in self._board["people"] if each["id"] in people):
            zone, company = where.get(row["name"], ("off", None))
            inside = bool(zone == "hot" and company and company.inside)
            claims = (
                each for each in row.get("claimed_by", ()) if company and self._call.company(each) is company
            )
            place = {"zone": zone, "inside": inside, "unit": next(claims, None)}
            self._about("move_people", [row], **place, reason="Seen from the street")

    def _follow(self, company: Company) -> None:
        rows = [row for row in self._rows(company.team) if row["on_scene"]]
        if rows and rows[0]["crew"] and not company.assigned and company.job != "stand by":
            job = {"duty": "rit"} if company.job == "rit" else {"task": "Fire attack", "place": "Floor 1"}
            company.assigned = self.do("assign_crew", crew=rows[0]["crew"], **job)
        if company.inside and not company.logged_inside_at and self._about("log_entry", rows):
            company.logged_inside_at = self._county.time
        if not company.inside and self._about("log_exit", [row for row in rows if row["inside"]]):
            company.logged_inside_at = None

    def log_out(self, company: Company, to_cold: bool) -> bool:
        """A crew comes out of the door, in front of him."""
        if not (self._county.is_on(self._post) and company.logged_inside_at):
            return False
        company.logged_inside_at = None
        self._refresh()
        return self._about("log_exit", self._rows(company.team), zone="cold" if to_cold else "hot")

    # Roll calls and emergencies

    def roll_call(self) -> None:
        """Whoever is on the board and not in the street is looked for, and then taken off."""
        self.before_acting()
        self._call.last_command = self._county.time
        if not (self._refresh()["roll_call"] or {}).get("open"):
            self.do("start_roll_call")
        asked = self._refresh()["roll_call"]
        if not (asked and asked["open"]):
            return
        here = [member for company in self._call.present for member in company.people]
        present = [row["id"] for row in self._rows([*here, self._county.department.chief])]
        missing = [row["id"] for row in self._board["people"] if row["missing"]]
        absent = [person for person in asked["unaccounted"] if person not in present]
        if missing:
            self.do("mark_found", people=missing)
        if answers := [person for person in asked["unaccounted"] if person not in missing]:
            self.do("answer_roll_call", people=answers, call=asked["id"])
        rows = [row for row in self._board["people"] if row["id"] in absent]
        gone = {row["unit"] for row in rows if row["unit"] and not self._call.company(row["unit"])}
        released = [unit for unit in sorted(gone) if self.do("release_unit", unit=unit)]
        if absent := [row["id"] for row in rows if row["unit"] not in released]:
            self.do("move_people", people=absent, zone="off", reason="Not at this fire")

    def mayday(self, company: Company) -> Iterator[float]:
        self._refresh()
        self.do("declare_mayday", people=[row["id"] for row in self._rows(company.team[-1:])])
        self.look()
        yield 40
        self.roll_call()

    def evacuate(self) -> None:
        self.do("order_evacuation")
        self._call.orders += 1
        self._call.evacuating = True
        self.look()

    def end_evacuation(self) -> None:
        order = self._refresh()["evacuation_detail"] or {}
        self.do("end_evacuation", order=order.get("id"))
        self._call.evacuating = False

    # Going home

    def release(self, company: Company) -> None:
        for unit in self._refresh()["units"]:
            if unit["on_scene"] and unit["id"].endswith(company.rig.name):
                company.released = self.do("release_unit", unit=unit["id"])

    def close(self) -> None:
        shown = self._refresh()["incident"]
        if shown and shown["id"] in self._referee.incidents[self._call] and not self.do("close_incident"):
            self.do("close_incident", override=True, reason="Everyone has been seen to leave")
