"""The air timer beside a gauge, and the alerts of both. The figures are worked by hand from docs/air.md."""

import pytest

from tests.support.tabletop import MINUTE, START, pick

# With these a cylinder falls by 10 bar a minute, so a full one reaches the whistle in 24 minutes.
BAR = {"litres": 5, "full": 300, "whistle": 60, "litres_a_minute": 50, "compressibility": 1}


def staged(table, **air):
    table.follow("madison", air=BAR | air)
    table.tap("cap ann", "hot")


def minute_of(table, field):
    return pytest.approx((table.person("ann")[field] - START) / MINUTE)


def test_a_restarted_clock_drops_the_readings_of_the_old_cylinder(table):
    staged(table)
    table.do("log_entry", crew="engine-1", pressures={"ann": 280})
    table.leap(10 * MINUTE)
    table.do("log_entry", crew="engine-1", restart=True)
    assert table.person("ann")["gauge"] is None


def test_the_last_reading_in_staging_is_of_the_cylinder_that_goes_in(table):
    staged(table)
    for pressure in (280, 300):
        table.do("report_air", pressures={"ann": pressure})
    table.leap(MINUTE)
    table.do("log_entry", crew="engine-1")
    assert minute_of(table, "whistle_at") == 25


def test_a_crew_at_work_outside_is_measured_by_the_fall_between_its_readings(table):
    staged(table)
    table.do("assign_crew", crew="engine-1", task="Exposures", place="Side B")
    table.do("report_air", pressures={"ann": 300})
    table.leap(5 * MINUTE)
    table.do("report_air", pressures={"ann": 200})
    assert minute_of(table, "whistle_at") == 5 + 140 / 20


@pytest.mark.parametrize(
    ("pressure", "before_s", "kept"), [(269, 300, True), (269, 301, False), (270, 301, True)]
)
def test_a_low_reading_from_over_five_minutes_before_going_in_is_of_another_cylinder(
    table, pressure, before_s, kept
):
    staged(table)
    table.do("report_air", pressures={"ann": pressure})
    table.leap(before_s)
    table.do("log_entry", crew="engine-1")
    assert bool(table.person("ann")["gauge"]) == kept


def test_the_least_for_an_entry_is_not_rounded_to_a_whole_bar(table):
    staged(table, full=207)
    table.do("log_entry", crew="engine-1", pressures={"ann": 186})
    assert pick(table.alert("low_cylinder"), "text people crew") == (
        "Low cylinder: Engine 1, Ann Invented went in with 186 bar, under 186.3",
        ["ann"],
        "engine-1",
    )


def test_the_timers_warning_stands_beside_a_gauge_that_would_warn_later(table):
    staged(table)
    table.do("log_entry", crew="engine-1", pressures={"ann": 300})
    table.leap(15 * MINUTE)
    assert table.alert("air_low")["people"] == ["ann", "cap"]


def test_an_entrys_own_limit_stands_even_where_the_gauge_replaces_the_timer(table):
    staged(table, gauge_replaces_timer=True)
    table.do("log_entry", crew="engine-1", pressures={"ann": 300}, air_min=10)
    assert minute_of(table, "air_overdue_at") == 10


def test_work_on_no_assignment_has_its_own_limit_and_its_own_words(table):
    table.follow("nixa", air={"hot_min": 30})
    table.tap("ann", "hot")
    table.leap(30 * MINUTE - 1)
    assert table.texts("air_low") == ["Long in the Hot Zone, with no assignment: Engine 1, Ann Invented"]
    table.leap(1)
    assert table.texts("air_overdue") == [
        "OVERDUE in the Hot Zone, with no assignment: Engine 1, Ann Invented"
    ]


def test_the_first_gauge_to_reach_its_mark_is_named_in_turning_the_crew_back(table):
    staged(table, turn_back_at_half=True)
    table.do("log_entry", crew="engine-1", pressures={"ann": 300, "cap": 280})
    table.leap(13 * MINUTE)
    assert pick(table.alert("turn_back"), "text crew") == (
        "TURN BACK: Engine 1, Cap Invented is estimated at 170 bar",
        "engine-1",
    )


def test_a_post_with_no_cylinders_of_its_own_still_turns_a_crew_back(table):
    staged(table)
    table.do("log_entry", crew="engine-1", pressures={"ann": 300})
    table.leap(MINUTE)
    table.do("report_air", pressures={"ann": 170}, at_objective=True)
    table.follow("madison")
    table.add("command-2")
    assert table.alert("turn_back", on="command-2")["crew"] == "engine-1"


def test_a_crew_that_gave_no_pressures_is_asked_at_each_share_of_the_timer(table):
    staged(table, read_at=[0.25, 0.5])
    table.do("log_entry", crew="engine-1")
    table.leap(5 * MINUTE - 1)
    assert not table.alerts("gauge_due")
    table.leap(1)
    assert pick(table.alert("gauge_due"), "people crew") == (["ann", "cap"], "engine-1")
    table.silence("gauge_due")
    table.leap(5 * MINUTE)
    assert table.alert("gauge_due")["sounds"]


@pytest.mark.parametrize(("early_s", "asked"), [(90, False), (91, True)])
def test_a_reading_from_the_last_ninety_seconds_meets_a_mark(table, early_s, asked):
    staged(table, read_at=[0.5])
    table.do("log_entry", crew="engine-1")
    table.leap(10 * MINUTE - early_s)
    table.do("report_air", pressures={"ann": 220})
    table.leap(early_s)
    assert bool(table.alerts("gauge_due")) == asked


def test_someone_in_no_crew_is_asked_for_their_gauge_by_name(table):
    table.follow("madison", air=BAR | {"read_at": [0.5]})
    table.tap("ann", "hot", "front-door")
    table.leap(10 * MINUTE)
    assert pick(table.alert("gauge_due"), "text crew") == ("Ask Ann Invented for their gauges", None)


def test_the_marks_for_reading_gauges_run_only_for_those_inside(table):
    staged(table, read_at=[0.5])
    table.do("assign_crew", crew="engine-1", task="Ventilation", place="Roof")
    table.do("report_air", pressures={"ann": 300})
    table.leap(15 * MINUTE)
    assert not table.alerts("gauge_due")
