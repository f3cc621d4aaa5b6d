"""A closed incident reads the same after any later edit, but for amendments, which say that they are."""

import json
import random
from dataclasses import replace

import pytest

from accountability_node.incident.commands import Refused
from accountability_node.incident.views.replay import replay_board
from accountability_node.reports.catalogue import Archive
from accountability_node.roster.member import Member
from accountability_node.shipped import shipped
from tests.support.paperwork import Fireground, csv_rows, pdf_pages, pdf_text

SPARE = "04CCCCCCCCCC01"


def short_call(ground, start=0, *people):
    """Ten minutes Cold and twenty Hot. Returns its id."""
    people = people or ("101", "103")
    ground.at(start).tap("engine-1", "cold", *people)
    ground.at(start + 10).tap("engine-1", "hot", *people)
    incident = ground.post.board()["incident"]["id"]
    ground.at(start + 30).command("close_incident", override=True, reason="over")
    return incident


def hours(ground, incident, column="on_scene_min"):
    return {row["name"]: float(row[column]) for row in csv_rows(ground.render("hours", incident=incident))}


def name(ground, member):
    return ground.post.roster.member(member).name


def archive(ground, minute):
    ground.at(minute).post.duties.tend()
    ground.share()


def test_editing_the_profile_leaves_last_month_s_alarms(tmp_path):
    sop = tmp_path / "sop.yaml"
    sop.write_text(shipped("config", "sop", "madison.yaml").read_text())
    with Fireground(tmp_path, sop=sop) as ground:
        ground.tap("engine-1", "hot", "101", "103")
        ground.command("log_entry", crew="engine-1")
        ground.at(25).command("close_incident", override=True, reason="over")
        before = pdf_text(ground.render("report"))
        sop.write_text("title: Another\nair: {warning_min: 40, overdue_min: 50}")
        assert "OVERDUE on air" in pdf_pages(ground.render("report"))[0]
        assert pdf_text(ground.render("report")) == before


def test_naming_a_spare_tag_at_the_next_call_leaves_the_last_one_alone(ground):
    ground.tap("engine-1", "cold", SPARE)
    ground.command("name_tag", tag=SPARE, name="Vic Visitor")
    first = short_call(ground, 0, "101")
    ground.at(31).tap("engine-1", "cold", SPARE)
    ground.command("name_tag", tag=SPARE, person="103")
    assert hours(ground, first) == {"Vic Visitor": 30, name(ground, "101"): 30}


@pytest.mark.parametrize("seed", range(3))
def test_no_roster_edit_moves_an_hour_to_another_person(ground, seed):
    chance, roster = random.Random(seed), ground.post.roster
    tags = {roster.member(each).tags[0]: name(ground, each) for each in ("101", "103", "104")}
    earned, reports = dict.fromkeys(tags.values(), 0), {}

    def renumber():
        members = [roster.book.owner(tag) for tag in tags]
        numbers = chance.sample(["101", "103", "104", "901"], len(members))
        others = [each for each in roster.members if each not in members]
        roster.replace_all([*others, *(replace(m, id=n) for m, n in zip(members, numbers, strict=True))])
        ground.node("engine-1").roster.merge(roster.book)

    for start in range(0, 400, 100):
        crew = chance.sample(sorted(tags), 2)
        ground.at(start).tap("engine-1", "hot", crew[0])
        renumber()
        ground.at(start + 10).tap("engine-1", "cold", *crew)
        incident = ground.post.board()["incident"]["id"]
        ground.at(start + 30).command("close_incident", override=True, reason="over")
        reports[incident] = {tags[crew[0]]: 30, tags[crew[1]]: 20}
        earned = {who: minutes + reports[incident].get(who, 0) for who, minutes in earned.items()}
        renumber()
        if chance.random() < 0.5:
            archive(ground, start + 40)
    assert {incident: hours(ground, incident) for incident in reports} == reports
    totals = [
        (row["name"], row["id"], float(row["on_scene_min"]))
        for row in csv_rows(ground.render("range-totals"))
    ]
    assert sorted(totals) == sorted(
        (who, roster.book.owner(tag).id, earned[who]) for tag, who in tags.items() if earned[who]
    )


def test_a_leaver_s_hours_do_not_pass_to_the_next_holder_of_their_number(ground):
    short_call(ground, 0, "101")
    leaver, roster = name(ground, "101"), ground.post.roster
    recruit = Member("101", "Rita", "Recruit", tags=("04DD0000000001",))
    roster.replace_all([recruit, *(each for each in roster.members if each.id != "101")])
    ground.node("engine-1").roster.merge(roster.book)
    short_call(ground, 100, "101")
    totals = {row["name"]: row["incidents"] for row in csv_rows(ground.render("range-totals"))}
    assert totals == {leaver: "1", "Rita Recruit": "1"}


@pytest.mark.parametrize("archived", [False, True])
def test_next_morning_s_amendments_change_the_report_and_no_board(ground, archived):
    incident = short_call(ground, 0, "101", "103", SPARE)
    if archived:
        archive(ground, 40)
    log = Archive(ground.post.config).record(incident).lines
    went_hot = next(line.event.id for line in log if line.event.kind == "moved")
    ground.at(600)
    before = ground.post.board(), ground.node("engine-1").rig_view()

    def amend(kind, **fields):
        ground.command(kind, incident=incident, reason="checked against the tags", **fields)

    amend("describe_incident", name="Tower drill", training=True)
    amend("fix_time", event=went_hot, at=ground.time(5))
    amend("add_people", members=["104"], crew="engine-1", at=ground.time(6))
    amend("move_people", people=["103"], zone="off", at=ground.time(22))
    amend("name_tag", tag=SPARE, name="Vic Visitor")

    first, second, third = (name(ground, each) for each in ("101", "103", "104"))
    assert hours(ground, incident) == {first: 30, second: 22, third: 24, "Vic Visitor": 30}
    assert hours(ground, incident, "hot_min") == {first: 25, second: 12, third: 0, "Vic Visitor": 20}
    pages = pdf_pages(ground.render("report", incident=incident))
    assert "Training accountability report" in pages[0]
    assert "Amended after closing by Oyelaran" in pages[0]
    assert " ".join(pages).count("Oyelaran: checked against the tags") == 10
    assert "TRAINING: Tower drill" in pdf_text(ground.render("ics-211", incident=incident))
    (listed,) = Archive(ground.post.config).incidents()
    assert (listed.name, listed.closed_at is None) == ("Tower drill", False)
    assert (ground.post.board(), ground.node("engine-1").rig_view().people) == (before[0], before[1].people)


@pytest.mark.parametrize(
    ("command", "why"),
    [
        ({"kind": "describe_incident", "training": True, "reason": ""}, "give a `reason`"),
        ({"kind": "add_people", "members": ["101"]}, "Already in this incident's record"),
        ({"kind": "add_people", "names": ["Vic"], "at": "2020-01-01T00:00:00Z"}, "not within the incident"),
        ({"kind": "add_people", "names": ["Vic"], "crew": "engine-9"}, "was not at this incident"),
        ({"kind": "move_people", "people": ["104"], "zone": "off"}, "is not in this incident's record"),
        ({"kind": "name_tag", "tag": SPARE, "name": "Vic"}, "was not tapped"),
        ({"kind": "set_strategy", "strategy": "defensive"}, "is not open"),
    ],
)
def test_an_amendment_that_cannot_be_right_is_refused(ground, command, why):
    incident = short_call(ground)
    with pytest.raises(Refused, match=why):
        ground.post.command({"incident": incident, "reason": "checked"} | command)


def test_page_one_has_a_roll_call_that_was_never_held_and_one_that_timed_out(ground):
    ground.tap("engine-1", "hot", "101", "103")
    ground.command("start_roll_call")
    ground.at(4).everyone_answers()
    ground.at(5).command("report_hazard", hazard="collapse")
    ground.at(15).tap("engine-1", "cold", "101", "103")
    ground.close_incident()
    page = pdf_pages(ground.render("report"))[0]
    assert "Roll call due: collapse, at 23:35:00. None was begun for 0:10:00." in page
    assert "Timed out, then complete" in page
    assert "2 started, 1 complete, 1 more completed late" in page
    assert "entries not recorded" in page
    assert "Printed 20" in page


def test_a_mayday_s_row_has_the_place_the_crew_the_rit_and_the_times(ground):
    ground.tap("engine-1", "hot", "101", "103")
    ground.tap("engine-2", "cold", "201", "203")
    ground.command("assign_crew", crew="engine-1", task="Search", place="Basement")
    ground.at(7).command("declare_mayday", people=["103"])
    ground.at(8).command("send_rit", mayday=ground.post.board()["maydays"][0]["id"], crew="engine-2")
    ground.at(12).command("mark_found", people=["103"])
    row = "at Basement, of Engine 1, presumed inside for 0:07:00. RIT: Engine 2 sent after 0:01:00. Found."
    assert row in pdf_pages(ground.render("report"))[0]


def test_a_unit_is_as_it_was_at_check_in(ground):
    chief = next(each.id for each in ground.post.roster.members if "Chief" in each.rank)
    ground.tap("engine-1", "cold", "103", "104", chief)
    ground.command("add_people", names=["Owen Owner"], civilian=True, crew="engine-1")
    ground.at(20).tap("engine-1", "cold", "101")
    ground.at(60).close_incident()
    (engine,) = Archive(ground.post.config).record().resources
    assert (engine.leader, json.loads(ground.render("neris"))["unit_responses"][0]["staffing"]) == (None, 2)
    assert "Madison Engine Engine 1" in pdf_text(ground.render("ics-211"))


def test_riders_are_logged_with_their_rig(tmp_path):
    with Fireground(tmp_path, sop="essex") as ground:
        ground.tap("engine-1", "cold", "101")
        ground.at(5).node("engine-1").arrive()
        ground.share()
        lines = [row["text"] for row in csv_rows(ground.render("events"))]
        assert f"Engine 1 is on scene, with {name(ground, '101')} aboard" in lines


def test_an_amendment_means_today_s_holder_of_a_number(ground):
    incident, roster = short_call(ground, 0, "103", SPARE), ground.post.roster
    was, now = name(ground, "103"), name(ground, "106")
    numbers = {"103": "113", "106": "103"}
    roster.replace_all([replace(each, id=numbers.get(each.id, each.id)) for each in roster.members])
    with pytest.raises(Refused, match="Already in"):
        ground.command("add_people", incident=incident, reason="checked", members=["113"])
    ground.command("name_tag", incident=incident, reason="checked", tag=SPARE, person="103")
    assert hours(ground, incident) == {was: 30, now: 30}
    assert {row["id"]: row["name"] for row in csv_rows(ground.render("range-totals"))} == {
        "113": was,
        "103": now,
    }


def test_an_incident_with_no_stored_profile_says_so_and_its_replay_knows_no_reader(ground):
    ground.node("engine-1").store.profile = ""
    short_call(ground)
    record = Archive(ground.post.config).record()
    assert "No profile is stored with this incident" in pdf_pages(ground.render("report"))[0]
    (rig,) = replay_board(record.ledger, record.incident, record.profile, ground.start + 60)["units"]
    assert rig["readers"] == {"cold": "unknown", "hot": "unknown"}
