import pytest

from tests.support.tabletop import MINUTE, START, pick


@pytest.fixture
def table(table):
    table.follow("madison", rest={"after_entries": 2, "minutes": 20})
    return table


def cylinder(table, minutes=10, crew="engine-1"):
    table.do("log_entry", crew=crew)
    table.wait(minutes * MINUTE)
    table.do("log_exit", crew=crew)


def spend(table):
    table.tap("cap ann", "hot")
    cylinder(table)
    table.wait(3 * MINUTE)
    cylinder(table)


def work(table, person="ann"):
    return table.person(person)["work"]


def test_rest_falls_due_on_coming_out_from_the_last_entry(table):
    table.tap("cap ann", "hot")
    cylinder(table)
    table.do("log_entry", crew="engine-1")
    table.wait(5 * MINUTE)
    assert (table.alerts("rest_due"), pick(work(table), "entries worked_s")) == ([], (2, 600))
    table.do("log_exit", crew="engine-1")
    assert table.texts("rest_due") == [
        "Rest is due: Engine 1, Ann Invented, Cap Invented, after 2 entries and 15 min of work"
    ]


def test_entries_are_counted_from_taps_alone(table):
    table.tap("cap ann", "cold")
    table.do("assign_crew", crew="engine-1", task="Search")
    for _ in range(2):
        table.tap("cap ann", "hot")
        table.wait(10 * MINUTE)
        table.tap("cap ann", "cold")
        table.wait(2 * MINUTE)
    assert table.alert("rest_due")["people"] == ["ann", "cap"]


def test_rehab_starts_a_clock_and_a_full_rest_clears_the_count(table):
    spend(table)
    table.do("assign_crew", crew="engine-1", duty="rehab")
    assert (table.alerts("rest_due"), work(table)["rested_at"]) == ([], table.now + 20 * MINUTE)
    table.wait(20 * MINUTE - 1)
    assert table.crew("Engine 1")["readiness"] == "resting"
    table.wait(1)
    assert pick(table.crew("Engine 1"), "readiness next_up") == ("ready", 1)
    table.do("assign_crew", crew="engine-1", duty="staging")
    assert table.log()[0] == "Engine 1 released from rehab, and assigned: Staging"
    cylinder(table)
    assert (table.alerts("rest_due"), work(table)["entries"]) == ([], 1)


def test_going_back_early_is_logged_and_alerts_afresh(table):
    spend(table)
    table.silence("rest_due")
    table.do("assign_crew", crew="engine-1", duty="rehab")
    table.leap(5 * MINUTE)
    table.do("log_entry", crew="engine-1")
    assert table.person("ann")["inside"]
    assert pick(table.alert("rest_due"), "text acknowledged") == (
        "Back at work with no rest: Engine 1, Ann Invented, Cap Invented",
        False,
    )


def test_two_short_rests_are_not_one(table):
    spend(table)
    for _ in range(2):
        table.do("assign_crew", crew="engine-1", duty="rehab")
        table.wait(15 * MINUTE)
        table.do("assign_crew", crew="engine-1", duty="rit")
        table.wait(MINUTE)
    assert table.crew("Engine 1")["readiness"] == "due"


@pytest.mark.parametrize(
    ("zone", "only", "rested"), [("cold", False, True), ("cold", True, False), ("hot", False, False)]
)
def test_standing_about_is_rest_only_in_the_cold_zone_and_if_the_profile_allows(table, zone, only, rested):
    table.follow("madison", rest={"after_entries": 2, "in_rehab_only": only})
    spend(table)
    table.tap("cap ann", zone)
    table.wait(21 * MINUTE)
    assert bool(table.alerts("rest_due")) is not rested


def test_tagging_out_and_in_or_changing_crew_wipes_nothing(table):
    spend(table)
    for _ in range(5):
        table.tap("ann", "cold")
        table.wait(10)
    table.tap("ann", "cold", "engine-2")
    assert pick(work(table), "entries worked_s rest_due") == (2, 1200, True)


def test_the_next_call_starts_from_nothing(table):
    spend(table)
    table.do("close_incident", override=True, reason="over")
    table.wait(10)
    table.tap("ann", "cold")
    assert work(table)["entries"] == 0


def test_an_entry_that_was_undone_or_restarted_is_not_counted(table):
    table.tap("cap ann", "hot")
    table.undo(*table.do("log_entry", crew="engine-1"))
    table.do("assign_crew", crew="engine-1", task="Search")
    table.wait(10 * MINUTE)
    table.do("log_entry", crew="engine-1", restart=True)
    assert pick(work(table), "entries worked_s working_since") == (1, 0, table.now)


def test_long_work_outside_calls_for_relief(table):
    table.follow("madison", rest={"after_min": 40})
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Exposures", place="Side B")
    table.wait(40 * MINUTE - 1)
    assert not table.alerts("rest_due")
    table.wait(1)
    assert table.texts("rest_due") == ["Rest is due, so relieve Engine 1, Ann Invented, Cap Invented"]


def test_the_freshest_free_crew_is_next_up(table):
    table.tap("cap ann", "hot")
    cylinder(table)
    table.tap("bob cat", "cold", "engine-2")
    assert [table.crew(name)["next_up"] for name in ("Engine 1", "Engine 2")] == [2, 1]
    table.do("assign_crew", crew="engine-2", duty="rit")
    assert [table.crew(name)["next_up"] for name in ("Engine 1", "Engine 2")] == [1, None]


def test_a_profile_without_rest_shows_none_of_it(table):
    table.follow("madison")
    spend(table)
    assert (work(table), table.crew("Engine 1")["readiness"], table.alerts("rest_due")) == (None, None, [])


@pytest.mark.parametrize("zone", ["hot", "cold"])
@pytest.mark.parametrize("merged", [False, True])
def test_a_spent_crew_is_still_out_and_spent_on_another_incident(table, zone, merged):
    table.tap("cap ann", "cold")
    table.do("assign_crew", crew="engine-1", task="Search")
    spend(table)
    if zone == "cold":
        table.tap("cap ann", zone)
    first, other = table.board()["incident"]["id"], table.open("Next door")
    table.do("take_unit", incident=other, unit="engine-1")
    if merged:
        table.do("merge_incidents", incident=other, other=first)
    ann = table.person("ann", incident=other)
    assert (ann["presumed_inside"], *pick(ann["work"], "entries rest_due")) == (False, 2, True)


def test_a_restart_long_after_an_in_is_another_cylinder(table):
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    table.wait(16 * MINUTE)
    table.do("log_entry", crew="engine-1", restart=True)
    table.wait(14 * MINUTE)
    table.do("log_exit", crew="engine-1")
    assert pick(work(table), "entries worked_s rest_due") == (2, 1800, True)


@pytest.mark.parametrize(("hot_means", "readiness"), [("at_work", "working"), ("staged", "ready")])
def test_being_hot_with_no_assignment_is_work_only_where_the_profile_says_so(table, hot_means, readiness):
    table.follow("madison", rest={"after_min": 40}, hot_means=hot_means)
    table.tap("cap ann", "hot")
    assert table.crew("Engine 1")["readiness"] == readiness


def test_the_commander_is_not_at_work_by_standing_in_the_hot_zone(table):
    table.follow("madison", rest={"after_min": 40}, hot_means="at_work")
    table.tap("chief", "hot")
    table.do("assign_role", role="commander", person="chief")
    assert work(table, "chief")["working_since"] is None


@pytest.mark.parametrize("job", [{"duty": "rit"}, {"task": "Water supply"}])
def test_a_crew_with_a_job_in_the_cold_zone_is_neither_resting_nor_next_up(table, job):
    table.tap("cap ann", "cold")
    table.do("assign_crew", crew="engine-1", **job)
    assert (work(table)["resting_since"], table.crew("Engine 1")["next_up"]) == (None, None)


def test_rehab_is_rest_where_nothing_else_is(table):
    table.follow("madison", rest={"after_entries": 2, "in_rehab_only": True})
    spend(table)
    table.do("assign_crew", crew="engine-1", duty="rehab")
    table.leap(25 * MINUTE)
    assert pick(work(table), "rest_due resting_since") == (False, table.now - 25 * MINUTE)


def test_a_crew_in_rehab_after_work_outside_is_resting(table):
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Exposures")
    table.leap(MINUTE)
    table.do("assign_crew", crew="engine-1", duty="rehab")
    assert table.crew("Engine 1")["readiness"] == "resting"


def test_a_second_hot_tap_inside_is_not_another_entry(table):
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    table.leap(5 * MINUTE)
    table.do("assign_crew", crew="engine-1", task="Search")
    table.tap("ann", "hot")
    assert pick(work(table), "entries working_since") == (1, START)


@pytest.mark.parametrize(("seconds", "entries"), [(181, 2), (182, 3)])
def test_a_restart_within_three_minutes_of_the_last_only_corrects_it(table, seconds, entries):
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    for gap in (15 * MINUTE, seconds):
        table.leap(gap)
        table.do("log_entry", crew="engine-1", restart=True)
    assert work(table)["entries"] == entries


def test_a_new_task_just_before_a_restart_hides_no_cylinder(table):
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    table.leap(15 * MINUTE)
    table.do("assign_crew", crew="engine-1", task="Search")
    table.do("log_entry", crew="engine-1", restart=True)
    assert work(table)["entries"] == 2


def test_a_spent_crew_that_is_given_work_outside_is_back_with_no_rest_each_time(table):
    spend(table)
    for _ in range(2):
        table.silence("rest_due")
        table.do("assign_crew", crew="engine-1", duty="rehab")
        table.do("assign_crew", crew="engine-1", task="Exposures")
        table.move("cap ann", "hot")
        assert pick(table.alert("rest_due"), "text crew acknowledged") == (
            "Back at work with no rest: Engine 1, Ann Invented, Cap Invented",
            "engine-1",
            False,
        )


def test_going_inside_from_long_work_outside_is_going_back_with_no_rest(table):
    table.follow("madison", rest={"after_min": 10})
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Exposures")
    table.leap(10 * MINUTE)
    table.do("log_entry", crew="engine-1")
    assert table.alert("rest_due")["text"].startswith("Back at work with no rest")


def test_someone_in_no_crew_is_named_alone_with_their_whole_minutes(table):
    table.follow("madison", rest={"after_entries": 1})
    table.do("open_incident", name="Elm Street")
    table.do("log_entry", people=["ann"])
    table.leap(10 * MINUTE + 50)
    table.do("log_exit", people=["ann"])
    assert pick(table.alert("rest_due"), "text crew") == (
        "Rest is due: Ann Invented, after 1 entry and 10 min of work",
        None,
    )


def test_an_acknowledged_rest_alert_stays_so_when_one_of_the_crew_leaves(table):
    spend(table)
    table.silence("rest_due")
    table.move("ann", "off")
    assert pick(table.alert("rest_due"), "people acknowledged") == (["cap"], True)


def test_of_two_fresh_crews_the_first_to_come_is_next_up(table):
    table.tap("dan eve", "cold", "engine-2")
    table.leap(MINUTE)
    table.tap("cap ann", "cold")
    table.leap(MINUTE)
    table.move("dan eve", "cold")
    assert [table.crew(name)["next_up"] for name in ("Engine 1", "Engine 2")] == [2, 1]


def test_a_rested_crew_has_waited_only_since_it_came_out(table):
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    table.leap(MINUTE)
    table.tap("dan eve", "cold", "engine-2")
    table.leap(MINUTE)
    table.do("log_exit", crew="engine-1")
    table.tap("cap ann", "cold")
    table.leap(20 * MINUTE)
    assert [table.crew(name)["next_up"] for name in ("Engine 1", "Engine 2")] == [2, 1]


def test_a_crew_is_not_next_up_with_only_one_member_who_can_be_sent(table):
    table.tap("cap ann", "cold")
    table.do("report_missing", people=["ann"])
    assert table.crew("Engine 1")["next_up"] is None


def test_a_crew_that_is_left_over_is_not_shown_as_ready(table):
    table.tap("cap ann", "cold")
    table.leap(90 * MINUTE)
    assert (work(table), table.crew("Engine 1")["readiness"]) == (None, None)
