"""Commands from a screen that is behind: people have moved, or its incident has fallen quiet."""

import pytest

from accountability_node.incident.commands import Changed
from tests.support.fireground import HOUR
from tests.support.tabletop import MINUTE

SEVEN = ["ann", "bob", "cap", "cat", "dan", "eve", "lt"]


def stays(table):
    return {each["id"]: each["stay"] for each in table.board()["people"]}


def changed(table, kind, **fields):
    with pytest.raises(Changed) as refusal:
        table.do(kind, **fields)
    return str(refusal.value).removeprefix("The board has changed: ")


@pytest.mark.parametrize(("count", "more"), [(1, ""), (5, ""), (6, "; and 1 more"), (7, "; and 2 more")])
def test_five_changes_are_named_and_the_rest_counted(table, count, more):
    table.tap(" ".join(SEVEN[:count]), "cold")
    saw = dict(sorted(stays(table).items()))
    table.tap(" ".join(SEVEN[:count]), "hot")
    named = "; ".join(f"{each.title()} Invented is Hot now" for each in SEVEN[: min(count, 5)])
    assert changed(table, "start_roll_call", saw=saw) == f"{named}{more}."


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("log_entry", {"crew": "engine-1"}),
        ("answer_roll_call", {"crew": "engine-1", "count": 1}),
        ("release_unit", {"unit": "engine-1"}),
        ("detach_unit", {"unit": "engine-1"}),
        ("close_incident", {}),
    ],
)
def test_a_command_does_not_touch_someone_whom_the_officer_never_saw(table, kind, fields):
    table.tap("ann", "cold")
    saw = stays(table)
    table.tap("bob", "cold")
    assert changed(table, kind, saw=saw, **fields) == "Bob Invented was not listed."


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("log_entry", {"people": ["ann"]}),
        ("change_shift", {"leaving": ["ann"]}),
        ("change_shift", {"arriving": ["cat"]}),
        ("add_people", {"members": ["cat"]}),
        ("add_people", {"names": ["Vic"]}),
        ("answer_roll_call", {"absent": ["ann"]}),
    ],
)
def test_a_command_that_names_its_people_goes_ahead_whoever_has_joined_the_crew(table, kind, fields):
    table.tap("ann", "cold")
    saw = stays(table)
    table.tap("bob", "cold")
    if kind == "answer_roll_call":
        table.do("start_roll_call")
    entries = table.do(kind, crew="engine-1", saw=saw, **fields)
    assert entries[0] in {line["id"] for line in table.board()["log"]}


@pytest.mark.parametrize("command", [["open_incident"], "open_incident", {"kind": "dance"}, {"kind": []}])
def test_only_an_object_of_a_known_kind_is_a_command(table, command):
    assert table.complaint(command).startswith("A command is a JSON object whose `kind` is one of: ")


# Quiet incidents


def quiet_fire(table, reader="hot"):
    """Engine 1's fire at Elm Street has been quiet for three hours, and Engine 2 is at Oak Street."""
    elm = table.open("Elm Street")
    table.tap("ann", reader)
    table.cut_off("engine-1")
    table.wait(3 * HOUR)
    oak = table.open("Oak Street")
    table.tap("dan", "hot", "engine-2")
    return elm, oak


def with_a_mayday(table):
    return [e["id"] for e in table.board()["incidents"] if table.board(incident=e["id"])["maydays"]]


def under_way(table):
    return {each["id"] for each in table.board()["incidents"] if each["under_way"]}


@pytest.mark.parametrize(
    ("reader", "named", "kept"), [("hot", "ann", True), ("cold", "ann", False), ("hot", "dan", False)]
)
def test_a_mayday_on_a_quiet_board_stays_only_for_someone_who_is_hot_there(table, reader, named, kept):
    elm, oak = quiet_fire(table, reader)
    table.do("declare_mayday", incident=elm, people=[named])
    assert with_a_mayday(table) == [elm if kept else oak]


@pytest.mark.parametrize(("seconds", "kept"), [(HOUR - 1, True), (HOUR + 1, False)])
def test_an_evacuation_stays_on_a_quiet_board_for_an_hour_after_someone_went_missing(table, seconds, kept):
    elm, oak = quiet_fire(table)
    table.do("report_missing", incident=elm, people=["ann"])
    table.do("end_roll_call", incident=elm, cancel=True, reason="everyone else has gone home")
    table.leap(seconds / 2)
    table.do("set_strategy", incident=oak, strategy="offensive")
    table.leap(seconds / 2)
    table.do("order_evacuation", incident=elm)
    assert [table.board(incident=each)["evacuation"] for each in (elm, oak)] == [kept, not kept]


def test_a_roll_call_does_not_revive_a_quiet_incident_while_the_post_works_a_live_one(table):
    elm, oak = quiet_fire(table)
    table.cut_off("engine-2")
    table.wait(MINUTE)
    table.do("start_roll_call", incident=elm)
    assert under_way(table) == {oak}


def test_a_mayday_that_stays_on_a_quiet_incident_revives_it(table):
    elm, oak = quiet_fire(table)
    table.do("declare_mayday", incident=elm, people=["ann"])
    assert under_way(table) == {elm, oak}


@pytest.mark.parametrize(("zone", "revived"), [("hot", True), ("cold", False)])
def test_with_no_live_incident_a_hot_move_revives_a_quiet_one_and_a_cold_move_does_not(table, zone, revived):
    table.tap("ann", "hot")
    table.wait(3 * HOUR)
    table.move("ann", zone)
    assert bool(under_way(table)) is revived


def test_of_two_quiet_incidents_a_command_that_names_neither_is_for_the_later(table):
    table.open("Elm Street")
    table.wait(2 * HOUR)
    oak = table.open("Oak Street")
    table.wait(2 * HOUR)
    table.do("set_strategy", strategy="defensive")
    assert table.board(incident=oak)["incident"]["strategy"] == "defensive"


def test_a_first_command_on_another_day_opens_a_new_incident(table):
    elm = table.open("Elm Street")
    table.wait(7 * HOUR)
    table.do("declare_working_fire")
    assert [table.board(incident=each)["incident"]["working_fire"] for each in (elm, None)] == [False, True]


def test_a_mayday_that_names_neither_of_two_fires_goes_to_the_one_that_the_board_shows(table):
    elm = table.open("Elm Street")
    table.tap("ann", "hot")
    table.leap(MINUTE)
    table.open("Oak Street")
    assert table.board()["incident"]["id"] == elm
    table.do("declare_mayday")
    assert with_a_mayday(table) == [elm]
