"""Air from the gauge. The figures are worked by hand from the formula in docs/air.md."""

import pytest

from tests.support.tabletop import MINUTE, START, pick

BAR = {"litres": 6, "full": 300, "whistle": 55, "litres_a_minute": 50, "compressibility": 0.9}


def go_in(table, air=None, **pressures):
    table.follow("madison", air=BAR | (air or {}))
    table.tap("cap ann", "hot")
    return table.do("log_entry", crew="engine-1", pressures=pressures)


def read(table, at_objective=False, **pressures):
    return table.do("report_air", pressures=pressures, at_objective=at_objective)


def minutes_left(table, person="ann"):
    return pytest.approx((table.person(person)["whistle_at"] - table.now) / MINUTE, abs=0.01)


def test_the_first_forecast_is_by_the_profiles_rate(table):
    go_in(table, ann=300)
    assert minutes_left(table) == 25.8
    assert pick(table.person("cap"), "whistle_at air_overdue_at") == (None, START + 20 * MINUTE)


def test_psi_is_worked_in_bar(table):
    go_in(table, {"unit": "psi", "litres": 7, "full": 4500, "whistle": 1500, "compressibility": 1}, ann=4500)
    assert minutes_left(table) == 28.96


@pytest.mark.parametrize(("reading", "left"), [(200, 14.5), (250, 20.4), (100, 2.25), (55, 0), (0, 0)])
def test_a_second_reading_takes_the_less_hopeful_of_the_fall_and_the_rate(table, reading, left):
    go_in(table, ann=300)
    table.wait(10 * MINUTE)
    read(table, ann=reading)
    assert minutes_left(table) == left


def test_a_sudden_fall_outweighs_an_easy_start(table):
    go_in(table, ann=300)
    table.wait(10 * MINUTE)
    read(table, ann=255)
    table.wait(2 * MINUTE)
    read(table, ann=205)
    assert minutes_left(table) == 6


def test_a_gauge_that_has_not_fallen_buys_no_time(table):
    go_in(table, ann=300)
    table.wait(10 * MINUTE)
    read(table, ann=300)
    table.do("log_entry", crew="engine-1", pressures={"ann": 300})
    assert minutes_left(table) == 15.8


@pytest.mark.parametrize(
    ("pressure", "why"), [(3000, "cannot be right"), (-1, "cannot be right"), (260, "a gauge only falls")]
)
def test_an_impossible_reading_is_refused_with_the_others_beside_it(table, pressure, why):
    go_in(table, ann=250, cap=300)
    table.wait(5 * MINUTE)
    before = table.board()["people"]
    assert why in table.refusal("report_air", pressures={"cap": 280, "ann": pressure})
    assert table.board()["people"] == before


@pytest.mark.parametrize("pressure", [float("nan"), float("inf"), True, "full", None])
def test_a_reading_is_a_number(table, pressure):
    assert "pressures.ann" in table.complaint({"kind": "report_air", "pressures": {"ann": pressure}})


def test_a_reading_needs_a_cylinder_and_someone_who_is_hot(table):
    table.tap("ann", "hot")
    table.tap("bob", "cold")
    assert "no cylinder" in table.refusal("report_air", pressures={"ann": 200})
    assert "not in the Hot Zone" in table.refusal("report_air", pressures={"bob": 200})
    assert "not going in" in table.refusal("log_entry", people=["ann"], pressures={"bob": 200})


def test_a_wrong_reading_is_undone(table):
    go_in(table, ann=300)
    table.wait(10 * MINUTE)
    table.undo(*read(table, ann=20))
    assert (minutes_left(table), table.alerts("air_overdue")) == (15.8, [])


def test_the_lowest_gauge_sounds_the_warning_and_then_the_alarm(table):
    go_in(table, ann=200, cap=300)
    table.wait(10 * MINUTE - 1)
    assert not table.alerts("air_low")
    table.wait(1)
    assert pick(table.alert("air_low"), "people crew sounds") == (["ann"], "engine-1", True)
    table.wait(5 * MINUTE)
    assert table.texts("air_overdue") == [
        "OVERDUE on air: Engine 1, Ann Invented. Estimated to be at the whistle"
    ]


def test_the_timer_stands_beside_a_gauge_and_the_whistle_sounds_afresh(table):
    go_in(table, ann=300, cap=300)
    table.wait(20 * MINUTE)
    table.silence("air_overdue")
    table.wait(5 * MINUTE)
    assert not table.alert("air_overdue")["sounds"]
    table.wait(MINUTE)
    assert table.alert("air_overdue")["sounds"]


def test_a_profile_can_let_the_gauge_replace_the_timer_for_those_who_gave_one(table):
    go_in(table, {"gauge_replaces_timer": True}, ann=300)
    table.wait(20 * MINUTE)
    assert table.alert("air_overdue")["people"] == ["cap"]
    assert table.person("ann")["air_overdue_at"] == pytest.approx(START + 25.8 * MINUTE)


@pytest.mark.parametrize(("there", "reserve", "mark"), [(200, 0, 200), (280, 0, 55), (240, 30, 150)])
def test_the_turn_back_pressure_is_twice_the_way_in(table, there, reserve, mark):
    go_in(table, {"reserve": reserve}, ann=300, cap=300)
    table.wait(4 * MINUTE)
    assert table.person("ann")["turn_back_pressure"] is None
    read(table, at_objective=True, ann=there)
    assert table.person("ann")["turn_back_pressure"] == mark
    assert bool(table.alerts("turn_back")) == (there == mark)


@pytest.mark.parametrize(("entry", "reserve", "mark"), [(300, 0, 180), (280, 0, 170), (280, 10, 180)])
def test_a_profile_can_turn_back_at_half_of_the_air_above_the_whistle(table, entry, reserve, mark):
    go_in(table, {"turn_back_at_half": True, "whistle": 60, "reserve": reserve}, ann=entry)
    assert table.person("ann")["turn_back_pressure"] == mark
    table.wait(4 * MINUTE)
    read(table, at_objective=True, ann=mark + 10)
    assert not table.alerts("turn_back")
    read(table, ann=mark)
    assert table.texts("turn_back") == [f"TURN BACK: Engine 1, Ann Invented reads {mark} bar"]


def test_one_gauge_turns_the_whole_crew_back_without_another_reading(table):
    go_in(table, ann=300, cap=300)
    table.wait(4 * MINUTE)
    read(table, at_objective=True, ann=240, cap=270)
    table.wait(8 * MINUTE - 1)
    assert not table.alerts("turn_back")
    table.wait(1)
    assert pick(table.alert("turn_back"), "text people sounds") == (
        "TURN BACK: Engine 1, Ann Invented is estimated at 120 bar",
        ["ann", "cap"],
        True,
    )
    table.do("log_exit", crew="engine-1")
    assert not table.alerts("turn_back")


def test_an_entry_with_a_low_cylinder_is_logged_and_warned_of(table):
    go_in(table, ann=260, cap=270)
    assert table.person("ann")["inside"]
    assert table.texts("low_cylinder") == [
        "Low cylinder: Engine 1, Ann Invented went in with 260 bar, under 270"
    ]


def test_the_crew_is_asked_at_each_mark_unless_it_has_just_reported(table):
    go_in(table, {"read_at": [1 / 3, 2 / 3]}, ann=300, cap=300)
    table.wait(8.5 * MINUTE)
    assert not table.alerts("gauge_due")
    table.wait(0.2 * MINUTE)
    assert table.texts("gauge_due") == ["Ask Engine 1 for their gauges"]
    read(table, ann=230)
    assert not table.alerts("gauge_due")
    table.wait(8.6 * MINUTE)
    assert table.alert("gauge_due")["sounds"]


def test_a_late_in_dates_its_readings_from_the_presumed_start(table):
    table.follow("madison", air=BAR)
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Search")
    table.wait(10 * MINUTE)
    table.do("log_entry", crew="engine-1", pressures={"ann": 300})
    assert minutes_left(table) == 15.8
    table.do("log_entry", crew="engine-1", pressures={"ann": 300}, restart=True)
    assert minutes_left(table) == 25.8


def test_a_reading_in_staging_runs_from_going_in(table):
    table.follow("madison", air=BAR)
    table.tap("cap ann", "hot")
    read(table, ann=250)
    read(table, ann=300)
    table.wait(30 * MINUTE)
    assert (table.person("ann")["whistle_at"], table.alerts("air_overdue")) == (None, [])
    table.do("assign_crew", crew="engine-1", task="Search")
    assert minutes_left(table) == 25.8


def test_a_crew_on_the_roof_is_watched_by_its_gauge(table):
    table.follow("madison", air=BAR)
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Ventilation", place="Roof")
    read(table, ann=200)
    table.wait(15 * MINUTE)
    assert table.alert("air_overdue")["people"] == ["ann"]


def test_a_new_entry_is_a_new_cylinder_of_any_kind(table):
    go_in(table, {"cylinders": {"Twin": {"litres": 12, "full": 200, "whistle": 50}}}, ann=280)
    table.wait(15 * MINUTE)
    table.do("log_exit", crew="engine-1")
    assert table.person("ann")["gauge"] is None
    assert "It has: Usual, Twin" in table.refusal(
        "log_entry", people=["ann"], pressures={"ann": 1}, cylinder="x"
    )
    table.do("log_entry", crew="engine-1", pressures={"ann": 200}, cylinder="twin")
    assert minutes_left(table) == 36
    table.wait(10 * MINUTE)
    assert "full at 200" in table.refusal("report_air", pressures={"ann": 290})


def test_a_mayday_shows_the_lowest_gauge_and_takes_a_reading_by_radio(table):
    go_in(table, ann=300, cap=280)
    table.wait(10 * MINUTE)
    table.do("declare_mayday", people=["ann", "cap"])
    assert table.board()["maydays"][0]["gauge"]["pressure"] == 280
    read(table, ann=100)
    (mayday,) = table.board()["maydays"]
    assert (mayday["gauge"]["pressure"], mayday["whistle_at"], mayday["air_out_at"]) == (
        100,
        *[table.now + 135] * 2,
    )


def test_a_post_with_no_cylinders_reads_another_posts_gauges(table):
    go_in(table, ann=300)
    table.follow("madison")
    table.add("command-2")
    assert table.person("ann", on="command-2")["whistle_at"] == pytest.approx(START + 25.8 * MINUTE)


@pytest.mark.parametrize("since_arrival", [False, True])
def test_a_gauge_goes_with_its_wearer_to_another_incident(table, since_arrival):
    go_in(table, ann=300)
    table.wait(10 * MINUTE)
    read(table, ann=200)
    other = table.open("Next door")
    table.do("take_unit", incident=other, unit="engine-1", since_arrival=since_arrival)
    assert table.person("ann", incident=other)["whistle_at"] == table.now + 14.5 * MINUTE


@pytest.mark.parametrize("last_tap", ["hot", "cold"])
def test_a_mayday_s_reading_counts_wherever_the_board_had_them(table, last_tap):
    table.follow("madison", air=BAR)
    table.tap("ann", last_tap)
    table.do("declare_mayday", people=["ann"])
    read(table, ann=40)
    assert table.board()["maydays"][0]["gauge"]["pressure"] == 40
    assert table.alert("air_overdue")["people"] == ["ann"]


def test_a_first_reading_long_after_going_in_is_measured_from_a_full_cylinder(table):
    go_in(table)
    table.wait(8 * MINUTE)
    read(table, ann=140)
    assert minutes_left(table) == 4.25


def test_the_gauge_with_which_they_came_out_is_not_the_one_with_which_they_go_back(table):
    go_in(table, ann=300)
    table.wait(15 * MINUTE)
    table.do("log_exit", crew="engine-1")
    read(table, ann=80)
    table.wait(25 * MINUTE)
    table.do("assign_crew", crew="engine-1", task="Overhaul")
    assert table.person("ann")["gauge"] is None


@pytest.mark.parametrize(
    ("seconds", "reading", "left"), [(179, 210, 16.08), (180, 210, 5.17), (480, 300, 25.8)]
)
def test_the_fall_from_a_full_cylinder_counts_after_three_minutes(table, seconds, reading, left):
    go_in(table)
    table.leap(seconds)
    read(table, ann=reading)
    assert minutes_left(table) == left


def test_only_the_first_reading_and_the_one_before_measure_the_fall(table):
    go_in(table, ann=300)
    for minutes, pressure in ((4, 295), (4, 195), (2, 190)):
        table.leap(minutes * MINUTE)
        read(table, ann=pressure)
    assert minutes_left(table) == (190 - 55) / 11


def test_with_no_reading_at_entry_the_way_in_is_measured_from_full(table):
    go_in(table)
    table.leap(2 * MINUTE)
    read(table, at_objective=True, ann=240)
    assert table.person("ann")["turn_back_pressure"] == 120


@pytest.mark.parametrize(("minutes", "due"), [(12.9, False), (13, True)])
def test_one_reading_forecasts_the_turn_back_by_the_profiles_rate(table, minutes, due):
    go_in(table, {"turn_back_at_half": True, "whistle": 60}, ann=300)
    table.leap(minutes * MINUTE)
    assert bool(table.alerts("turn_back")) == due


def test_a_fast_fall_does_not_move_the_marks_at_which_a_crew_is_asked(table):
    go_in(table, {"read_at": [0.5]}, ann=300)
    table.leap(4 * MINUTE)
    read(table, ann=220)
    table.leap(8 * MINUTE)
    assert not table.alerts("gauge_due")
