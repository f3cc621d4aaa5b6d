import json
import shutil

import pytest
from accountability_node.incident.event import decode, with_hash

from accountability_node.incident import events as h
from tests.support.fireground import DAY, HOUR
from tests.support.tabletop import MINUTE, pick

FAULTS = [
    ({"cold": "down"}, "reader_down", "The Cold reader of Engine 1 is down, and takes no taps"),
    ({"hot": "down"}, "reader_down", "The Hot reader of Engine 1 is down, and takes no taps"),
    ({"display": "down"}, "display_down", "The screen of Engine 1 is down; taps still count"),
    ({"buzzer": "down"}, "cannot_sound", "Engine 1 cannot sound an evacuation or a mayday: call it by radio"),
    (
        {"lights": "down", "buttons": "down"},
        "pins_down",
        "The lights and buttons of Engine 1 are down; taps still count. `tagboard doctor` there says why",
    ),
    (
        {"binding": True, "cold": "down", "hot": "down"},
        "reader_down",
        "Engine 1 takes no taps until its readers are bound: hold one tag to Cold, then to Hot",
    ),
    (
        {"resting": ("hot",)},
        "tag_resting",
        "A tag is lying on the Hot reader of Engine 1, and may block others",
    ),
]


def shown(table):
    return [pick(alert, "kind text unit") for alert in table.board()["alerts"]]


def unseen(table, kind):
    return [alert["unit"] for alert in table.alerts(kind) if not alert["acknowledged"]]


@pytest.mark.parametrize(("fault", "kind", "text"), FAULTS)
def test_a_rigs_fault_is_shown_and_silencing_it_hides_no_other_rigs(table, fault, kind, text):
    table.node("engine-1").report_health(**fault)
    table.beat()
    assert shown(table) == [(kind, text, "engine-1")]
    table.silence(kind)
    table.node("engine-2").report_health(**fault)
    table.wait()
    assert unseen(table, kind) == ["engine-2"]


@pytest.mark.parametrize(("buzzer", "mute"), [("ok", False), (None, False), ("down", True), ("absent", True)])
def test_an_evacuation_says_which_rig_cannot_sound_it(table, buzzer, mute):
    table.node("engine-1").report_health(buzzer=buzzer)
    table.tap("ann", "hot")
    table.do("order_evacuation")
    table.beat()
    rigs = table.board()["evacuation_detail"]["rigs"]
    assert [rig["id"] for rig in rigs if rig["cannot_sound"]] == ["engine-1"] * mute
    assert bool(table.alerts("cannot_sound")) == (buzzer == "down")


def test_a_failing_disk_sends_the_officer_to_the_physical_tags(table):
    table.node("engine-1").store.failing = True
    table.beat()
    text = "Engine 1 cannot store anything: its disk is full or failing. Use the physical tags."
    assert shown(table) == [("storage", text, "engine-1")]
    table.silence("storage")
    table.node("engine-2").store.failing = True
    table.beat()
    assert unseen(table, "storage") == ["engine-2"]


def test_a_silent_rig_matters_only_on_scene_and_each_outage_is_new(table):
    table.arrive("engine-1")
    table.node("engine-2").report_health(cold="down")
    for _ in ("first", "again"):
        table.cut_off("engine-1", "engine-2")
        table.wait(10)
        text = "Engine 1 is silent. Its people are shown as last known: check its tags."
        assert shown(table) == [("unit_silent", text, "engine-1")]
        assert unseen(table, "unit_silent") == ["engine-1"]
        table.silence("unit_silent")
        table.heal()
        table.wait()


def test_two_nodes_of_one_name_are_reported(table):
    table.node("engine-1")
    table.add("twin", node="engine-1")
    table.wait(3)
    text = "Two nodes are called engine-1. Give one of them another name."
    assert shown(table) == [("duplicate_node", text, "engine-1")]


def test_a_damaged_journal_is_reported_for_an_hour(table):
    (table.folder / "engine-1").mkdir()
    (table.folder / "engine-1" / "journal.db").write_bytes(b"not a database" * 100)
    table.node("engine-1")
    table.leap(60 * MINUTE - 1)
    text = "The journal of engine-1 was damaged and is being refilled. Check its tags."
    assert shown(table) == [("damaged_journal", text, "engine-1")]
    table.leap(1)
    assert shown(table) == []


def test_a_copied_card_is_reported_for_an_hour(table):
    table.node("engine-1")
    shutil.copytree(table.folder / "engine-1", table.folder / "engine-2")
    table.node("engine-2")
    table.share()
    table.leap(60 * MINUTE - 1)
    text = "engine-1 shares a copied card with another node. The taps of both are kept."
    assert shown(table) == [("cloned_card", text, "engine-1")]
    table.leap(1)
    assert shown(table) == []


def test_events_of_a_newer_tagboard_ask_for_an_upgrade(table):
    (event,) = table.node().command({"kind": "open_incident"})
    newer = json.loads(event.line) | {
        "kind": "drone_launched",
        "id": f"{'f' * 16}-1",
        "seq": 1,
        "stream": "f" * 16,
    }
    del newer["hash"]
    table.node().store.absorb([decode(with_hash(newer))])
    text = "1 events are kept but cannot be shown. Upgrade Tagboard on this node."
    assert shown(table) == [("unreadable_events", text, None)]


def test_bad_messages_are_counted_and_their_chief_sender_is_named(table):
    table.node().bad_messages.update({"engine-1": 5, "tower-4": 2})
    assert shown(table) == [("bad_messages", "7 bad messages were set aside, most from engine-1", None)]


def test_a_department_spelt_in_another_case_is_told_the_right_spelling(table):
    table.node().bad_messages.update({"Madison:engine-1": 5})
    assert table.texts("bad_messages") == [
        "5 bad messages were set aside, most from Madison:engine-1. "
        "Its taps are not shown until its `department` is spelt madison"
    ]


def fall_silent(table, rig):
    table.arrive(rig)
    table.cut_off(rig)


def share_a_name(table, rig):
    table.node(rig)
    table.add(f"{rig}-twin", node=rig)


def damage_the_journal(table, rig):
    (table.folder / rig).mkdir()
    (table.folder / rig / "journal.db").write_bytes(b"not a database" * 100)
    table.node(rig)


def copy_the_card(table, rig):
    table.node(rig)
    shutil.copytree(table.folder / rig, table.folder / f"{rig}-copy")
    table.node(f"{rig}-copy")


@pytest.mark.parametrize(
    ("kind", "befall"),
    [
        ("unit_silent", fall_silent),
        ("duplicate_node", share_a_name),
        ("damaged_journal", damage_the_journal),
        ("cloned_card", copy_the_card),
    ],
)
def test_silencing_one_rigs_trouble_does_not_hide_the_same_at_another(table, kind, befall):
    for rig in ("engine-1", "engine-2"):
        befall(table, rig)
        table.wait(10)
        assert unseen(table, kind) == [rig]
        table.silence(kind)


def meet_the_post(table, rig, ahead=0):
    store, post = table.node(rig).store, table.node().store
    table.leap(1)
    store.clock.utc = lambda: table.now + ahead
    anchor = h.Anchored(
        ref=post.boot, ref_mono=post.clock.mono(), ref_utc=table.now, ref_trusted=True, ref_post=True, delta=0
    )
    store.record([h.ClockStepped(), anchor])
    table.share()


def disagreement(told):
    return f"Clocks disagree with the board's: {told}. No timer depends on them. Check the time of day."


@pytest.mark.parametrize(
    ("ahead", "told"),
    [
        (-3 * MINUTE, "3 minutes behind"),
        (119 * MINUTE, "119 minutes ahead"),
        (2 * HOUR, "2 hours ahead"),
        (47.5 * HOUR + 1, "48 hours ahead"),
        (-2 * DAY, "2 days behind"),
        (730 * DAY, "730 days ahead"),
        (730.5 * DAY, "2 years ahead"),
    ],
)
def test_a_wrong_clock_is_told_in_the_largest_unit_of_which_there_are_two(table, ahead, told):
    meet_the_post(table, "engine-2")
    meet_the_post(table, "engine-1", ahead)
    assert table.texts("clocks_disagree") == [disagreement(f"Engine 1 is {told}")]


def test_three_wrong_clocks_are_named_and_one_more_is_news_again(table):
    meet_the_post(table, "tower-9")
    for number in (1, 2, 3, 4):
        table.silence("clocks_disagree")
        meet_the_post(table, f"engine-{number}", 10 * number * MINUTE)
    told = "Engine 1 is 10 minutes ahead; Engine 2 is 20 minutes ahead; Engine 3 is 30 minutes ahead"
    assert pick(table.alert("clocks_disagree"), "text acknowledged") == (disagreement(told), False)
