"""When an incident began and ended, in its report."""

import pytest

from accountability_node.reports.catalogue import Archive
from tests.support.fireground import DAY
from tests.support.tabletop import MINUTE, START


@pytest.fixture
def incident(table):
    """Its two taps are ten minutes apart."""
    table.tap("ann", "cold")
    table.leap(10 * MINUTE)
    table.tap("dan", "cold", "engine-2")
    return table.board()["incident"]["id"]


def minutes(table, incident):
    clock = Archive(table.node().config).record(incident).clock
    return (clock.start - START) / MINUTE, (clock.end - START) / MINUTE


@pytest.mark.parametrize(("later", "end"), [(20 * MINUTE, 30), (3 * DAY, 10)])
def test_a_closing_ends_an_incident_unless_it_was_long_forgotten(table, incident, later, end):
    table.leap(later)
    table.do("close_incident", incident=incident, override=True, reason="over")
    assert minutes(table, incident) == (0, end)


def test_a_rig_s_silence_adds_no_time_on_scene(table, incident):
    table.wait(10)
    table.cut_off("engine-1")
    table.wait(20 * MINUTE)
    assert minutes(table, incident) == (0, 10)


def test_an_open_incident_lasts_until_a_rig_last_left_it(table, incident):
    table.leap(5 * MINUTE)
    table.leave("engine-2")
    assert minutes(table, incident) == (0, 15)


def test_an_incident_can_last_for_days(table, incident):
    table.leap(3 * DAY)
    table.do("start_roll_call", incident=incident)
    assert minutes(table, incident) == (0, 10 + 3 * DAY / MINUTE)
