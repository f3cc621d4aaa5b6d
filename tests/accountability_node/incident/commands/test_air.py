"""Which gauge readings are taken, as docs/air.md has it."""

import pytest

from tests.support.tabletop import MINUTE, pick


@pytest.fixture
def crew(table):
    table.follow("madison", air={"litres": 6, "full": 300, "whistle": 55})
    table.tap("cap ann", "hot")


def go_in(table, pressure, **fields):
    return table.do("log_entry", crew="engine-1", pressures={"ann": pressure}, **fields)


@pytest.mark.parametrize("pressure", [1, 330])
def test_an_entry_may_read_anything_above_empty_up_to_a_tenth_above_full(table, crew, pressure):
    go_in(table, pressure)
    assert table.person("ann")["gauge"]["pressure"] == pressure


def test_a_reading_at_entry_is_logged_on_its_incident_and_sets_no_turn_back(table, crew):
    entries = go_in(table, 280)
    assert set(entries) <= {line["id"] for line in table.board()["log"]}
    assert table.person("ann")["turn_back_pressure"] is None


def test_a_gauge_that_rises_is_refused_with_what_to_do(table, crew):
    go_in(table, 250)
    assert table.refusal("report_air", pressures={"ann": 260}) == (
        "Ann Invented last read 250 bar, and a gauge only falls. "
        "For a new cylinder, log them OUT and IN. If that reading was wrong, undo it."
    )


def test_restarting_the_clock_allows_a_fresh_cylinder(table, crew):
    go_in(table, 250)
    table.leap(5 * MINUTE)
    go_in(table, 300, restart=True)
    assert pick(table.person("ann")["gauge"], "pressure read_at") == (300, table.now)


def test_a_profile_with_no_cylinder_says_how_to_add_one(table):
    table.tap("ann", "hot")
    refusal = table.refusal("report_air", pressures={"ann": 200})
    assert refusal == "The profile has no cylinder. Give `air` its litres, full and whistle."
