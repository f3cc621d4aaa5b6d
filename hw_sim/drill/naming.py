"""A drill names incidents, crews, people and alerts as an officer would, not by ids made on the day."""

from datetime import UTC, datetime
from typing import Any

from hw_sim.tablet import Tablet

_PEOPLE_FIELDS = ("people", "absent", "leaving", "arriving", "members", "person", "leader", "operator")


def incident_ids(board: dict[str, Any]) -> dict[str, str]:
    """An incident that nobody named goes by the kind of the alert that tells of it."""
    told_of = {alert["kind"]: alert["incident"] for alert in board["alerts"][::-1] if alert.get("incident")}
    return told_of | {incident["name"]: incident["id"] for incident in board["incidents"]}


def with_ids(command: dict[str, Any], tablet: Tablet, began: float) -> dict[str, Any]:
    board = tablet.board()
    incidents = incident_ids(board)
    if (chosen := str(command.get("incident", ""))) in incidents:
        board = tablet.board(incidents[chosen])
        incidents = incident_ids(board) | {chosen: incidents[chosen]}
    elif chosen:
        incidents = {each["name"]: each["id"] for each in reversed(tablet.incidents())} | incidents
    crews = {crew["name"]: crew["id"] for crew in board["crews"]}
    people = {person["name"]: person["id"] for person in board["people"]}
    maydays = [panel for panel in board["maydays"] if panel["cause"] == "mayday"]
    maydays.sort(key=lambda panel: panel["at"])
    merges = (board["incident"] or {}).get("merges")
    known: dict[str, dict[str, str]] = dict.fromkeys(_PEOPLE_FIELDS, people) | {
        "incident": incidents,
        "other": incidents,
        "crew": crews,
        "unit": crews,
        "alert": {alert["kind"]: alert["id"] for alert in board["alerts"]},
        "mayday": {"latest": maydays[-1]["id"]} if maydays else {},
        "events": {"merge": merges[-1]["event"]} if merges else {},
        "dispatched_at": {"start": datetime.fromtimestamp(began, UTC).isoformat()},
        "command_id": {},
    }

    def look_up(key: str, value: Any) -> Any:
        if isinstance(value, list):
            return [look_up(key, each) for each in value]
        if key == "pressures" and isinstance(value, dict):
            return {look_up("person", who): pressure for who, pressure in value.items()}
        return known[key].get(str(value), str(value)) if key in known and value is not None else value

    return {"by": "Drill"} | {key: look_up(key, value) for key, value in command.items()}
