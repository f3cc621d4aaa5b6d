import pytest

from accountability_node.roster.member import Member
from tests.support.fireground import STRANGE_TAG, TAGS
from tests.support.tabletop import MINUTE, pick


def at_work(table, people="cap ann", rig="engine-1"):
    table.tap(people, "hot", rig)
    table.do("assign_crew", crew=rig, task="Ventilation", place="Side B")


def come_out_and_go_back(table, **who):
    table.do("log_exit", zone="cold", **who)
    table.wait(10)
    table.do("log_entry", **who)


def test_a_well_run_entry_raises_nothing(table):
    at_work(table)
    table.tap("lt dan", "hot", "engine-2")
    table.do("assign_crew", crew="engine-2", duty="rit")
    table.do("assign_role", role="accountability", person="chief")
    table.do("log_entry", crew="engine-1")
    table.wait(14 * MINUTE)
    assert table.board()["alerts"] == []


def test_each_mayday_sounds_until_it_is_silenced_itself(table):
    table.do("declare_mayday")
    assert pick(table.alert("mayday"), "text level sounds") == (
        "MAYDAY: who is in trouble is not yet known",
        "emergency",
        True,
    )
    table.silence("mayday")
    table.do("declare_mayday", people=["ann"])
    assert [alert["people"] for alert in table.alerts("mayday") if alert["sounds"]] == [["ann"]]


@pytest.mark.parametrize(("left", "cause"), [(False, "reported missing"), (True, "left without their tag")])
def test_the_missing_alert_names_the_people_their_crew_and_the_cause(table, left, cause):
    table.tap("ann bob cat", "hot")
    table.do("report_missing", people=["bob", "ann"], left_without_tag=left)
    assert pick(table.alert("missing"), "text people crew sounds") == (
        f"MISSING: Ann Invented, Bob Invented ({cause})",
        ["ann", "bob"],
        "engine-1",
        True,
    )


def test_someone_missing_who_has_no_crew_is_given_none(table):
    table.open("Elm Street")
    table.do("report_missing", people=["ann"])
    assert pick(table.alert("missing"), "people crew") == (["ann"], None)


def test_a_silenced_missing_alert_sounds_again_when_another_of_the_crew_goes_missing(table):
    table.tap("ann bob", "hot")
    table.do("report_missing", people=["ann"])
    table.silence("missing")
    assert not table.alert("missing")["sounds"]
    table.wait(10)
    table.do("report_missing", people=["bob"])
    assert table.alert("missing")["sounds"]


def test_an_evacuation_counts_who_is_still_inside_and_who_is_hot(table):
    table.tap("ann bob cat", "hot")
    table.tap("dan", "cold")
    table.do("log_entry", people=["bob", "ann"])
    table.do("order_evacuation")
    assert pick(table.alert("evacuation"), "text level people") == (
        "EVACUATE: 2 still inside, 3 in the Hot Zone",
        "emergency",
        ["ann", "bob", "cat"],
    )
    table.silence("evacuation")
    table.do("end_evacuation")
    assert table.alerts("evacuation") == []
    table.do("order_evacuation")
    assert not table.alert("evacuation")["acknowledged"]


def test_a_crews_air_warns_at_fifteen_minutes_and_alarms_at_twenty(table):
    table.tap("ann bob cat", "hot")
    table.do("log_entry", people=["bob", "cat"])
    table.wait(15 * MINUTE - 1)
    assert table.alerts("air_low") == []
    table.wait(1)
    assert pick(table.alert("air_low"), "text level people crew") == (
        "Air is running low: Engine 1, Bob Invented, Cat Invented",
        "warning",
        ["bob", "cat"],
        "engine-1",
    )
    table.wait(5 * MINUTE - 1)
    assert table.alerts("air_overdue") == []
    table.wait(1)
    assert table.texts("air_overdue") == ["OVERDUE on air: Engine 1, Bob Invented, Cat Invented"]
    table.do("log_exit", crew="engine-1")
    assert table.alerts("air_overdue") + table.alerts("air_low") == []


def test_someone_with_no_crew_runs_out_of_air_under_their_own_name(table):
    table.tap("ann", "hot", "front-door")
    table.wait(20 * MINUTE)
    assert pick(table.alert("air_overdue"), "text crew") == ("OVERDUE on air: Ann Invented", None)


def test_only_a_member_who_is_not_certified_is_flagged_inside(table):
    table.tap(f"ann rookie {STRANGE_TAG}", "hot")
    table.do("add_people", names=["Gas Company"], civilian=True, crew="engine-1")
    assert table.alerts("uncertified_inside") == []
    table.do("log_entry", crew="engine-1")
    assert pick(table.alert("uncertified_inside"), "text people") == (
        "Rookie Invented is inside and is not certified",
        ["rookie"],
    )


@pytest.mark.parametrize(
    ("kind", "people"),
    [
        ("air_overdue", "ann bob"),
        ("uncertified_inside", "rookie"),
        ("alone", "ann"),
        ("no_two_out", "ann bob"),
        ("no_rit", "ann bob"),
        ("no_leader", "ann bob"),
        ("no_assignment", "ann bob"),
        ("no_radio", "ann bob"),
        ("crew_split", "ann bob"),
    ],
)
def test_trouble_that_ends_and_comes_back_is_a_new_alert(table, kind, people):
    table.tap(f"{people} cat", "cold")
    table.do("change_crew", crew="engine-1", radio=False)
    table.do("log_entry", people=people.split())
    table.wait(20 * MINUTE)
    table.silence(kind)
    table.wait(10)
    assert table.alert(kind)["acknowledged"]
    come_out_and_go_back(table, people=people.split())
    table.wait(20 * MINUTE)
    assert not table.alert(kind)["acknowledged"]


def test_one_member_at_work_without_the_crew_is_alone_once_the_grace_is_over(table):
    table.tap("bob", "cold")
    at_work(table, "cap")
    table.wait(59)
    assert table.alerts("alone") == []
    table.wait(1)
    assert pick(table.alert("alone"), "text people crew") == (
        "Cap Invented is alone in the Hot Zone",
        ["cap"],
        "engine-1",
    )
    assert table.alerts("crew_split") == []


def test_the_grace_runs_from_the_last_of_the_crew_to_move(table):
    table.tap("bob cat", "cold")
    at_work(table, "cap")
    table.wait(50)
    table.tap("bob", "hot")
    table.wait(59)
    assert table.alerts("crew_split") == []
    table.wait(1)
    assert pick(table.alert("crew_split"), "text people crew") == (
        "Engine 1 is split: 2 Hot, but not Cat Invented",
        ["cat"],
        "engine-1",
    )


def test_a_second_tap_going_in_does_not_restart_the_grace(table):
    at_work(table)
    table.tap("ann", "hot", "front-door")
    table.wait(MINUTE)
    table.tap("ann", "hot", "front-door")
    assert table.texts("alone") == ["Ann Invented is alone inside"]


def test_a_crew_that_is_partly_inside_is_split(table):
    at_work(table, "cap ann bob")
    table.do("log_entry", people=["cap", "ann"])
    table.wait(MINUTE)
    assert table.texts("crew_split") == ["Engine 1 is split: 2 inside, but not Bob Invented"]


@pytest.mark.parametrize("holder", ["chief", "cap"])
def test_the_holder_of_a_role_may_be_hot_alone_but_not_inside(table, holder):
    table.follow("nixa")
    table.tap(holder, "hot")
    table.tap("eng", "cold")
    table.do("assign_role", role="safety", person=holder)
    table.wait(MINUTE)
    assert table.board()["alerts"] == []
    table.do("log_entry", people=[holder])
    table.wait(MINUTE)
    assert table.alert("alone")["people"] == [holder]
    assert [alert for alert in table.alerts("no_assignment") if alert["people"]] == []


def test_someone_hot_with_no_crew_is_freelancing_and_alone_unless_another_is_as_deep(table):
    table.follow("nixa")
    table.tap("cap ann", "cold")
    table.arrive("engine-1")
    table.move("dan", "hot")
    table.wait(59)
    assert table.board()["alerts"] == []
    table.wait(1)
    assert pick(table.alert("alone"), "people crew") == (["dan"], None)
    assert pick(table.alert("no_assignment"), "text people") == (
        "Dan Invented is Hot with no crew and no assignment",
        ["dan"],
    )
    at_work(table)
    assert table.alerts("alone") == []
    table.do("log_entry", people=["dan"])
    table.wait(MINUTE)
    assert table.texts("alone") == ["Dan Invented is alone inside"]


@pytest.mark.parametrize("kind", ["no_assignment", "alone"])
def test_a_freelancer_who_goes_hot_again_is_a_new_alert(table, kind):
    table.follow("nixa")
    table.open("Elm Street")
    for _ in ("first", "again"):
        table.move("dan", "hot")
        table.wait(MINUTE)
        assert not table.alert(kind)["acknowledged"]
        table.silence(kind)
        table.move("dan", "cold")


def test_a_hot_crew_with_no_radio_is_flagged_at_once(table):
    table.tap("cap ann", "cold")
    table.do("change_crew", crew="engine-1", radio=False)
    assert table.alerts("no_radio") == []
    at_work(table)
    assert pick(table.alert("no_radio"), "text crew") == (
        "Engine 1 is in the Hot Zone without a radio",
        "engine-1",
    )
    table.silence("no_radio")
    for works in (True, False):
        table.do("change_crew", crew="engine-1", radio=works)
    assert not table.alert("no_radio")["acknowledged"]


def test_a_crew_at_work_needs_an_officer_or_a_named_leader(table):
    at_work(table, "ann bob")
    table.wait(MINUTE)
    assert pick(table.alert("no_leader"), "text level crew") == (
        "Engine 1 is in the Hot Zone without a leader",
        "notice",
        "engine-1",
    )
    table.do("change_crew", crew="engine-1", leader="bob")
    assert table.alerts("no_leader") == []


def test_a_hot_crew_needs_an_assignment(table):
    table.follow("nixa")
    table.tap("cap ann", "hot")
    table.wait(MINUTE)
    assert pick(table.alert("no_assignment"), "text crew") == (
        "Engine 1 is Hot without an assignment",
        "engine-1",
    )


@pytest.mark.parametrize("duty", ["staging", "rehab"])
def test_a_crew_sent_to_staging_or_rehab_may_be_hot_but_not_inside(table, duty):
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", duty=duty)
    table.wait(MINUTE)
    assert table.board()["alerts"] == []
    table.do("log_entry", crew="engine-1")
    table.wait(MINUTE)
    assert table.texts("no_assignment") == ["Engine 1 is inside without an assignment"]


def test_neither_rehab_nor_the_uncertified_nor_civilians_are_the_two_out(table):
    at_work(table)
    table.tap("lt dan", "cold", "engine-2")
    table.tap("rookie", "cold", "tower-4")
    table.do("add_people", names=["Gas Company"], civilian=True)
    table.do("assign_crew", crew="engine-2", duty="rehab")
    table.do("log_entry", people=["cap"])
    table.wait(59)
    table.do("log_entry", people=["ann"])
    assert table.alerts("no_two_out") == []
    table.wait(1)
    assert table.texts("no_two_out") == ["2 inside and only 0 outside: two in, two out"]
    table.do("assign_crew", crew="engine-2", duty="staging")
    assert table.alerts("no_two_out") == []


@pytest.mark.parametrize(("after_s", "alerts"), [(5 * MINUTE, 0), (5 * MINUTE + 1, 1)])
def test_a_rescue_exception_covers_entries_for_five_minutes(table, after_s, alerts):
    at_work(table, "cap ann bob")
    table.do("log_rescue_exception", reason="a child at the window")
    table.do("log_entry", people=["cap", "ann"])
    table.wait(after_s)
    table.do("log_entry", people=["bob"])
    table.wait(MINUTE)
    assert len(table.alerts("no_two_out")) == alerts


def test_a_profile_can_do_without_two_out_the_rit_and_a_safety_officer(table):
    table.follow("essex", two_out=False, rit=False, safety_officer_min=None, air={"warning_min": 30})
    at_work(table)
    table.do("log_entry", crew="engine-1")
    table.wait(19 * MINUTE)
    assert table.board()["alerts"] == []


def test_work_in_the_hot_zone_needs_a_rit_of_two(table):
    table.tap("lt", "cold", "engine-2")
    table.do("assign_crew", crew="engine-2", task="Water supply")
    table.wait(MINUTE)
    at_work(table, "cap")
    table.wait(59)
    table.tap("ann", "hot")
    assert table.alerts("no_rit") == []
    table.wait(1)
    assert table.texts("no_rit") == ["Crews are working in the Hot Zone and no RIT is assigned"]
    table.do("assign_crew", crew="engine-2", duty="rit")
    assert "Engine 2, the RIT, lacks two members known to be here" in table.texts("no_rit")[0]
    table.tap("dan", "cold", "engine-2")
    assert table.alerts("no_rit") == []


@pytest.mark.parametrize("serious", ["a working fire", "someone hot"])
def test_essex_wants_a_safety_officer_twenty_minutes_after_dispatch(table, serious):
    table.follow("essex")
    table.do("describe_incident", dispatched_at=table.time(-5 * MINUTE))
    if serious == "a working fire":
        table.do("declare_working_fire")
    else:
        table.tap("ann", "hot")
    table.wait(15 * MINUTE - 1)
    assert table.alerts("no_safety_officer") == []
    table.wait(1)
    assert table.texts("no_safety_officer") == ["20 minutes have passed and there is no Safety Officer"]
    table.do("assign_role", role="safety", person="chief")
    assert table.alerts("no_safety_officer") == []


def test_a_small_call_needs_no_safety_officer(table):
    table.follow("essex")
    table.arrive("engine-1")
    table.tap("ann", "cold")
    table.wait(30 * MINUTE)
    assert table.board()["alerts"] == []


def test_a_conflict_names_each_claim_until_an_officer_settles_it(table):
    table.tap("ann", "cold")
    table.arrive("engine-2")
    for _ in ("first", "again"):
        table.wait(10)
        table.cut_off("engine-1")
        table.tap("ann", "cold")
        table.tap("ann", "hot", "engine-2")
        table.heal()
        assert pick(table.alert("conflict"), "text people acknowledged") == (
            "Ann Invented is marked Hot by Engine 2 and off the scene by Engine 1. Shown as Hot: settle it.",
            ["ann"],
            False,
        )
        table.silence("conflict")
        table.move("ann", "cold", unit="engine-1")
        assert table.alerts("conflict") == []


def test_each_sighting_of_someone_inside_is_asked_about_afresh(table):
    table.tap("ann", "hot", "front-door")
    for rig in ("Engine 1", "Engine 2", "Tower 4"):
        table.tap("ann", "cold", rig.lower().replace(" ", "-"))
        alert = table.alert("came_out_elsewhere")
        assert (f"tapped at {rig}." in alert["text"], alert["acknowledged"]) == (True, False)
        table.silence("came_out_elsewhere")


def test_an_unknown_tag_is_asked_about_until_it_is_named(table):
    table.tap(STRANGE_TAG, "cold")
    (stranger,) = table.board()["people"]
    assert pick(table.alert("unidentified"), "text people") == (
        f"{stranger['name']} is Cold. Who is it?",
        [stranger["id"]],
    )
    table.silence("unidentified")
    table.do("name_tag", tag=STRANGE_TAG, person="ann")
    table.tap("04CCCCCCCCCC02", "cold")
    assert not table.alert("unidentified")["acknowledged"]


def test_the_missing_alert_lists_each_cause_apart(table):
    table.tap("ann bob", "hot")
    table.do("report_missing", people=["ann"])
    table.do("report_missing", people=["bob"], left_without_tag=True)
    assert set(table.alert("missing")["text"].removeprefix("MISSING: ").split("; ")) == {
        "Ann Invented (reported missing)",
        "Bob Invented (left without their tag)",
    }


@pytest.mark.parametrize(("cleared", "left"), [("ann", "Bob"), ("bob", "Ann")])
def test_clearing_one_of_two_who_walked_off_leaves_the_other_named_and_acknowledged(table, cleared, left):
    table.follow("essex")
    table.tap("cap ann bob", "cold")
    table.arrive("engine-1")
    table.do("declare_working_fire")
    table.leap(10)
    table.tap("ann bob", "cold")
    table.silence("not_cleared")
    table.move(cleared, "off")
    assert pick(table.alert("not_cleared"), "text acknowledged") == (
        f"Tagged out, and not cleared by command: {left} Invented",
        True,
    )


def test_two_suggested_roll_calls_are_acknowledged_apart(table):
    table.follow("madison", roll_calls={"suggested_on": ["collapse", "flashover"]})
    table.tap("ann", "hot")
    table.do("report_hazard", hazard="collapse")
    table.silence("roll_call_suggested")
    table.do("report_hazard", hazard="flashover")
    assert [pick(alert, "text acknowledged") for alert in table.alerts("roll_call_suggested")] == [
        ("Roll call suggested: collapse", True),
        ("Roll call suggested: flashover", False),
    ]


def test_a_roll_call_that_is_due_for_one_place_names_it(table):
    table.follow("madison", roll_calls={"timer": {"every_min": 10, "of": "hot_zone"}})
    table.tap("ann", "hot")
    table.leap(10 * MINUTE)
    alert = table.alert("roll_call_due")
    assert (alert["text"].partition(":")[0], alert["place"]) == ("Roll call due for the Hot Zone", "Hot Zone")


def test_someone_whom_two_incidents_have_is_a_conflict_that_names_the_other(table):
    here = table.open("Elm Street")
    table.tap("ann bob", "hot")
    there = table.open("Oak Street")
    table.do("take_unit", incident=there, unit=table.node("engine-2").config.node)
    table.tap("ann bob", "hot", "engine-2")
    table.do("acknowledge_alert", incident=here, alert=table.alerts("conflict", incident=here)[0]["id"])
    alerts = table.alerts("conflict", incident=here)
    assert sorted(pick(alert, "text people incident") for alert in alerts) == [
        (f"{name.title()} Invented is Hot here, and Hot at Oak Street. Check the tag.", [name], there)
        for name in ("ann", "bob")
    ]
    assert sorted(alert["acknowledged"] for alert in alerts) == [False, True]


def test_each_conflict_and_each_unknown_tag_is_acknowledged_by_itself(table):
    tags = f"{STRANGE_TAG} 04CCCCCCCCCC02"
    table.arrive("engine-1", "engine-2")
    table.cut_off("engine-1")
    table.tap(tags, "cold")
    table.tap(tags, "hot", "engine-2")
    table.heal()
    for kind in ("conflict", "unidentified"):
        table.do("acknowledge_alert", alert=table.alerts(kind)[0]["id"])
        assert sorted(alert["acknowledged"] for alert in table.alerts(kind)) == [False, True]


def test_rigs_whose_rosters_give_one_id_to_different_people_raise_a_conflict_of_names(table):
    table.arrive("engine-1", "engine-2", "engine-3")
    table.cut_off("engine-1", "engine-2", "engine-3")
    for rig, name in (("engine-2", "Rita"), ("engine-3", "Zed")):
        table.node(rig).roster.edit([Member("ann", name, "Recruit", tags=(TAGS["ann"],))])
        table.tap("ann", "cold", rig)
    table.tap("ann", "hot")
    table.heal()
    assert (
        "Rosters differ: Ann Invented may be Rita Recruit or Zed Recruit. Check who wears the tag.",
        ["ann"],
    ) in [pick(alert, "text people") for alert in table.alerts("conflict")]


def test_someone_on_no_incident_yet_runs_out_of_air_on_every_board(table):
    table.follow("nixa")
    incidents = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann", "hot")
    table.leap(30 * MINUTE)
    assert [table.alert("air_overdue", incident=each)["people"] for each in incidents] == [["ann"]] * 2


def test_a_roll_call_that_is_due_for_one_crew_names_it(table):
    table.follow("madison", roll_calls={"due_on": ["relief"]})
    table.tap("ann", "hot")
    table.do("change_shift", crew="engine-1", arriving=["bob"])
    assert pick(table.alert("roll_call_due"), "text crew") == (
        "Roll call due for Engine 1: change of shift",
        "engine-1",
    )
