"""The events as they stood at an earlier moment, for the same code that draws the live board."""

from accountability_node.incident import events as h
from accountability_node.incident.rules.crews import unit_title, unit_titles
from accountability_node.incident.rules.duties import logged_silent
from accountability_node.incident.rules.in_force import profile_at, profiles
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.status import Health, Heard, NodeStatus
from accountability_node.incident.views.board import draw_board
from accountability_node.incident.views.shapes import Board

HINDSIGHT = h.kinds_with(h.Trait.HINDSIGHT)


def until(whole: Ledger, moment: float) -> Ledger:
    def known(event: AnyEvent) -> bool:
        return whole.time(event) <= moment or isinstance(event.body, HINDSIGHT) or event.id in whole.carried

    return whole.in_hindsight(filter(known, whole.events.values()))


def replay_board(whole: Ledger, incident: Incident, profile: Profile, moment: float) -> Board:
    """Heartbeats are not recorded, so readers are unknown, and a rig is silent only where a post said so."""
    past = until(whole, moment)
    then = next(filter(None, map(past.incident, (incident.id, *incident.ids))), None)
    silent = logged_silent(past, then)
    titles = unit_titles(whole)
    boards = {join.body.unit for join in whole.every(h.UnitJoined) if join.body.entry}
    units = {*past.joins(), *(s.unit for s in past.standings().values() if s.unit and s.zone != "off")}
    units = {unit for unit in units if past.unit_incident(unit) in (None, then)}
    nodes = {
        unit: NodeStatus(
            unit,
            unit_title(unit, titles),
            "entry" if unit in boards else "apparatus",
            Health("ok", "ok"),
            unit not in silent,
        )
        for unit in units
    }
    board = draw_board(
        past, then, profile_at(profiles(whole, incident), moment, profile), moment, Heard(nodes)
    )
    for row in board["units"]:
        row["readers"] = {"cold": "unknown", "hot": "unknown"}
    return board
