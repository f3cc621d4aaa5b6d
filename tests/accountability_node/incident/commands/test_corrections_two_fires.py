"""Corrections that touch more than one incident."""

import pytest

from tests.support.fireground import HOUR
from tests.support.tabletop import MINUTE


def test_an_old_incident_cannot_take_someone_from_a_live_one(table):
    elm = table.open("Elm Street")
    table.wait(2 * HOUR)
    table.open("Oak Street")
    table.tap("ann", "hot")
    refusal = table.refusal("move_people", incident=elm, people=["ann", "bob"], zone="cold", reason="tags")
    assert refusal == "At an incident that is under way, and no longer on this one: Ann Invented."


@pytest.mark.parametrize(
    ("there", "moved", "stays_there"), [("cold", "cold", False), ("hot", "cold", True), ("cold", "off", True)]
)
def test_seeing_someone_here_ends_only_a_cold_stay_at_another_fire(table, there, moved, stays_there):
    elm = table.open("Elm Street")
    table.arrive("engine-1")
    oak = table.open("Oak Street")
    table.add("engine-2")
    table.do("take_unit", incident=oak, unit="engine-2")
    table.cut_off("engine-2")
    table.tap("ann", there, "engine-2")
    table.tap("ann", "cold")
    table.heal()
    table.move("ann", moved, incident=elm)
    assert table.where(incident=oak) == ({"ann": there} if stays_there else {})


@pytest.mark.parametrize("order", [1, -1], ids=["the merge first", "the merge last"])
def test_a_merge_and_another_slip_are_undone_together(table, order):
    elm = table.open("Elm Street")
    table.tap("ann", "cold")
    oak = table.open("Oak Street")
    merge = table.do("merge_incidents", incident=elm, other=oak)[0]
    table.leap(MINUTE)
    (slip,) = table.move("ann", "hot")
    table.undo(*[merge, slip][::order])
    assert {each["id"] for each in table.board()["incidents"]} == {elm, oak}
    assert table.where(incident=elm) == {"ann": "cold"}
