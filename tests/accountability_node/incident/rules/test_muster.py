"""A board that is kept up tap by tap shows what a board worked out afresh would."""

import pytest

from accountability_node.incident.rules.muster import Group, Notes
from tests.support.tabletop import MINUTE


def test_crews_follow_each_tap_on_a_board_that_is_being_watched(table):
    story = [
        ("ann", "engine-1", {"Engine 1": ["ann"]}),
        ("dan", "engine-2", {"Engine 1": ["ann"], "Engine 2": ["dan"]}),
        ("bob", "engine-1", {"Engine 1": ["ann", "bob"], "Engine 2": ["dan"]}),
        ("bob", "engine-2", {"Engine 1": ["ann"], "Engine 2": ["bob", "dan"]}),
        ("ann", "engine-1", {"Engine 2": ["bob", "dan"]}),
    ]
    for person, rig, crews in story:
        table.leap(MINUTE)
        table.tap(person, "cold", rig)
        assert table.crews() == crews


def test_two_crews_of_one_name_are_told_apart_for_as_long_as_both_are_there(table):
    table.tap("ann bob cat dan", "cold")
    for people in (["ann", "bob"], ["cat", "dan"]):
        table.do("form_crew", people=people, name="Team 1")
    assert table.crews() == {"Team 1": ["ann", "bob"], "Team 1 (no. 2)": ["cat", "dan"]}
    table.tap("cat", "hot")
    assert table.crews() == {"Team 1": ["ann", "bob"], "Team 1 (no. 2)": ["cat", "dan"]}
    table.move("ann bob", "off")
    assert table.crews() == {"Team 1": ["cat", "dan"]}


def worked_out(notes, *groups):
    """Whose groups a rule had to be run for."""
    asked = []
    notes.each(("fire", "rule"), groups, asked.extend)
    return asked


@pytest.mark.parametrize(
    ("setting", "now", "again"),
    [
        ("same", 100.25, []),
        ("same", 100.375, []),
        ("same", 100.5, ["ann"]),
        ("same", 100.75, ["ann", "dan"]),
        ("same", 101.25, ["ann", "dan"]),
        ("same", 100.125, ["ann", "dan"]),
        ("changed", 100.25, ["ann", "dan"]),
    ],
)
def test_each_groups_notes_last_until_its_own_moment_in_the_second_or_any_change(setting, now, again):
    notes, groups = Notes(), [Group({"ann": None}, [], 0.5), Group({"dan": None}, [], 0.625)]
    notes.carry_over("same", 100.25)
    assert worked_out(notes, *groups) == ["ann", "dan"]
    notes.carry_over(setting, now)
    assert worked_out(notes, *groups) == again


def test_a_note_that_has_just_been_renewed_lasts_its_second():
    notes, group = Notes(), Group({"ann": None}, [], 0.5)
    notes.carry_over("same", 100.5)
    worked_out(notes, group)
    notes.carry_over("same", 101.25)
    assert worked_out(notes, group) == []


def test_a_tap_has_only_its_own_rigs_people_worked_out_again(table):
    def groups():
        return table.node().outlook().shown.muster.groups

    table.tap("ann bob", "cold")
    table.tap("dan", "cold", "engine-2")
    table.tap("dan", "hot", "engine-2")
    before = groups()
    for person in ("ann", "bob", "cat", "cap"):
        table.tap(person, "hot")
        after = groups()
        assert [after[rig] is before[rig] for rig in ("engine-1", "engine-2")] == [False, True]
        before = after


def test_the_crews_notes_expire_at_moments_spread_over_the_second(table):
    table.open("Elm Street")
    for number, person in enumerate(("cap", "ann", "bob", "cat", "lt", "dan", "eve", "rookie"), 1):
        table.do("add_people", members=[person], crew_name=f"Team {number}")
    phases = [group.phase for group in table.node().outlook().shown.muster.groups.values()]
    assert {int(2 * phase) for phase in phases} == {0, 1}


def test_a_pump_operator_stands_apart_until_they_go_hot(table):
    table.tap("ann eng", "cold")
    assert table.crews()["Engine 1"] == ["ann"]
    table.tap("eng", "hot")
    assert table.crews() == {"Engine 1": ["ann", "eng"]}
