import pytest

from accountability_node.incident import events as h
from tests.support.fireground import STRANGE_TAG, TAGS
from tests.support.tabletop import MINUTE, pick


def lines(table, word, **whose):
    return [line for line in table.log(**whose) if word in line]


def incidents(table, **whose):
    return [each["name"] for each in table.board(**whose)["incidents"]]


def test_the_post_that_began_a_roll_call_logs_its_silent_people_once(table):
    table.tap("ann bob", "hot")
    table.do("start_roll_call")
    table.node("command-2")
    table.cut_off("command-2")
    table.do("answer_roll_call", people=["bob"])
    table.wait(200)
    table.wait()
    table.heal()
    assert lines(table, "MISSING") == ["MISSING: Ann Invented (no answer in time, presumed missing)"]
    assert table.missing(on="command-2") == {"ann"}


def test_a_command_at_any_post_first_puts_the_silent_on_record(table):
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.leap(200)
    table.do("end_roll_call", on="command-2", cancel=True, reason="radio traffic")
    assert table.missing() == {"ann"}


def test_the_log_says_once_when_a_rig_falls_silent_and_when_it_is_heard_again(table):
    table.arrive("engine-1", "engine-2")
    table.wait(10)
    for _ in ("first", "again"):
        table.cut_off("engine-1")
        table.wait(12.25)
        silent = table.board()["log"][0]
        table.wait()
        table.heal()
        table.wait()
        table.wait()
    assert table.log()[:5] == ["Engine 1 is heard again", "Engine 1 fell silent"] * 2 + [
        "Engine 2 is on scene"
    ]
    assert 12.1 < table.node().store.ledger.events[silent["id"]].body.ago < 12.4


def test_two_rigs_that_arrive_four_minutes_apart_with_no_post_end_up_on_one_incident(table):
    table.has_post = False
    table.cut_off("engine-1")
    table.tap("ann", "hot")
    table.wait(4 * MINUTE)
    table.tap("dan", "hot", "engine-2")
    table.heal()
    table.wait()
    assert len(incidents(table, on="engine-1")) == 1
    assert table.where(on="engine-1") == table.where(on="engine-2") == {"ann": "hot", "dan": "hot"}


def test_a_rig_that_began_work_out_of_range_is_merged_into_the_officers_incident(table):
    elm = table.open("Elm Street")
    table.cut_off("engine-1")
    table.tap("cap ann bob", "hot")
    table.heal()
    table.wait()
    assert [each["id"] for each in table.board()["incidents"]] == [elm]
    assert lines(table, "Merged") == ["Merged with an incident that was opened apart, by Engine 1"]


def test_two_incidents_that_officers_named_are_merged_only_by_command(table):
    table.cut_off("command-2")
    table.do("describe_incident", name="Elm Street")
    table.do("describe_incident", on="command-2", name="Oak Street")
    table.heal()
    table.wait()
    assert sorted(incidents(table)) == ["Elm Street", "Oak Street"]


def test_an_incident_opened_beside_another_stays_apart_even_unnamed(table):
    table.tap("ann", "cold")
    table.do("open_incident")
    table.wait()
    assert len(incidents(table)) == 2


def test_a_small_call_that_everyone_left_does_not_become_part_of_the_next(table):
    for _ in ("in", "out"):
        table.tap("ann", "cold")
        table.wait(10)
    first = table.board()["incident"]["id"]
    table.wait(58 * MINUTE)
    assert table.board()["incident"]["id"] == first
    table.wait(2 * MINUTE)
    table.tap("bob", "cold")
    assert table.board("engine-1")["incident"]["id"] != first


def test_an_incident_that_goes_quiet_loses_nobody(table):
    table.tap("ann", "hot")
    incident = table.board()["incident"]["id"]
    table.wait(120 * MINUTE)
    assert table.where(incident=incident) == {"ann": "hot"}


def test_the_post_names_a_tag_that_the_rigs_roster_lacks(table):
    table.add("engine-1", roster=None)
    table.tap("ann", "hot")
    table.tap(STRANGE_TAG, "hot")
    table.wait()
    assert table.where() == {"ann": "hot", f"tag:{STRANGE_TAG}": "hot"}
    assert table.log()[0] == f"Tag {TAGS['ann']} is Ann Invented"


def test_a_rig_names_its_own_members_at_another_departments_rig_but_leaves_its_neighbours_alone(table):
    table.has_post = False
    table.node("engine-1")
    table.add("engine-2", roster=None)
    table.add("essex:tower-4", roster=None)
    table.tap("ann", "hot", "engine-2")
    table.tap("bob", "hot", "essex:tower-4")
    table.wait()
    assert set(table.where(on="engine-1")) == {f"tag:{TAGS['ann']}", "bob"}


def test_a_rig_names_a_tag_on_itself_once_its_roster_knows_it(table):
    table.has_post = False
    table.tap(STRANGE_TAG, "hot")
    table.node("engine-1").enrol("ann", STRANGE_TAG, labelled=False)
    table.wait()
    assert table.where(on="engine-1") == {"ann": "hot"}


def test_a_rig_released_unaware_that_its_people_went_to_work_comes_back(table):
    table.add("engine-1", name="Big Red")
    table.open("Elm Street")
    table.arrive("engine-1")
    table.cut_off("engine-1")
    table.tap("ann", "hot")
    table.do("release_unit", unit="engine-1")
    table.heal()
    assert table.on_scene() == []
    table.wait()
    table.wait()
    assert (table.on_scene(), table.where()) == (["engine-1"], {"ann": "hot"})
    assert lines(table, "is on scene") == ["Big Red is on scene"] * 2


def release_unaware_of_a_cold_tap(table):
    table.open("Elm Street")
    table.arrive("engine-1")
    table.cut_off("engine-1")
    table.tap("ann", "cold")
    table.do("release_unit", unit="engine-1")
    table.heal()
    table.wait()


def test_a_cold_tap_brings_a_released_rig_back_where_members_tag_in_on_arrival(table):
    release_unaware_of_a_cold_tap(table)
    assert table.on_scene() == ["engine-1"]


def test_a_cold_tap_leaves_a_released_rig_released_where_members_tag_aboard(table):
    table.follow("essex")
    release_unaware_of_a_cold_tap(table)
    assert table.on_scene() == []


def test_an_officer_who_puts_someone_on_a_rig_in_quarters_does_not_turn_it_out(table):
    table.node("engine-1")
    table.open("Elm Street")
    table.move("ann", "cold", unit="engine-1")
    table.wait()
    assert table.on_scene() == []


def test_a_waiting_rig_joins_once_its_two_incidents_are_merged(table):
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.arrive("engine-1")
    table.do("merge_incidents", incident=elm, other=oak)
    table.wait()
    assert table.on_scene() == ["engine-1"]


def test_a_waiting_rig_does_not_assume_that_the_incident_left_open_is_its_own(table):
    elm, _ = table.open("Elm Street"), table.open("Oak Street")
    table.arrive("engine-1")
    table.do("close_incident", incident=elm)
    table.wait()
    assert (table.on_scene(), table.unit("engine-1")["unassigned"]) == ([], True)


def test_an_entry_board_released_unaware_comes_back_as_an_entry_board(table):
    table.mute("front-door")
    table.arrive("front-door")
    table.cut_off("front-door")
    table.tap("ann", "hot", "front-door")
    table.do("release_unit", unit="front-door")
    table.heal()
    table.wait()
    assert pick(table.unit("front-door"), "role on_scene") == ("entry", True)


def test_a_rig_that_the_post_has_never_heard_is_silent_from_now(table):
    table.mute("engine-1")
    table.arrive("engine-1")
    table.wait(10)
    (silent,) = table.node().store.ledger.every(h.UnitSilent)
    assert silent.body.ago == 0


def test_the_post_names_a_tag_that_boarded_in_quarters(table):
    table.follow("essex")
    table.add("engine-1", roster=None)
    table.tap("ann", "cold")
    table.wait()
    assert [rider.name for rider in table.node("engine-1").rig_view().people] == ["Ann Invented"]


def old_rig_notes_a_tap(table, reader="hot"):
    """As release 1.0 does for someone whom it believes to be inside."""
    incident = table.board()["incident"]["id"]
    seen = h.Seen(incident=incident, person="ann", reader=reader, during="0" * 16 + "-1", elsewhere=True)
    table.node("engine-1").store.record([seen])
    table.share()


@pytest.mark.parametrize("reader", ["hot", "cold"])
def test_a_hot_tap_that_an_old_rig_only_noted_makes_its_person_hot(table, reader):
    table.tap("ann", "cold")
    table.wait(10)
    old_rig_notes_a_tap(table, reader)
    table.wait()
    assert table.where() == {"ann": reader}
    assert pick(table.person("ann"), "unit conflict") == ("engine-1", False)
    placed = table.node().store.ledger.every(h.Placed)
    assert [each.body.incident for each in placed] == [table.board()["incident"]["id"]] * (reader == "hot")


def test_a_hot_tap_that_an_old_rig_noted_changes_nothing_for_someone_inside(table):
    table.tap("ann", "hot")
    table.do("log_entry", people=["ann"])
    table.wait(10)
    old_rig_notes_a_tap(table)
    table.wait()
    assert table.where() == {"ann": "inside"}


def test_a_hot_tap_that_an_old_rig_noted_yields_to_a_move_made_since(table):
    table.tap("ann", "hot")
    table.wait(10)
    old_rig_notes_a_tap(table)
    table.move("ann", "cold")
    table.wait()
    assert table.where() == {"ann": "cold"}


@pytest.mark.parametrize(("seconds", "zone"), [(60 * MINUTE, "hot"), (60 * MINUTE + 1, "cold")])
def test_a_hot_tap_that_an_old_rig_noted_counts_for_an_hour(table, seconds, zone):
    table.tap("ann", "cold")
    table.wait(10)
    old_rig_notes_a_tap(table)
    table.wait(seconds)
    assert table.where() == {"ann": zone}
