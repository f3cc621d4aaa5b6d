"""What silencing an alert covers, and what it does not."""

import pytest

from accountability_node.incident import events as h
from tests.support.fireground import STRANGE_TAG
from tests.support.tabletop import MINUTE

BAR = {"litres": 6, "full": 300, "whistle": 55}


def acknowledged(table, kind):
    return sorted(alert["acknowledged"] for alert in table.alerts(kind))


def test_an_acknowledgement_by_release_1_0_covers_its_own_alert_and_no_other(table):
    incident = table.open("Elm Street")
    table.tap(f"{STRANGE_TAG} 04CCCCCCCCCC02", "cold")
    first = table.alerts("unidentified")[0]["id"]
    table.node().store.record([h.AlertAcknowledged(incident=incident, alert=first)])
    assert [alert["id"] for alert in table.alerts("unidentified") if alert["acknowledged"]] == [first]


def test_the_lapse_of_an_acknowledgement_is_filed_with_its_incident(table):
    incident = table.open("Elm Street")
    table.tap(STRANGE_TAG, "cold")
    table.silence("unidentified")
    table.do("name_tag", tag=STRANGE_TAG, person="ann")
    table.wait(10)
    assert [each.body.incident for each in table.node().store.ledger.every(h.Undone)] == [incident]


@pytest.mark.parametrize("kind", ["air_overdue", "turn_back"])
def test_a_touch_on_a_screen_that_is_behind_silences_nobody_new(table, kind):
    table.follow("madison", air=BAR | {"turn_back_at_half": True})
    table.tap("ann bob", "hot")
    table.do("log_entry", people=["ann"], pressures={"ann": 300})
    table.leap(20 * MINUTE)
    shown = table.alert(kind)["id"]
    table.do("log_entry", people=["bob"], air_min=1)
    table.leap(MINUTE)
    table.do("acknowledge_alert", alert=shown)
    assert table.alert(kind)["sounds"]


@pytest.mark.parametrize(
    ("kind", "people"),
    [
        ("uncertified_inside", "rookie"),
        ("alone", "ann"),
        ("no_two_out", "ann"),
        ("no_rit", "ann"),
        ("no_leader", "ann bob"),
        ("no_assignment", "ann bob"),
        ("crew_split", "ann bob"),
        ("turn_back", "ann"),
        ("low_cylinder", "ann"),
        ("gauge_due", "ann"),
    ],
)
def test_a_touch_meant_for_the_last_entrys_trouble_does_not_silence_this_ones(table, kind, people):
    table.follow("madison", air=BAR | {"turn_back_at_half": True, "read_at": [0.5]})
    people = people.split()
    table.tap(" ".join([*people, "cat"]), "cold")
    entry = {"people": people, "pressures": dict.fromkeys(people, 250)}
    table.do("log_entry", **entry)
    table.leap(15 * MINUTE)
    shown = table.alert(kind)["id"]
    table.do("log_exit", people=people, zone="cold")
    table.do("log_entry", **entry)
    table.leap(15 * MINUTE)
    table.do("acknowledge_alert", alert=shown)
    assert acknowledged(table, kind) == [False]


def test_silencing_one_crews_air_leaves_the_others_sounding(table):
    for person, rig in (("ann", "engine-1"), ("dan", "engine-2")):
        table.tap(person, "hot", rig)
        table.do("log_entry", crew=rig)
    table.leap(20 * MINUTE)
    table.do("acknowledge_alert", alert=table.alerts("air_overdue")[0]["id"])
    assert acknowledged(table, "air_overdue") == [False, True]


def test_silencing_one_of_two_maydays_leaves_the_other_sounding(table):
    for person in ("ann", "dan"):
        table.do("declare_mayday", people=[person])
    table.do("acknowledge_alert", alert=table.alerts("mayday")[0]["id"])
    assert acknowledged(table, "mayday") == [False, True]


def test_a_silenced_missing_alert_stays_silent_when_one_of_them_is_found(table):
    table.tap("ann bob", "hot")
    table.do("report_missing", people=["ann", "bob"])
    table.silence("missing")
    table.do("mark_found", people=["ann"])
    assert acknowledged(table, "missing") == [True]


def test_a_touch_meant_for_someone_since_found_does_not_silence_the_next_to_go_missing(table):
    table.tap("ann bob", "hot")
    table.do("report_missing", people=["ann"])
    shown = table.alert("missing")["id"]
    table.do("mark_found", people=["ann"])
    table.do("report_missing", people=["bob"])
    table.do("acknowledge_alert", alert=shown)
    assert acknowledged(table, "missing") == [False]


def test_an_acknowledged_evacuation_stays_so_whoever_turns_out_to_be_hot(table):
    table.tap("ann", "hot")
    table.do("order_evacuation")
    table.silence("evacuation")
    table.tap("bob", "hot")
    assert acknowledged(table, "evacuation") == [True]


def test_a_touch_meant_for_the_last_evacuation_does_not_acknowledge_the_next(table):
    table.tap("ann", "hot")
    table.do("order_evacuation")
    shown = table.alert("evacuation")["id"]
    table.do("end_evacuation")
    table.do("order_evacuation")
    table.do("acknowledge_alert", alert=shown)
    assert acknowledged(table, "evacuation") == [False]
