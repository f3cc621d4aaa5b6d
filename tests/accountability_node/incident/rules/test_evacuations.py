from dataclasses import replace

import pytest

from accountability_node.incident import events as h
from accountability_node.incident.rules.evacuations import report_evacuation, standing_orders
from tests.support.fireground import Fireground
from tests.support.tabletop import MINUTE


def sounds(table, rig="engine-1"):
    return table.node(rig).rig_view().evacuation is not None


def orders(table):
    return table.node().store.ledger.every(h.EvacuationOrdered)


def test_an_order_that_nobody_ended_stops_when_the_call_is_over_and_reviving_it_sounds_nothing(table):
    table.tap("ann", "cold")
    table.do("order_evacuation")
    table.everyone_answers()
    assert sounds(table)
    table.wait(61 * MINUTE)
    assert not sounds(table)
    table.do("start_roll_call")
    assert not sounds(table)


def test_a_rig_on_no_incident_goes_on_sounding_an_order_that_it_has_received(table):
    table.open("Elm Street")
    table.node("engine-1")
    table.do("order_evacuation")
    table.wait()
    table.wait(10 * MINUTE)
    assert sounds(table)


def come_into_range_after(table, seconds, on="command"):
    table.tap("ann", "cold")
    table.node("engine-2")
    table.cut_off("engine-2")
    table.do("order_evacuation", on=on)
    table.wait(seconds)
    table.heal()


@pytest.mark.parametrize(("seconds", "sounding"), [(5 * MINUTE - 1, True), (5 * MINUTE, False)])
def test_an_order_that_no_heartbeat_calls_out_is_news_for_five_minutes(table, seconds, sounding):
    come_into_range_after(table, seconds)
    assert sounds(table, "engine-2") == sounding


def test_correcting_an_orders_time_does_not_age_it(table):
    table.tap("ann", "cold")
    table.node("engine-2")
    table.leap(10 * MINUTE)
    table.do("order_evacuation")
    table.do("fix_time", event=orders(table)[0].id, at=table.time(MINUTE), reason="given by radio first")
    assert sounds(table, "engine-2")


@pytest.mark.parametrize(
    ("giver", "caller", "sounding"),
    [("engine-1", "command", True), ("engine-1", "engine-1", True), ("command", "engine-1", False)],
)
def test_an_older_order_sounds_if_a_post_or_the_rig_that_gave_it_calls_it_out(table, giver, caller, sounding):
    come_into_range_after(table, 10 * MINUTE, on=giver)
    peer = table.node("engine-2").peers.get(table.node(caller).session)
    peer.beat = replace(peer.beat, first=(orders(table)[0].id,))
    assert sounds(table, "engine-2") == sounding


def test_heartbeats_stop_calling_out_an_order_once_only_a_mayday_keeps_its_call_under_way(table):
    table.tap("ann", "hot")
    table.do("declare_mayday", people=["ann"])
    table.do("order_evacuation")
    assert standing_orders(table.node().outlook()) == list(orders(table))
    table.wait(61 * MINUTE)
    assert standing_orders(table.node().outlook()) == []


def test_a_press_of_on_scene_ends_the_officers_word_that_a_rig_is_elsewhere(table):
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.node("engine-1")
    table.do("take_unit", incident=oak, unit="engine-1")
    table.do("order_evacuation", incident=elm)
    assert not sounds(table)
    table.arrive("engine-1")
    assert sounds(table)


@pytest.mark.parametrize(("buzzer", "remark"), [("ok", ""), ("down", ", and cannot sound it")])
def test_the_log_says_if_a_rig_that_has_the_order_cannot_sound_it(table, buzzer, remark):
    table.tap("ann", "hot")
    table.node("engine-1").report_health(buzzer=buzzer)
    table.do("order_evacuation")
    table.wait()
    assert table.log()[0] == f"Engine 1 received the evacuation{remark}"


def test_by_the_record_alone_an_open_order_is_for_every_rig(table):
    table.tap("ann", "hot")
    table.do("order_evacuation")
    (receipt,) = report_evacuation(table.node().store.ledger, "engine-2")
    assert (receipt.evacuations, receipt.mute) == ((orders(table)[0].body.evacuation,), False)


# A rig of release 1.0


def two_fires(table, turnout=None):
    """Tower 4 is at Oak Street, and names no turnout, as release 1.0 does. Engine 1 waits for a choice."""
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.wait(10)
    table.arrive("engine-1")
    table.node("tower-4").store.record([h.UnitJoined(incident=oak, unit="tower-4", turnout=turnout)])
    table.share()
    return elm, oak


def echoes(table):
    return [(each.body.incident, each.body.evacuation) for each in orders(table) if each.body.echo]


def test_an_order_is_repeated_once_on_the_incident_of_an_old_rig(table):
    elm, oak = two_fires(table)
    table.do("order_evacuation", incident=elm)
    table.wait()
    table.wait()
    assert echoes(table) == [(oak, orders(table)[0].body.evacuation)]


def test_an_order_is_not_repeated_for_a_rig_that_has_turnouts(table):
    elm, _ = two_fires(table, turnout="a" * 16)
    table.do("order_evacuation", incident=elm)
    table.wait()
    assert (echoes(table), sounds(table, "tower-4")) == ([], True)


def test_an_order_is_not_repeated_for_an_old_rig_out_of_earshot(table):
    elm, _ = two_fires(table)
    table.cut_off("tower-4")
    table.wait(10)
    table.do("order_evacuation", incident=elm)
    table.wait()
    assert echoes(table) == []


def test_an_order_is_not_repeated_for_an_old_rig_whose_own_fire_is_being_commanded(table):
    elm, oak = two_fires(table)
    table.do("set_strategy", incident=oak, strategy="offensive")
    table.do("order_evacuation", incident=elm)
    table.wait()
    assert echoes(table) == []


# Where no clock can age an order


@pytest.fixture
def clockless(tmp_path):
    """A rig with no clock battery and no post in range is switched off under an order."""
    fire = Fireground(tmp_path, rigs=(), post=False)
    fire.add("engine-1", clock="1970")
    fire.tap("ann", "cold")
    fire.do("order_evacuation", on="engine-1")
    fire.kill("engine-1")
    yield fire
    fire.close()


def test_a_rig_that_restarts_with_no_clock_sounds_the_order_again(clockless):
    clockless.reboot("engine-1", "1970")
    assert clockless.sounding() == {"engine-1"}


@pytest.mark.parametrize(("name", "sounding"), [("Oak Street", False), ("", True)])
def test_a_rig_that_restarts_at_a_fire_that_an_officer_has_named_drops_the_order(clockless, name, sounding):
    clockless.add("command", "post")
    clockless.do("open_incident", name=name)
    clockless.leap(2 * MINUTE)
    clockless.reboot("engine-1", "1970")
    clockless.run(3)
    assert bool(clockless.sounding()) == sounding
