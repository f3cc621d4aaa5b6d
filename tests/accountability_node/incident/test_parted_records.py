"""What the boards and the reports say once incidents are parted, or news comes after a closing."""

import io
import json
import sqlite3
from contextlib import closing

import pytest
from pypdf import PdfReader

from accountability_node.reports.catalogue import Archive, Wanted
from accountability_node.reports.episodes import emergency_episodes
from tests.support.fireground import DAY, HOUR, MINUTE


def two_fires(fireground):
    fire = fireground()
    elm = fire.open("Elm")
    fire.tap("cap ann", "cold")
    oak = fire.open("Oak")
    fire.node("engine-2").arrive()
    fire.run(1)
    fire.do("take_unit", unit="engine-2", incident=oak)
    fire.tap("lt dan", "hot", at="engine-2")
    return fire, elm, oak


def merge(fire, kept, other):
    """Returns what undoes it."""
    entry = fire.do("merge_incidents", incident=kept, other=other)[0]
    return lambda: fire.do("undo", events=[entry], reason="two fires", incident=kept)


def close(fire, *incidents):
    for each in incidents:
        fire.do("close_incident", override=True, reason="all out", incident=each)


def record(fire, incident):
    return Archive(fire.node().config).record(incident)


def type_in(fire, name, incident):
    fire.do("add_people", count=1, crew_name=name, incident=incident)
    return next(each for each in fire.board(incident=incident)["crews"] if each["name"] == name)


@pytest.mark.parametrize("alarm", ["declare_mayday", "report_missing"])
@pytest.mark.parametrize("parting", ["undo", "take_unit", "detach_unit"])
def test_an_alarm_that_follows_someone_keeps_its_time_and_one_find_ends_it_in_both_reports(
    fireground, alarm, parting
):
    fire, elm, oak = two_fires(fireground)
    undo = merge(fire, elm, oak)
    fire.do(alarm, people=["dan"], incident=elm)
    fire.do("answer_roll_call", people=["cap", "ann", "lt"], incident=elm)
    began = fire.board(incident=elm)["maydays"][0]["at"]
    fire.leap(2 * MINUTE)
    if parting == "undo":
        undo()
    else:
        fire.do(parting, unit="engine-2", incident=fire.open("Ash") if parting == "take_unit" else elm)
    there = fire.incident("engine-2")
    assert there != elm
    assert [each["at"] for each in fire.board(incident=there)["maydays"]] == [began]
    fire.leap(30)
    fire.do("mark_found", people=["dan"], incident=there)
    close(fire, elm, there)
    for each in (elm, there):
        (episode,) = emergency_episodes(record(fire, each).scene)
        assert episode.text.endswith(". Found.")
        assert (episode.start, episode.end) == pytest.approx((began, began + 150), abs=2)


def test_a_find_on_another_board_does_not_rewrite_a_report_that_closed_before_it(fireground):
    fire, elm, oak = two_fires(fireground)
    undo = merge(fire, elm, oak)
    fire.do("declare_mayday", people=["dan"], incident=elm)
    undo()
    close(fire, elm)
    fire.do("mark_found", people=["dan"], incident=oak)
    assert "NOT FOUND: Dan Invented" in emergency_episodes(record(fire, elm).scene)[0].text


def test_a_parted_mayday_keeps_its_checklist_and_its_report_names_the_rit(fireground):
    fire, elm, oak = two_fires(fireground)
    undo = merge(fire, elm, oak)
    fire.do("declare_mayday", people=["dan"], incident=elm)
    (mayday,) = fire.board(incident=elm)["maydays"]
    fire.do("send_rit", mayday=mayday["id"], crew="engine-1", incident=elm)
    (mayday,) = fire.board(incident=elm)["maydays"]
    assert any(step["at"] for step in mayday["steps"])
    undo()
    assert fire.board(incident=oak)["maydays"][0]["steps"] == mayday["steps"]
    assert "RIT: Engine 1 sent after" in emergency_episodes(record(fire, oak).scene)[0].text


def test_an_out_before_the_parting_does_not_speak_for_someone_whom_the_mayday_names_after_it(fireground):
    fire, elm, oak = two_fires(fireground)
    fire.do("log_entry", crew="engine-2", incident=oak)
    undo = merge(fire, elm, oak)
    fire.do("declare_mayday", incident=elm)
    fire.do("log_exit", crew="engine-2", incident=elm)
    undo()
    (mayday,) = fire.board(incident=oak)["maydays"]
    fire.do("detail_mayday", mayday=mayday["id"], people=["dan"], incident=oak)
    assert fire.where(incident=oak)["dan"] == "inside"


def test_a_typed_in_crews_entry_goes_back_whole_with_an_undone_merge(fireground):
    fire, elm, oak = two_fires(fireground)
    crew = type_in(fire, "Hadley 4", oak)
    undo = merge(fire, elm, oak)
    fire.do("log_entry", crew=crew["id"], incident=elm)
    fire.leap(10 * MINUTE)
    undo()
    fire.leap(5 * MINUTE)
    fire.do("log_exit", crew=crew["id"], zone="cold", incident=oak)
    assert {each.person for each in record(fire, elm).people} == {"cap", "ann"}
    (guest,) = (each for each in record(fire, oak).people if each.person in crew["members"])
    assert (guest.entries, guest.seconds("inside")) == (1, pytest.approx(15 * MINUTE, abs=2))


@pytest.mark.parametrize("joins", ["a typed-in crew", "a rig's crew", "a rig"])
def test_a_guest_who_was_put_with_the_other_fires_people_stays_with_them(fireground, joins):
    fire, elm, oak = two_fires(fireground)
    (guest,), ours = type_in(fire, "Hadley 4", oak)["members"], type_in(fire, "Granby 2", elm)
    undo = merge(fire, elm, oak)
    crew = ours["id"] if joins == "a typed-in crew" else "engine-1"
    if joins == "a rig":
        fire.do(
            "move_people", people=[guest], zone="hot", inside=True, unit=crew, reason="seen", incident=elm
        )
    else:
        fire.do("change_crew", crew=crew, people=[guest], incident=elm)
    fire.do("log_entry", crew=crew, incident=elm)
    undo()
    assert fire.where(incident=elm)[guest] == "inside"
    assert fire.where(incident=oak) == {"lt": "hot", "dan": "hot"}


def left_unheard(fireground, clock):
    """Engine 2 leaves at minute 30, out of range. The call closes at minute 50, and is told the next day."""
    fire = fireground("essex")
    fire.reboot("engine-2", clock)
    fire.tap("ann", "cold")
    fire.tap("dan", "cold", at="engine-2")
    for rig in ("engine-1", "engine-2"):
        fire.node(rig).arrive()
        fire.run(2)
    fire.do("describe_incident", name="Elm")
    call = fire.incident()
    fire.tap("dan", "hot", at="engine-2")
    fire.leap(30 * MINUTE)
    fire.tap("dan", "cold", at="engine-2")
    fire.do("start_roll_call")
    fire.do("answer_roll_call", people=["ann", "dan"])
    fire.cut_off("engine-2")
    fire.reboot("engine-2", clock)
    assert fire.node("engine-2").leave() is None
    fire.kill("engine-2")
    fire.leap(20 * MINUTE)
    close(fire, call)
    fire.leap(DAY)
    fire.reboot("engine-2", clock)
    fire.heal(20)
    return fire, call


def neris_units(fire, call):
    neris = json.loads(Archive(fire.node().config).render("neris", Wanted(incident=call)).data)
    return {each["reported_unit_id"]: each for each in neris["unit_responses"]}


def approximate(fire, call):
    return {each.person for each in record(fire, call).people if each.approximate}


def test_a_riding_crew_earns_nothing_after_a_release_that_is_heard_of_the_next_day(fireground):
    fire, call = left_unheard(fireground, "right")
    assert fire.hours(call) == pytest.approx({"ann": 50, "dan": 30}, abs=0.3)
    assert "unit_clear" in neris_units(fire, call)["Engine 2"]
    assert approximate(fire, call) == set()


def test_neris_gets_no_clearing_time_from_a_clock_that_nothing_vouches_for(fireground):
    units = neris_units(*left_unheard(fireground, "1970"))
    assert set(units["Engine 2"]) == {"reported_unit_id", "staffing", "on_scene"}
    assert "unit_clear" in units["Engine 1"]


def test_hours_that_a_release_with_an_unsure_clock_ends_are_marked(fireground):
    assert approximate(*left_unheard(fireground, "1970")) == {"dan"}


def test_hours_that_an_officer_ends_on_a_post_with_an_unsure_clock_are_marked(fireground):
    fire = fireground()
    call = fire.open("Elm")
    fire.tap("ann bob", "cold")
    fire.leap(30 * MINUTE)
    fire.cut_off("command")
    fire.reboot("command", "1970")
    fire.do("move_people", people=["bob"], zone="off", reason="went home", incident=call)
    fire.reboot("command", off_for=10 * MINUTE)
    fire.heal(20)
    close(fire, call)
    assert approximate(fire, call) == {"bob"}


def tamper(fire, event):
    with closing(sqlite3.connect(fire.node().store.journal.path)) as database, database:
        change = "UPDATE events SET line = replace(line, '\"dan\"', '\"bob\"') WHERE run = ? AND seq = ?"
        database.execute(change, (event.run, event.seq))


def doubts(fire, call):
    pdf = Archive(fire.node().config).render("report", Wanted(incident=call)).data
    return "The journal is not whole" in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


def test_a_report_checks_the_moves_of_a_late_release(fireground):
    fire, call = left_unheard(fireground, "right")
    assert not doubts(fire, call)
    tamper(fire, [each for each in fire.stored() if each.kind == "placed"][-1])
    assert doubts(fire, call)


def test_a_report_checks_a_riding_list_from_an_earlier_day(fireground):
    fire = fireground("essex")
    fire.tap("dan", "cold", at="engine-2")
    boarded = next(each for each in fire.stored() if each.kind == "tag_in")
    for rig in ("engine-1", "engine-1", "engine-2"):
        fire.leap(3 * HOUR)
        fire.node(rig).arrive()
        fire.run(2)
        call = fire.incident()
        fire.leap(10 * MINUTE)
        close(fire, call)
        fire.leap(2 * MINUTE)
        fire.run(5)
    assert set(fire.hours(call)) == {"dan"}
    assert not doubts(fire, call)
    tamper(fire, boarded)
    assert doubts(fire, call)
