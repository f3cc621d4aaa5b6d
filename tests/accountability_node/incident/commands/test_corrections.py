import pytest

from tests.support.tabletop import MINUTE, START, pick

DAY = 86400
WHY = {"reason": "by the tags"}
STAY = "zone inside unit point place hot_since inside_since air_overdue_at stay_event"


def entry(table, kind):
    return next(line["id"] for line in table.board()["log"] if line["kind"] == kind)


def cannot_undo(table, event, **fields):
    return table.refusal("undo", events=[event], **WHY, **fields)


def test_an_officer_moves_people_to_a_zone_and_keeps_or_changes_their_rig(table):
    table.tap("ann bob", "cold")
    table.node("engine-2")
    table.move("ann", "hot", inside=True)
    table.move("bob", "hot", unit="engine-2")
    assert pick(table.person("ann"), "zone inside unit") == ("hot", True, "engine-1")
    assert pick(table.person("bob"), "zone inside unit") == ("hot", False, "engine-2")


def test_a_move_is_refused_to_a_place_that_cannot_be(table):
    table.tap("ann", "cold")
    move = {"people": ["ann"], "zone": "cold", **WHY}
    assert table.refusal("move_people", inside=True, **move) == "Someone inside is in the Hot Zone."
    assert (
        table.refusal("move_people", unit="ladder-9", **move)
        == "No rig called 'ladder-9' has been heard from."
    )


def test_with_no_incident_only_riding_lists_can_be_put_right(table):
    table.follow("essex")
    table.tap("ann bob", "cold")
    stay = table.person("ann")["stay_event"]
    for person, zone in (("ann", "hot"), ("cat", "cold")):
        assert table.refusal("move_people", people=[person], zone=zone, **WHY) == (
            "No incident is open. Open one first, or choose a rig's riding list."
        )
    table.move("bob dan", "off")
    table.move("ann cat", "cold", unit="engine-1")
    assert (table.crews(), table.person("ann")["stay_event"]) == ({"Engine 1": ["ann", "cat"]}, stay)


def test_the_latest_fix_of_a_time_in_moves_the_air_timer(table):
    table.tap("ann", "hot")
    table.wait(10 * MINUTE)
    (went_in,) = table.do("log_entry", people=["ann"])
    for seconds in (MINUTE, 120.125):
        table.do("fix_time", event=went_in, at=table.time(seconds), **WHY)
        assert pick(table.person("ann"), "inside_since air_overdue_at") == (
            START + seconds,
            START + seconds + 1200,
        )


def test_a_time_is_fixed_to_no_later_than_now_and_by_no_more_than_a_day(table):
    table.tap("ann", "hot")
    fix = {"event": table.person("ann")["event"], **WHY}
    assert (
        table.refusal("fix_time", at=table.time(1.5), **fix)
        == "That time has not come yet, by the board's clock."
    )
    assert (
        table.refusal("fix_time", at=table.time(-DAY - 1), **fix)
        == "That is more than a day from the recorded time."
    )
    for seconds in (1, -DAY):
        table.do("fix_time", at=table.time(seconds), **fix)
        assert table.person("ann")["hot_since"] == START + seconds


def test_only_this_incidents_entries_can_be_corrected(table):
    table.open("Elm Street")
    (level,) = table.do("set_level", level=2)
    oak = table.open("Oak Street")
    for event in (level, "nothing"):
        assert cannot_undo(table, event, incident=oak) == f"This incident's log has no entry {event!r}."


def test_an_undone_entry_stays_in_the_log_and_is_undone_once(table):
    table.tap("ann", "hot")
    (slip,) = table.do("assign_crew", crew="engine-1", duty="rehab")
    table.undo(slip, slip)
    assert table.crew("Engine 1")["duty"] is None
    assert [pick(line, "text undone") for line in table.board()["log"][:2]] == [
        ("Undone: Engine 1 assigned: Rehab", False),
        ("Engine 1 assigned: Rehab", True),
    ]
    assert cannot_undo(table, slip) == "That entry has been undone already."


def test_undoing_an_exit_restores_the_place_the_air_and_every_clock(table):
    table.tap("ann", "hot")
    table.wait(MINUTE)
    table.do("log_entry", people=["ann"], point="Side A", place="Basement", air_min=12)
    before = pick(table.person("ann"), STAY)
    table.wait(MINUTE)
    table.undo(*table.do("log_exit", people=["ann"], zone="cold"))
    assert pick(table.person("ann"), STAY) == before


@pytest.mark.parametrize("slip", [{"zone": "off"}, {"zone": "hot", "inside": True, "unit": "engine-2"}])
def test_undoing_a_move_restores_the_rig_and_the_stay_on_scene(table, slip):
    table.tap("ann", "cold")
    table.node("engine-2")
    before = pick(table.person("ann"), STAY)
    table.wait(MINUTE)
    table.undo(*table.move("ann", **slip))
    assert pick(table.person("ann"), STAY) == before
    assert table.log()[1] == "Ann Invented is now Cold"


def test_undoing_a_second_entry_does_not_log_a_second_coming_out(table):
    table.tap("ann", "hot", "front-door")
    table.tap("ann", "cold", "front-door")
    table.undo(*table.do("log_entry", people=["ann"]))
    assert table.log()[1] == "Ann Invented is now Hot"


@pytest.mark.parametrize("taps", [1, 3])
def test_undoing_a_tag_in_takes_the_person_off(table, taps):
    for _ in range(taps):
        table.wait(10)
        table.tap("ann", "cold")
    slip = table.person("ann")["event"]
    placed, _ = table.node().command({"kind": "undo", "events": [slip], **WHY})
    assert (table.where(), placed.body.corrects) == ({}, slip)


def test_undoing_the_call_up_of_a_rider_sends_them_back_to_quarters(table):
    table.follow("essex")
    table.tap("ann", "cold")
    table.open("Elm Street")
    table.undo(*table.do("add_people", members=["ann"]))
    assert (table.where(), [rider["id"] for rider in table.unit("engine-1")["riding"]]) == ({}, ["ann"])


def test_a_move_is_not_undone_once_the_person_has_moved_again(table):
    table.tap("ann", "hot")
    (slip,) = table.move("ann", "cold")
    table.do("log_entry", people=["ann"])
    assert cannot_undo(table, slip) == "Ann Invented has moved since. Move them to where they are now."


def test_a_move_is_not_undone_where_the_one_before_it_was_never_heard(table):
    table.arrive("engine-1", "engine-2")
    table.cut_off("command")
    table.tap("ann", "hot")
    table.tap("ann", "cold", "engine-2")
    table.heal(but="engine-1")
    assert cannot_undo(table, table.person("ann")["event"]) == (
        "Where Ann Invented was before is not known here. Move them instead."
    )


def test_undoing_the_last_answer_reopens_that_roll_call_alone(table):
    table.tap("ann", "hot")
    table.tap("dan", "hot", "engine-2")
    table.account_for_everyone()
    table.do("start_roll_call")
    table.do("answer_roll_call", people=["ann"])
    table.undo(*table.do("answer_roll_call", people=["dan"]))
    assert pick(table.board()["roll_call"], "open unaccounted") == (True, ["dan"])
    assert [line["kind"] for line in table.board()["log"] if line["undone"]] == [
        "roll_call_ended",
        "roll_call_answered",
    ]
    assert table.log()[1].startswith("Undone: Roll call complete")


def test_undoing_a_find_puts_the_person_back_on_the_missing_list(table):
    table.do("declare_mayday", people=["ann"])
    table.undo(*table.do("mark_found", people=["ann"]))
    assert table.missing() == {"ann"}


@pytest.mark.parametrize(
    ("kind", "instead"),
    [
        ("mayday_declared", " Mark them as found, by name."),
        ("reported_missing", " Mark them as found, by name."),
        ("evacuation_ordered", " End the evacuation instead."),
        ("roll_call_started", " Cancel it instead."),
        ("unit_joined", " Release the unit instead."),
        ("incident_opened", ""),
    ],
)
def test_what_cannot_be_undone_says_what_to_do_instead(table, kind, instead):
    table.tap("ann bob", "hot")
    table.do("declare_mayday")
    table.do("declare_mayday", people=["ann"])
    table.do("report_missing", people=["bob"])
    table.do("order_evacuation")
    assert cannot_undo(table, entry(table, kind)) == f"That entry cannot be undone.{instead}"


def test_a_fix_of_a_time_is_in_its_incidents_log(table):
    table.tap("ann", "hot")
    table.wait(MINUTE)
    table.do("fix_time", event=table.person("ann")["event"], at=table.time(-30), **WHY)
    assert table.log()[0] == "Time moved by -30 s: Ann Invented tagged in at Engine 1: Hot"


def test_a_rider_who_is_settled_onto_their_own_rig_leaves_the_crew_of_a_stale_list_and_rides_home(table):
    table.follow("essex")
    table.add("engine-2")
    table.cut_off("engine-2")
    table.tap("ann bob cat", "cold")
    table.wait(300 * MINUTE)
    table.tap("ann", "cold", at="engine-2")
    table.arrive("engine-1")
    table.do("assign_crew", crew="engine-1", duty="rit")
    table.arrive("engine-2")
    table.heal()
    table.wait(10)
    table.move("ann", "cold", unit="engine-2")
    assert table.crews() == {"Engine 1": ["bob", "cat"], "Engine 2": ["ann"]}
    assert table.leave("engine-2") is None
    assert [each.name for each in table.node("engine-2").rig_view().people] == ["Ann Invented"]


@pytest.mark.parametrize(
    ("was", "zone", "unit", "crew"),
    [
        ("cold", "cold", "engine-2", "Engine 2"),
        ("cold", "cold", "engine-1", "Engine 1"),
        ("cold", "cold", "door", "Engine 1"),
        ("cold", "cold", None, "Engine 1"),
        ("cold", "hot", "engine-2", "Engine 1"),
        ("hot", "cold", "engine-2", "Engine 1"),
        ("hot", "hot", "engine-2", "Engine 1"),
    ],
)
def test_an_assigned_member_who_is_put_on_another_rig_joins_its_crew_unless_hot(table, was, zone, unit, crew):
    table.tap("ann bob", was)
    table.tap("dan", "cold", at="engine-2")
    table.arrive("door")
    table.do("assign_crew", crew="engine-1", duty="rit")
    table.move("ann", zone, unit=unit)
    assert "ann" in table.crews()[crew]


def test_someone_whom_an_officer_put_in_a_crew_stays_in_it_when_their_rig_is_corrected(table):
    table.tap("ann bob", "cold")
    table.tap("dan", "cold", at="engine-2")
    table.do("change_crew", crew="engine-1", people=["ann"])
    table.do("assign_crew", crew="engine-1", duty="rit")
    table.move("ann", "cold", unit="engine-2")
    assert table.crews() == {"Engine 1": ["ann", "bob"], "Engine 2": ["dan"]}


def test_undoing_a_move_to_another_rig_puts_them_back_in_their_crew(table):
    table.tap("ann bob", "cold")
    table.tap("dan", "cold", at="engine-2")
    table.do("assign_crew", crew="engine-1", duty="rit")
    table.undo(*table.move("ann", "cold", unit="engine-2"))
    assert table.crews() == {"Engine 1": ["ann", "bob"], "Engine 2": ["dan"]}


@pytest.mark.parametrize("put_back", [False, True])
def test_a_hot_tap_that_the_settling_officer_had_not_heard_of_keeps_her_in_her_crew(table, put_back):
    table.tap("ann bob", "cold")
    table.tap("dan", "cold", at="engine-2")
    table.do("assign_crew", crew="engine-1", duty="staging")
    table.cut_off("engine-1")
    table.tap("ann bob", "hot")
    table.wait(20)
    table.move("ann", "cold", unit="engine-2")
    assert table.crews()["Engine 2"] == ["ann", "dan"]
    table.heal()
    if put_back:
        table.move("ann", "hot", unit="engine-1")
    table.do("log_entry", crew="engine-1", place="Floor 1")
    assert table.crews() == {"Engine 1": ["ann", "bob"], "Engine 2": ["dan"]}
    assert table.where() == {"ann": "inside", "bob": "inside", "dan": "cold"}


def test_a_settled_rider_joins_the_next_crew_that_an_officer_puts_her_in(table):
    table.tap("ann bob", "cold")
    table.tap("dan", "cold", at="engine-2")
    table.do("assign_crew", crew="engine-1", duty="rit")
    table.move("ann", "cold", unit="engine-2")
    table.tap("ann", "hot", at="engine-2")
    assert table.crews() == {"Engine 1": ["bob"], "Engine 2": ["ann", "dan"]}
    table.do("change_crew", crew="engine-1", people=["ann"])
    assert table.crews() == {"Engine 1": ["ann", "bob"], "Engine 2": ["dan"]}


@pytest.mark.parametrize("comes_out_at", [None, "engine-1", "engine-2"])
def test_an_unheard_hot_tap_at_the_rig_that_she_was_settled_onto_leaves_her_in_its_crew(table, comes_out_at):
    table.tap("ann bob", "cold")
    table.tap("dan", "cold", at="engine-2")
    table.do("assign_crew", crew="engine-1", duty="staging")
    table.cut_off("engine-2")
    table.tap("ann dan", "hot", at="engine-2")
    table.move("ann", "cold", unit="engine-2")
    table.heal()
    table.wait(20)
    if comes_out_at:
        table.tap("ann", "cold", at=comes_out_at)
    assert table.crews() == {"Engine 1": ["bob"], "Engine 2": ["ann", "dan"]}
