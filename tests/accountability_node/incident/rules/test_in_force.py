"""An incident keeps the profile under which it was worked."""

import pytest

from accountability_node.incident.rules.in_force import profiles
from accountability_node.incident.views.replay import replay_board
from accountability_node.reports.catalogue import Archive
from tests.support.tabletop import MINUTE, START


def start(table, **titles):
    """Each node follows a profile with that title."""
    for name, title in titles.items():
        table.follow("madison", title=title)
        table.add(name)


def kept(table, on="command"):
    table.wait(5)
    table.wait(5)
    ledger = table.node(on).store.ledger
    (incident,) = ledger.incidents()
    return [each.profile.title for each in profiles(ledger, incident)]


@pytest.mark.parametrize(("post", "titles"), [("Old", ["Old"]), ("New", ["Old", "New"])])
def test_a_post_records_its_profile_once_if_it_differs_and_the_report_follows_it(table, post, titles):
    start(table, command=post, engine="Old")
    table.tap("ann", "cold", "engine")
    assert kept(table) == titles
    assert Archive(table.node().config).record(table.board()["incident"]["id"]).profile.title == post


@pytest.mark.parametrize("second", ["Old", "Other"])
def test_two_posts_that_differ_each_say_so_once(table, second):
    start(table, command="New", engine="Old", command2=second)
    table.tap("ann", "cold", "engine")
    assert kept(table) == ["Old", "New", second]


def test_a_post_whose_profile_is_changed_and_changed_back_records_each(table):
    start(table, command="Old")
    table.open("Elm Street")
    for title in ("New", "Old"):
        table.node().close()
        start(table, command=title)
        table.wait(5)
    assert kept(table) == ["Old", "New", "Old"]


def test_no_rig_s_profile_counts_after_a_post_s(table):
    start(table, command="New", engine="Old")
    table.cut_off("engine")
    table.open("Elm Street")
    table.leap(10)
    table.tap("ann", "cold", "engine")
    table.heal()
    assert kept(table) == ["New"]


@pytest.mark.parametrize(("first", "title"), [("engine", "First"), ("essex:engine", "Second")])
def test_with_no_post_the_department_s_first_rig_gives_the_profile(table, first, title):
    table.has_post = False
    start(table, **{first: "First"}, ladder="Second")
    table.tap("ann", "cold", first)
    table.tap("dan", "cold", "ladder")
    assert kept(table, "ladder") == [title]


@pytest.mark.parametrize(("minutes", "titles"), [(59, ["Old", "New"]), (61, ["Old"])])
def test_a_post_records_nothing_on_a_call_that_is_over_and_prolongs_none(table, minutes, titles):
    start(table, command="New", engine="Old")
    table.tap("ann", "cold", "engine")
    table.leap(minutes * MINUTE)
    assert kept(table) == titles
    table.leap(MINUTE)
    assert not table.board()["incident"]["under_way"]


@pytest.mark.parametrize(("moment", "limit"), [(59, 20), (60, 25)])
def test_a_replay_follows_the_profile_of_that_moment(table, moment, limit):
    table.follow("madison", air={"overdue_min": 25})
    table.add("command")
    table.follow("madison")
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    table.wait(MINUTE)
    post = table.node()
    (incident,) = post.store.ledger.incidents()
    board = replay_board(post.store.ledger, incident, post.profile, START + moment)
    assert board["people"][0]["air_overdue_at"] == START + limit * MINUTE
