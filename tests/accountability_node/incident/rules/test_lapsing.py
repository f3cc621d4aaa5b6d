"""Incidents that close by themselves."""

import pytest

from accountability_node.incident.events import IncidentClosed
from tests.support.fireground import HOUR
from tests.support.tabletop import MINUTE


def closings(table):
    return [each.body for each in table.node().store.ledger.every(IncidentClosed)]


def five_more(table):
    for number in range(5):
        table.leap(MINUTE)
        table.open(f"Call {number}")
    table.wait(2 * HOUR)


@pytest.mark.parametrize(("minutes", "still_open"), [(59, 1), (61, 0)])
def test_a_call_that_everyone_left_and_no_officer_ran_closes_after_an_hour(table, minutes, still_open):
    table.tap("ann", "cold")
    table.leap(MINUTE)
    table.tap("ann", "cold")
    table.wait(minutes * MINUTE)
    assert len(table.board()["incidents"]) == still_open


def test_the_oldest_of_six_empty_incidents_closes_with_a_note_of_what_was_owed(table):
    table.follow("madison", roll_calls={"due_on": ["clearing"]})
    oldest = table.open("Elm Street")
    table.tap("ann", "hot")
    table.move("ann", "off")
    five_more(table)
    (closing,) = closings(table)
    assert (closing.incident, closing.overridden[0]) == (oldest, "Nobody closed it.")
    assert closing.overridden[1].endswith("not done: before clearing the scene.")


def test_an_incident_with_someone_missing_never_closes_by_itself(table):
    table.open("Elm Street")
    table.tap("ann", "cold")
    table.move("ann", "off")
    table.do("report_missing", people=["ann"])
    five_more(table)
    assert closings(table) == []
