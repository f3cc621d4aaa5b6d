"""A rig that is taken to another incident brings its crew's clocks and work along."""

import pytest

from tests.support.tabletop import MINUTE, START, pick


@pytest.fixture
def table(table):
    table.follow("madison", rest={"after_entries": 2, "minutes": 20, "in_rehab_only": True})
    return table


def search(table, crew="engine-1", **whose):
    table.do("assign_crew", crew=crew, task="Search", place="Basement", **whose)


def take(table, name="Next door"):
    other = table.open(name)
    table.do("take_unit", incident=other, unit="engine-1")
    return other


def work(table, **whose):
    return pick(table.person("ann", **whose)["work"], "entries worked_s")


def test_a_crew_that_is_taken_has_been_inside_since_it_was_first_sent(table):
    table.tap("cap ann", "hot")
    for _ in range(2):
        table.leap(MINUTE)
        search(table)
    table.leap(MINUTE)
    ann = table.person("ann", incident=take(table))
    assert pick(ann, "presumed_inside inside_since place") == (True, START + MINUTE, "Basement")


def test_a_member_who_tapped_after_the_order_has_been_inside_since_that_tap(table):
    table.tap("cap", "hot")
    table.tap("lt", "hot", "engine-2")
    search(table)
    table.leap(20)
    table.tap("ann", "hot")
    table.leap(MINUTE)
    search(table, "engine-2")
    table.leap(MINUTE)
    assert table.person("ann", incident=take(table))["inside_since"] == START + 20


def test_a_crew_that_is_sent_in_after_it_was_taken_starts_its_clock_then(table):
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Exposures")
    table.leap(MINUTE)
    other = take(table)
    table.leap(1)
    search(table, incident=other)
    assert table.person("ann", incident=other)["inside_since"] == table.now


def test_a_crew_that_is_logged_in_is_taken_with_its_task(table):
    table.tap("cap ann", "hot")
    search(table)
    table.do("log_entry", crew="engine-1")
    table.leap(MINUTE)
    assert [each["task"] for each in table.board(incident=take(table))["crews"]] == ["Search"]


def ten_minutes_inside(table):
    table.tap("cap ann", "hot")
    search(table)
    table.leap(10 * MINUTE)
    table.do("log_exit", crew="engine-1", zone="cold")


@pytest.mark.parametrize(("minutes", "done"), [(60, (1, 600)), (61, (0, 0))])
def test_a_taken_crew_brings_its_work_along_unless_it_is_over_an_hour_old(table, minutes, done):
    ten_minutes_inside(table)
    table.leap(30 * MINUTE)
    table.tap("eng", "cold")
    table.leap((minutes - 30) * MINUTE)
    assert work(table, incident=take(table)) == done


def test_a_tag_out_wipes_no_presumed_entry(table):
    ten_minutes_inside(table)
    table.move("ann", "off")
    table.leap(MINUTE)
    table.tap("ann", "cold")
    assert work(table) == (1, 600)


@pytest.mark.parametrize("by", ["an officer", "her own tap"])
def test_someone_who_comes_to_another_incident_without_their_rig_starts_afresh(table, by):
    ten_minutes_inside(table)
    if by == "an officer":
        table.move("ann", "off")
        other = table.open("Next door")
        table.do("add_people", members=["ann"], incident=other)
    else:
        table.leap(MINUTE)
        other = table.open("Next door")
        table.add("engine-2")
        table.do("take_unit", incident=other, unit="engine-2")
        table.tap("ann", "cold", "engine-2")
    assert work(table, incident=other) == (0, 0)


def test_standing_by_as_rit_is_not_work(table):
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", duty="rit")
    assert table.person("ann")["work"]["working_since"] is None
