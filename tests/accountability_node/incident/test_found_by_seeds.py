"""Faults that the seeded simulation found, each cut down to its story."""

import pytest

from accountability_node.incident.events import (
    Carried,
    CrewAssigned,
    EvacuationOrdered,
    HazardReported,
    ReportedMissing,
    TagIn,
)
from accountability_node.incident.rules.turnouts import reattached
from tests.support.fireground import HOUR, MINUTE


def hand_over(fire, source, target):
    """Events arrive without the heartbeats that would put a clock right."""
    fire.node(target).store.absorb(fire.node(source).store.journal.live_events())


def test_an_order_that_a_post_calls_out_sounds_on_a_rig_whose_clock_is_a_week_fast(fire):
    fire.kill("engine-2")
    fire.tap("ann", "hot")
    fire.do("order_evacuation")
    fire.cut_off("engine-2", sends=False)
    fire.reboot("engine-2", "next_week")
    hand_over(fire, "command", "engine-2")
    fire.run(3)
    assert fire.board("engine-2")["clock"] == "guess"
    assert "engine-2" in fire.sounding()


def test_a_rig_whose_clock_is_a_week_fast_sounds_its_own_incident_s_order(fire):
    fire.add("engine-3", clock="next_week").arrive()
    fire.cut_off("engine-3")
    hand_over(fire, "engine-3", "command")
    fire.node().command({"kind": "order_evacuation", "incident": fire.incident("engine-3")})
    hand_over(fire, "command", "engine-3")
    assert "engine-3" in fire.sounding()


def test_a_tap_by_a_clock_that_is_a_week_fast_stops_no_evacuation_and_leaves_nobody_over(fire):
    fire.tap("ann", "hot")
    fire.do("order_evacuation")
    fire.kill("command")
    fire.add("engine-3", clock="next_week")
    fire.cut_off("engine-3")
    hand_over(fire, "engine-1", "engine-3")
    fire.node("engine-3").store.record(
        [TagIn(incident=fire.incident("engine-1"), person="dan", zone="cold", reader="cold")]
    )
    hand_over(fire, "engine-3", "engine-1")
    assert "engine-1" in fire.sounding()
    assert not fire.person("ann", on="engine-1")["left_over"]


def test_an_order_does_not_spare_a_rig_whose_new_turnout_the_post_had_not_heard_of(fire):
    fire.tap("dan", "hot", "engine-2")
    fire.do("describe_incident", name="Theirs")
    fire.do("declare_working_fire")
    fire.cut_off("engine-2")
    fire.reboot("engine-2", "1970", off_for=5)
    fire.tap("eve", "hot", "engine-2")
    ours = fire.open("Ours")
    for hazard in ("collapse", "flashover", "explosion") * 3:
        fire.do("report_hazard", hazard=hazard, incident=ours)
    fire.do("order_evacuation", incident=ours)
    assert fire.node().store.ledger.every(EvacuationOrdered)[-1].body.spares == ("engine-2",)
    fire.heal()
    assert "engine-2" in fire.sounding()


def test_a_tap_at_an_apparatus_does_not_bring_out_someone_who_is_inside_on_no_incident(fire):
    fire.tap("bob", "cold")
    fire.do("declare_working_fire")
    fire.open("Another")
    fire.add("door", "entry")
    fire.run(4)
    fire.cut_off("door")
    fire.tap("ann", "hot", "door")
    fire.tap("ann", "cold")
    fire.heal()
    assert (fire.where()["ann"], fire.person("ann")["unassigned"]) == ("inside", True)
    fire.tap("ann", "hot")
    assert fire.where()["ann"] == "inside"


def test_an_order_stands_when_a_rig_that_restarted_with_no_clock_comes_back_to_its_fire(fireground):
    fire = fireground(rigs=(), post=False)
    fire.add("engine-1", clock="1970")
    fire.tap("ann", "cold")
    fire.reboot("engine-1", "1970", off_for=30)
    fire.add("command", "post")
    fire.run(6)
    incident = fire.board()["incidents"][0]["id"]
    fire.do("order_evacuation", incident=incident)
    fire.tap("bob", "hot")
    fire.run(4)
    assert fire.sounding() == {"engine-1"}


def test_a_tap_at_the_next_call_does_not_answer_a_roll_call_that_had_timed_out(fire):
    fire.tap("ann", "hot")
    fire.do("start_roll_call")
    first = fire.incident()
    fire.kill("command")
    fire.leap(2 * HOUR)
    fire.tap("ann", "cold")
    assert [panel["people"] for panel in fire.board("engine-1", first)["maydays"]] == [["ann"]]


def test_someone_who_is_cold_here_and_inside_by_another_account_goes_missing_by_silence(fire):
    fire.add("door", "entry")
    fire.cut_off("door")
    fire.tap("ann", "hot", "door")
    fire.do("describe_incident", on="door", name="Theirs")
    fire.tap("ann", "cold")
    fire.do("describe_incident", name="Ours")
    ours = fire.incident()
    fire.heal()
    fire.do("order_evacuation", incident=ours)
    fire.leap(6 * MINUTE)
    assert [panel["people"] for panel in fire.board(incident=ours)["maydays"]] == [["ann"]]


def test_a_hot_tap_by_a_clock_that_is_a_week_fast_buys_no_time_to_answer(fire):
    fire.add("engine-3", clock="next_week")
    fire.cut_off("engine-3")
    fire.tap("ann", "hot", "engine-3")
    hand_over(fire, "engine-3", "command")
    fire.node().command({"kind": "start_roll_call", "incident": fire.incident("engine-3")})
    fire.time += 4 * MINUTE
    assert fire.missing() == {"ann"}


def test_an_officer_s_entry_keeps_someone_on_the_fire_when_their_waiting_rig_gets_another(fire):
    fire.tap("ann", "cold")
    fire.do("describe_incident", name="Ours")
    ours, theirs = fire.incident(), fire.open("Theirs")
    assert fire.tap("ann", "hot", "engine-2").result == "hot"
    assert fire.node().store.ledger.waits("engine-2")
    fire.do("log_entry", people=["ann"], incident=ours)
    fire.do("take_unit", unit="engine-2", incident=theirs)
    assert fire.where(incident=ours)["ann"] == "inside"


def test_an_officer_s_move_within_the_fire_excuses_nobody_from_its_roll_call(fire):
    fire.tap("dan", "hot", "engine-2")
    fire.tap("ann", "cold")
    fire.do("start_roll_call")
    fire.do("log_entry", people=["dan"])
    ours = fire.incident()
    ledger = fire.node().store.ledger
    fire.node("engine-2").store.record([reattached(ledger, ledger.turnout("engine-2"), "elsewhere")])
    fire.run(1)
    assert "dan" in fire.board(incident=ours)["roll_call"]["unaccounted"]


def test_someone_missing_has_a_row_though_a_closing_elsewhere_ended_their_stay(fire):
    fire.tap("ann", "hot")
    first, second = fire.incident(), fire.open("Second")
    fire.cut_off("engine-1")
    fire.tap("ann", "cold")
    fire.node().store.record([ReportedMissing(incident=second, source="radio", people=("ann",))])
    fire.do("close_incident", incident=first, override=True, reason="drill")
    closing = [each for each in fire.stored() if each.kind != "placed"]
    fire.node("engine-1").store.absorb(closing)
    rows = fire.board("engine-1", second)["people"]
    assert [(row["id"], row["missing"]) for row in rows] == [("ann", True)]


def test_a_hot_tap_that_a_closing_missed_stands_on_a_rig_that_still_holds_half_of_that_call(fire):
    fire.tap("ann", "hot")
    fire.do("log_entry", people=["ann"])
    fire.cut_off("engine-1")
    fire.run(6)
    assert fire.tap("ann", "hot").result == "elsewhere"
    fire.do("close_incident", override=True, reason="drill")
    closing = next(each for each in fire.stored() if each.kind == "incident_closed")
    fire.node("engine-1").store.record([Carried(lines=(closing.line,))])
    assert fire.where("engine-1") == {"ann": "hot"}


def test_a_presumed_time_inside_is_approximate_if_the_hot_tap_s_clock_is(fire):
    fire.add("engine-3", clock="last_week")
    fire.cut_off("engine-3")
    fire.tap("ann", "hot", "engine-3")
    hand_over(fire, "engine-3", "command")
    order = CrewAssigned(incident=fire.incident("engine-3"), crew="engine-3", task="Search", people=("ann",))
    fire.node().store.record([order])
    row = fire.board(incident=order.incident)["people"][0]
    assert (row["presumed_inside"], row["approximate"]) == (True, True)


def test_someone_sent_in_is_presumed_inside_on_a_node_that_lacks_their_arrival(fire):
    fire.cut_off("engine-2")
    fire.do("declare_working_fire")
    fire.do("form_crew", people=["ann"], name="Search")
    sent = fire.node().command({"kind": "assign_crew", "crew": fire.crew_id("Search"), "task": "Search"})
    fire.node("engine-2").store.absorb(sent)
    assert fire.person("ann", on="engine-2")["presumed_inside"]


def test_a_clock_that_is_a_week_slow_does_not_let_a_cold_tap_end_a_stay_inside(fire):
    fire.add("door", "entry", clock="last_week")
    fire.cut_off("door")
    fire.tap("ann", "hot", "door")
    hand_over(fire, "door", "command")
    fire.node().store.record([HazardReported(incident=fire.incident("door"), by="Chief", hazard="collapse")])
    fire.run(0.2)
    hand_over(fire, "command", "engine-1")
    assert fire.tap("ann", "cold", then=0).result == "elsewhere"


def test_a_tap_that_ends_two_calls_stays_does_not_answer_a_roll_call_that_had_timed_out(fire):
    fire.tap("ann", "hot")
    fire.do("start_roll_call")
    first = fire.incident()
    fire.kill("command")
    fire.leap(3 * HOUR)
    fire.tap("ann", "hot")
    fire.tap("ann", "cold")
    assert [panel["people"] for panel in fire.board("engine-1", first)["maydays"]] == [["ann"]]


def test_a_node_that_lacks_the_start_of_a_stay_does_not_restart_its_clock_at_each_tap(fire):
    fire.cut_off("engine-1")
    for _ in range(3):
        fire.tap("ann", "hot")
        fire.leap(5 * MINUTE)
    held = [each for each in fire.stored("engine-1") if each.kind != "tag_in"]
    fire.node().store.absorb(held)
    assert fire.board()["now"] - fire.person("ann")["hot_since"] == pytest.approx(10 * MINUTE, abs=5)


def test_one_rig_s_restart_with_no_clock_does_not_keep_an_order_from_a_rig_on_no_incident(fire):
    fire.tap("ann", "hot")
    fire.do("order_evacuation")
    fire.cut_off("engine-1")
    fire.reboot("engine-1", "stopped")
    fire.node("engine-1").store.record(
        [TagIn(incident=fire.incident(), person="dan", zone="cold", reader="cold")]
    )
    hand_over(fire, "engine-1", "command")
    fire.run(3)
    assert "engine-2" in fire.sounding()
    assert not fire.person("ann")["left_over"]


def test_closing_one_half_of_an_undone_merge_keeps_the_other_half_s_people(fire):
    fire.tap("ann", "hot")
    kept = fire.incident()
    fire.cut_off("engine-2")
    fire.do("describe_incident", name="Ours")
    fire.add("door", "entry")
    fire.cut_off("door")
    fire.tap("dan", "cold", "door")
    absorbed = fire.incident("door")
    fire.heal()
    fire.cut_off("door")
    fire.do("undo", events=[fire.board()["incident"]["merges"][0]["event"]], reason="Two calls")
    fire.tap("dan", "hot", "door")
    fire.heal()
    fire.leap(2 * HOUR)
    fire.do("close_incident", incident=kept, override=True, reason="Over")
    fire.run(15)
    assert any(each.kind == "archived" for each in fire.stored())
    assert (fire.incident(), fire.where()) == (absorbed, {"dan": "inside"})


def test_going_in_again_at_once_counts_though_an_officer_has_just_tagged_them_out(fire):
    fire.add("door", "entry")
    fire.run(4)
    fire.tap("ann", "hot", "door")
    fire.do("move_people", people=["ann"], zone="off", reason="Went home")
    assert fire.tap("ann", "hot", "door").result == "inside"


def test_someone_inside_at_a_waiting_entry_board_is_not_shown_by_their_hot_tap_at_another_rig(fire):
    fire.cut_off("engine-1")
    fire.tap("ann", "hot")
    ours = fire.open("Ours")
    fire.open("Next door")
    fire.add("door", "entry")
    fire.run(4)
    fire.tap("ann", "hot", "door")
    fire.heal()
    assert fire.where(incident=ours) == {"ann": "inside"}
