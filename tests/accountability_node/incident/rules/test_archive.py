import pytest

from accountability_node.incident import events as h
from accountability_node.incident.events import spans
from accountability_node.incident.rules import archive
from tests.support.fireground import DAY, STRANGE_TAG
from tests.support.tabletop import MINUTE


def loaded(table, on="command"):
    """The kinds of event that a node would load at its next start."""
    return [event.kind for event in table.node(on).store.journal.live_events()]


def shelved(table, on="command"):
    return "incident_opened" not in loaded(table, on)


def a_call(table):
    table.arrive("engine-1")
    table.do("close_incident")


def test_a_closed_incident_is_shelved_once_after_ten_quiet_seconds(table):
    a_call(table)
    table.wait(9)
    assert not shelved(table)
    table.wait(1)
    assert shelved(table) and shelved(table, "engine-1")
    before = table.node().store.journal.appends
    table.wait(MINUTE)
    assert table.node().store.journal.appends == before


def test_the_quiet_runs_from_the_latest_closing(table):
    a_call(table)
    table.leap(MINUTE)
    a_call(table)
    table.wait(5)
    assert not shelved(table)


def test_with_no_post_only_the_rig_that_closed_the_call_shelves_it(table):
    table.has_post = False
    table.node("engine-2")
    table.arrive("engine-1")
    table.leave("engine-1")
    table.cut_off("engine-1")
    table.wait(MINUTE)
    assert (shelved(table, "engine-1"), shelved(table, "engine-2")) == (True, False)


def test_riding_lists_outlast_one_archive_after_another(table):
    table.follow("essex")
    table.tap(f"ann bob {STRANGE_TAG}", "cold")
    table.do("name_tag", tag=STRANGE_TAG, name="Cy Typed")
    table.do("name_tag", tag=STRANGE_TAG, person="cat")
    table.open("Elm Street")
    table.do("lend_tag", tag="04CCCCCCCCCC02", person="dan")
    table.tap("04CCCCCCCCCC02", "cold")
    table.wait(10)
    table.tap("bob", "cold")
    for _ in range(2):
        a_call(table)
        table.wait(MINUTE)
        assert shelved(table)
        assert table.where() == table.where(on="engine-1") == {"ann": "cold", "cat": "cold", "dan": "cold"}
    assert table.tap("04CCCCCCCCCC02", "cold").name == "Dan Invented"


@pytest.mark.parametrize(("archives", "remembered"), [(1, True), (2, True)])
def test_a_tag_off_is_carried_until_they_ride_again(table, archives, remembered):
    table.follow("essex")
    for _ in ("in", "out"):
        table.tap("ann", "cold")
        table.wait(10)
    for _ in range(archives):
        a_call(table)
        table.wait(MINUTE)
    assert ("tag_out" in {event.kind for event in table.node().store.ledger.events.values()}) == remembered


def test_another_departments_riders_are_kept_across_an_archive_for_their_next_visit(table):
    table.follow("essex")
    table.tap("dan", "cold", "essex:engine-2")
    a_call(table)
    table.wait(MINUTE)
    assert "tag_in" in {event.kind for event in table.node().store.ledger.events.values()}


def test_the_officers_latest_word_on_the_time_outlasts_an_archive(table):
    for hours in (1, 2, 3):
        table.do("set_clock", now=table.time(hours * 3600))
    a_call(table)
    table.wait(MINUTE)
    assert shelved(table)
    assert table.board()["now"] == table.now + 3 * 3600


def test_a_hot_tap_heard_only_after_the_archive_is_still_late_news(table):
    table.arrive("engine-1")
    table.cut_off("engine-1")
    table.tap("ann", "hot")
    table.do("close_incident")
    table.wait(MINUTE)
    assert shelved(table)
    table.heal()
    assert (table.where(), len(table.alerts("late_news"))) == ({"ann": "hot"}, 1)


def test_riding_lists_too_long_for_one_event_are_carried_whole(table):
    table.follow("essex")
    table.node("engine-1")
    table.open("Elm Street")
    table.do("close_incident")
    table.tap(" ".join(f"04DD{number:010X}" for number in range(260)), "cold")
    table.wait(MINUTE)
    assert (loaded(table).count("carried"), len(table.where())) == (2, 260)


def test_nothing_is_shelved_while_another_incident_is_open(table):
    a_call(table)
    table.tap("ann", "hot")
    table.wait(MINUTE)
    assert (shelved(table), table.where()) == (False, {"ann": "hot"})
    assert len(table.board()["incidents"]) == 1


def held(table, kind):
    """What the post holds of one kind, live or carried."""
    return [event.body for event in table.node().store.ledger.every(kind)]


def archive_after_a_call(table, rig="engine-1"):
    table.arrive(rig)
    table.do("close_incident", override=True, reason="done")
    table.wait(MINUTE)


def forget_a_call(table):
    table.tap("ann bob", "hot")
    table.do("describe_incident", name="Forgotten")
    forgotten = table.board()["incident"]["id"]
    table.leap(DAY)
    return forgotten


def test_an_unclosed_incident_stays_live_whole_and_is_not_copied(table):
    forgotten = forget_a_call(table)
    before = table.log(incident=forgotten)
    archive_after_a_call(table, "engine-2")
    (archived,) = held(table, h.Archived)
    assert table.log(incident=forgotten) == before
    assert not any("tag_in" in line for carried in held(table, h.Carried) for line in carried.lines)
    assert all(
        spans.holds(archived.kept[tap.run], tap.seq) for tap in table.node().store.ledger.every(h.TagIn)
    )


def test_an_unclosed_incident_is_told_who_has_moved_on_before_that_is_shelved(table):
    forgotten = forget_a_call(table)
    table.tap("ann", "cold", "engine-2")
    table.tap("ann", "hot", "engine-2")
    archive_after_a_call(table, "engine-2")
    assert table.where(incident=forgotten) == {"bob": "hot"}
    assert [(each.person, each.tidying) for each in held(table, h.Placed) if each.incident == forgotten] == [
        ("ann", True)
    ]


def test_a_rig_that_has_been_to_another_call_is_not_back_on_the_unclosed_one_after_the_archive(table):
    forgotten = forget_a_call(table)
    archive_after_a_call(table)
    assert table.on_scene(incident=forgotten) == []
    assert [(e.incident, e.unit, e.moved_on, e.tidying) for e in held(table, h.UnitReleased)] == [
        (forgotten, "engine-1", True, True)
    ]


def test_each_archive_covers_all_that_was_shelved_before_it(table):
    archive_after_a_call(table)
    first = held(table, h.Archived)[-1].covers
    archive_after_a_call(table)
    second = held(table, h.Archived)[-1].covers
    assert [second[run][0][0] for run in first] == [ranges[0][0] for ranges in first.values()]


def test_a_busy_riding_list_is_shelved_with_no_closing_and_not_again_for_what_stays_live(table, monkeypatch):
    table.follow("essex")
    forget_a_call(table)
    table.tap("lt dan eve", "cold", "engine-2")
    table.wait(MINUTE)
    assert not held(table, h.Archived)
    monkeypatch.setattr(archive, "LIVE_EVENTS", 3)
    table.wait(MINUTE)
    assert held(table, h.Archived)
    before = table.node().store.journal.appends
    table.wait(MINUTE)
    assert table.node().store.journal.appends == before


def test_a_closed_call_is_not_shelved_while_an_officer_has_another_open(table):
    a_call(table)
    table.open("Elm Street")
    table.wait(MINUTE)
    assert not held(table, h.Archived)


def test_a_rig_that_missed_the_end_of_a_ride_does_not_bring_the_rider_back(table):
    table.follow("essex")
    table.node("engine-2")
    table.tap("ann", "cold")
    table.cut_off("engine-2")
    table.arrive("engine-2")
    table.leave("engine-2")
    table.leap(10)
    table.tap("ann", "cold")
    table.tap("ann", "cold", "engine-3")
    archive_after_a_call(table)
    assert shelved(table, "engine-2")
    table.heal()
    assert (table.person("ann")["unit"], table.alerts("conflict")) == ("engine-3", [])
    table.tap("ann", "cold", "engine-3")
    assert "ann" not in table.where()


def test_the_latest_rides_to_end_are_the_ones_remembered(table, monkeypatch):
    monkeypatch.setattr(archive, "RIDES_KEPT", 2)
    table.follow("essex")
    for _ in ("on", "off"):
        table.tap("cat eve dan ann bob", "cold")
        table.leap(10)
    archive_after_a_call(table)
    (ended,) = (each.ended for each in held(table, h.Carried) if each.ended)
    assert {key.split()[1] for key in ended} == {"ann", "bob"}


def test_where_members_tag_in_on_arrival_a_tag_out_is_carried_once(table):
    for _ in ("in", "out"):
        table.tap("ann", "cold")
        table.leap(10)
    for carried in (1, 0):
        archive_after_a_call(table)
        assert len(held(table, h.TagOut)) == carried


def test_a_visitors_tag_off_is_carried_until_they_ride_again(table):
    table.node()
    table.follow("essex")
    for _ in ("on", "off"):
        table.tap("dan", "cold", "essex:engine-2")
        table.leap(10)
    for _ in range(2):
        archive_after_a_call(table)
    assert len(held(table, h.TagOut)) == 1


def test_a_visitor_on_an_unclosed_incident_keeps_the_name_given_at_an_earlier_call(table):
    table.tap(STRANGE_TAG, "cold")
    table.do("name_tag", tag=STRANGE_TAG, name="Cy Typed")
    table.do("close_incident", override=True, reason="done")
    table.tap(STRANGE_TAG, "hot")
    forgotten = forget_a_call(table)
    before = table.where(incident=forgotten)
    archive_after_a_call(table, "engine-2")
    assert table.where(incident=forgotten) == before


def test_the_clocks_that_date_a_riding_list_outlast_an_archive_and_no_others(table):
    table.follow("essex")
    table.tap("ann", "cold")
    compared = [
        ("engine-1", "command"),
        ("command", "engine-4"),
        ("engine-2", "engine-1"),
        ("engine-3", "command"),
    ]
    for node, other in compared:
        ref = table.node(other).store.boot
        same = {"delta": 0, "ref_mono": 1000, "ref_utc": table.now, "ref_trusted": True}
        table.node(node).store.record([h.Anchored(ref=ref, ref_post=other == "command", **same)])
        table.share()
    archive_after_a_call(table)
    assert {each.node for each in table.node().store.ledger.every(h.Anchored)} == {
        "engine-1",
        "command",
        "engine-2",
    }


def test_an_officers_older_word_on_the_time_is_shelved_when_nothing_live_depends_on_it(table):
    for hours, post in enumerate(("command-2", "command"), 1):
        table.do("set_clock", on=post, now=table.time(hours * 3600))
    archive_after_a_call(table)
    assert len(held(table, h.ClockSet)) == 1


def test_a_rig_that_two_posts_took_is_not_back_on_the_unclosed_incident_once_the_other_is_shelved(table):
    table.node("engine-1")
    table.node("command-2")
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.cut_off("command-2")
    table.do("take_unit", incident=elm, unit="engine-1")
    table.leap(10)
    table.do("take_unit", on="command-2", incident=oak, unit="engine-1")
    table.heal()
    table.do("release_unit", incident=oak, unit="engine-1")
    table.do("close_incident", incident=oak, override=True, reason="done")
    table.cut_off("command-2")
    table.wait(DAY)
    assert held(table, h.Archived)
    assert table.on_scene(incident=elm) == []
    (told,) = held(table, h.UnitReleased)
    assert (told.incident, told.unit, told.moved_on, told.tidying) == (elm, "engine-1", True, True)
