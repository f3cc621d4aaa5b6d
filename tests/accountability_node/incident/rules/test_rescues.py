"""The board's red panels, and the checklist on each."""

from tests.support.tabletop import MINUTE, START, pick

STEP = "RIT sent"


def panels(table, fields):
    return [pick(panel, fields) for panel in table.board()["maydays"]]


def ticks(table):
    return [{step["text"]: step["at"] for step in steps}[STEP] for (steps,) in panels(table, "steps")]


def test_a_maydays_panel_has_its_time_its_entry_in_the_log_and_the_place_that_was_said(table):
    table.tap("ann", "hot")
    table.do("log_entry", people=["ann"], place="Floor 2")
    table.leap(MINUTE)
    declared, _roll_call = table.do("declare_mayday", people=["ann"], place="Basement")
    assert panels(table, "at event place") == [(START + MINUTE, declared, "Basement")]


def test_each_crew_with_people_missing_has_one_panel_above_those_who_gave_no_answer(table):
    table.tap("dan eve", "hot")
    table.tap("ann bob", "hot", "tower-4")
    table.do("report_missing", people=["eve"])
    table.wait(3 * MINUTE)
    table.do("report_missing", people=["dan", "ann"])
    assert panels(table, "cause people at") == [
        ("reported", ["dan", "eve"], START),
        ("reported", ["ann"], START + 3 * MINUTE),
        ("no_answer", ["bob"], START + 3 * MINUTE),
    ]


def test_a_step_is_ticked_on_its_own_panel_with_its_time(table):
    table.tap("ann bob", "hot")
    table.do("declare_mayday", people=["ann"])
    table.do("report_missing", people=["bob"])
    (mayday,), (missing,) = panels(table, "id")
    table.do("take_step", mayday=mayday, step=STEP)
    assert ticks(table) == [START, None]
    table.leap(MINUTE)
    table.do("take_step", mayday=missing, step=STEP)
    assert ticks(table) == [START, START + MINUTE]


def test_a_crew_that_goes_missing_again_has_a_fresh_checklist(table):
    table.tap("ann", "hot")
    table.do("report_missing", people=["ann"])
    table.do("take_step", mayday=panels(table, "id")[0][0], step=STEP)
    table.do("mark_found", people=["ann"])
    table.leap(MINUTE)
    table.do("report_missing", people=["ann"])
    assert ticks(table) == [None]


def test_a_mayday_with_no_name_shows_the_place_that_was_said(table):
    table.do("declare_mayday", place="Basement")
    assert panels(table, "people place") == [([], "Basement")]
