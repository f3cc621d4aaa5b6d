import pytest

from accountability_node.incident.rules.overview import default_incident
from tests.support.fireground import STRANGE_TAG
from tests.support.tabletop import MINUTE, pick


def test_the_post_shows_the_incident_that_its_officers_work_and_a_rig_its_own(table):
    incidents = []
    for name in ("Elm Street", "Oak Street", "Ash Street"):
        incidents.append(table.open(name))
        table.wait(MINUTE)
    table.node("engine-1")
    table.do("take_unit", unit="engine-1", incident=incidents[2])
    table.do("set_strategy", strategy="offensive", incident=incidents[0])
    assert [table.board(on)["incident"]["name"] for on in ("command", "engine-1")] == [
        "Elm Street",
        "Ash Street",
    ]


def test_the_worst_news_is_listed_first(table):
    table.tap(STRANGE_TAG, "hot")
    table.do("order_evacuation")
    table.do("declare_mayday")
    table.do("report_hazard", hazard="collapse")
    assert [pick(alert, "kind level") for alert in table.board()["alerts"]] == [
        ("mayday", "emergency"),
        ("evacuation", "emergency"),
        ("roll_call_due", "warning"),
        ("unidentified", "notice"),
    ]


def test_each_loss_of_the_broker_is_a_new_alert(table):
    text = "This board cannot reach its broker: no tap comes in, and no order goes out."
    for since in (1000, 1060):
        table.node().no_broker_since = since
        assert pick(table.alert("no_broker"), "text acknowledged") == (text, False)
        table.silence("no_broker")


def test_every_board_asks_about_a_waiting_rig_and_about_its_unknown_tags(table):
    incidents = table.open("Elm Street"), table.open("Oak Street")
    table.tap(STRANGE_TAG, "hot")
    for incident in incidents:
        assert pick(table.alert("unassigned", incident=incident), "text unit") == (
            "Engine 1 is on a scene, but on no incident. Take it if it is yours.",
            "engine-1",
        )
        assert len(table.alerts("unidentified", incident=incident)) == 1
    table.do("acknowledge_alert", alert=table.alert("unassigned", incident=incident)["id"], incident=incident)
    table.arrive("engine-2")
    assert [each["acknowledged"] for each in table.alerts("unassigned", incident=incident)] == [True, False]


def test_someone_hot_whose_waiting_rig_was_released_unaware_stays_on_every_board(table):
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.tap("cat", "cold")
    table.cut_off("engine-1")
    table.tap("ann bob", "hot")
    table.do("release_unit", unit="engine-1", incident=elm)
    table.heal()
    assert table.where(incident=elm) == table.where(incident=oak) == {"ann": "hot", "bob": "hot"}
    first, second = table.alerts("unassigned")
    assert pick(first, "text people") == ("Ann Invented is Hot on no incident", ["ann"])
    assert first["id"] != second["id"]
    table.wait()
    assert table.unit("engine-1")["unassigned"]


def test_a_board_leaves_out_the_rigs_of_another_incident_but_not_those_in_quarters(table):
    elm = table.open("Elm Street")
    table.arrive("engine-1", "engine-2")
    oak = table.open("Oak Street")
    table.node("tower-4")
    table.move("dan", "cold", unit="engine-2", incident=oak)
    shown = [[unit["id"] for unit in table.board(incident=each)["units"]] for each in (elm, oak)]
    assert shown == [["engine-1", "engine-2", "tower-4"], ["engine-2", "tower-4"]]


def test_a_rig_known_only_by_its_events_is_shown_as_silent(table):
    table.mute("engine-1")
    table.add("engine-1", name="Big Red")
    table.tap("ann", "hot")
    table.wait(10)
    assert pick(table.unit("engine-1"), "role link readers") == (
        "apparatus",
        "down",
        {"cold": "down", "hot": "down"},
    )
    assert table.alert("unit_silent")["text"].startswith("Big Red is silent.")
    assert table.log()[0] == "Big Red fell silent"


HOUR = 60 * MINUTE


def test_by_the_events_alone_a_rig_has_its_own_incident_and_others_the_one_last_commanded(table):
    ledger = table.node().store.ledger
    assert default_incident(ledger) is None
    elm = table.open("Elm Street")
    table.arrive("engine-1")
    table.wait(10 * MINUTE)
    oak = table.open("Oak Street")
    assert [default_incident(ledger, node).id for node in ("engine-1", "command")] == [elm, oak]


def test_a_board_with_no_incident_shows_the_riding_lists_and_one_with_an_incident_does_not(table):
    table.follow("essex")
    table.tap("ann", "cold")
    assert table.where() == {"ann": "cold"}
    table.open("Elm Street")
    assert table.where() == {}


@pytest.mark.parametrize(("silent", "heard"), [(False, "is in range"), (True, "was in range")])
def test_the_board_asks_about_a_rig_that_is_on_another_live_incident(table, silent, heard):
    table.tap("dan", "hot", "engine-2")
    table.do("describe_incident", number="26-17")
    there = table.board()["incident"]["id"]
    table.wait(10 * MINUTE)
    table.arrive("engine-2")
    here = table.open("Elm Street")
    if silent:
        table.cut_off("engine-2")
        table.wait(MINUTE)
    assert pick(table.alert("unassigned", incident=here), "text unit incident") == (
        f"Engine 2 {heard}, but on Incident 26-17. Is it here?",
        "engine-2",
        there,
    )


def old_call(table, name, rig, hot="", cold=""):
    incident = table.open(name)
    table.arrive(rig)
    for people, reader in ((hot, "hot"), (cold, "cold")):
        if people:
            table.tap(people, reader, rig)
    return incident


@pytest.mark.parametrize(("hours", "question"), [(3, ". Is that this same fire?"), (7, "")])
def test_one_notice_counts_those_left_over_and_asks_whether_a_recent_call_is_this_fire(
    table, hours, question
):
    elm = old_call(table, "Elm Street", "engine-1", hot="ann", cold="bob cat")
    table.wait(hours * HOUR)
    table.open("Oak Street")
    assert pick(table.alert("left_over"), "text incident people level") == (
        f"3 left over from Elm Street, 1 still shown Hot{question}",
        elm,
        [],
        "notice",
    )


def test_the_notice_names_the_latest_of_several_old_calls_and_what_was_never_put_right(table):
    old_call(table, "Elm Street", "engine-1", cold="ann bob")
    table.do("declare_mayday", people=["ann"])
    table.wait(24 * HOUR)
    oak = old_call(table, "Oak Street", "engine-2", cold="dan")
    table.wait(24 * HOUR)
    table.open("Ash Street")
    assert pick(table.alert("left_over"), "text incident") == (
        "3 left over from Oak Street and 1 more, 1 still shown missing, a MAYDAY never ended",
        oak,
    )


def test_an_old_call_with_nobody_on_it_raises_no_notice(table):
    old_call(table, "Elm Street", "engine-1")
    table.wait(24 * HOUR)
    table.open("Oak Street")
    assert table.alerts("left_over") == []


def test_a_revived_incident_names_its_own_left_over_people(table):
    elm = old_call(table, "Elm Street", "engine-1", cold="ann bob")
    table.wait(3 * HOUR)
    assert table.alerts("left_over") == []
    table.move("bob", "hot", incident=elm)
    assert pick(table.alert("left_over"), "text people incident") == (
        "1 left over from before a lull or another call",
        ["ann"],
        None,
    )


def test_a_notice_that_was_seen_comes_back_for_the_next_old_call(table):
    old_call(table, "Elm Street", "engine-1", cold="ann")
    table.wait(24 * HOUR)
    old_call(table, "Oak Street", "engine-2", cold="dan")
    table.silence("left_over")
    assert table.alert("left_over")["acknowledged"]
    table.wait(24 * HOUR)
    table.open("Ash Street")
    assert not table.alert("left_over")["acknowledged"]


@pytest.mark.parametrize(("seconds", "missed"), [(MINUTE, 1), (3 * HOUR, 0)])
def test_a_rig_that_went_home_from_a_call_which_nobody_closed_is_not_missed(table, seconds, missed):
    old_call(table, "Elm Street", "engine-1", cold="ann")
    table.cut_off("engine-1")
    table.wait(seconds)
    assert len(table.alerts("unit_silent")) == missed


def test_an_entry_board_known_only_by_its_events_is_still_shown_as_one(table):
    table.mute("front-door")
    table.tap("ann", "hot", "front-door")
    assert pick(table.unit("front-door"), "role link") == ("entry", "down")


@pytest.mark.parametrize(("in_range", "shown"), [(True, ["engine-1"]), (False, [])])
def test_a_rig_that_never_left_an_old_call_is_listed_today_only_if_it_is_heard(table, in_range, shown):
    old_call(table, "Elm Street", "engine-1")
    if not in_range:
        table.cut_off("engine-1")
    table.wait(24 * HOUR)
    table.open("Oak Street")
    assert [unit["id"] for unit in table.board()["units"]] == shown


def test_the_question_about_each_rig_is_silenced_by_itself(table):
    table.tap("dan", "hot", "engine-2")
    table.tap("eve", "hot", "tower-4")
    here = table.open("Elm Street")
    table.do("acknowledge_alert", alert=table.alerts("unassigned", incident=here)[0]["id"], incident=here)
    assert [each["acknowledged"] for each in table.alerts("unassigned", incident=here)] == [True, False]


def test_a_waiting_rig_with_someone_hot_is_missed_when_it_falls_silent(table):
    table.open("Elm Street")
    table.open("Oak Street")
    table.tap("ann", "hot")
    table.cut_off("engine-1")
    table.wait(MINUTE)
    assert table.alert("unit_silent")["unit"] == "engine-1"


def test_someone_missing_who_was_moved_off_the_scene_stays_on_the_board(table):
    table.tap("ann", "hot")
    table.do("report_missing", people=["ann"])
    table.tap("ann", "cold")
    table.move("ann", "off")
    assert table.missing() == {"ann"}


def test_each_outage_of_a_rig_is_a_new_alert(table):
    old_call(table, "Elm Street", "engine-1")
    ids = set()
    for _ in range(2):
        table.cut_off("engine-1")
        table.wait(MINUTE)
        ids.add(table.alert("unit_silent")["id"])
        table.heal()
        table.wait()
    assert len(ids) == 2


@pytest.mark.parametrize(
    ("emergency", "details", "words"),
    [
        ("order_evacuation", {}, "An EVACUATION no longer sounds: "),
        ("declare_mayday", {}, "a MAYDAY never ended"),
        ("report_missing", {"people": ["ann"]}, "1 still shown missing"),
    ],
)
def test_an_emergency_cut_off_by_a_restart_sounds_straight_after_those_known_to_be_missing(
    fireground, emergency, details, words
):
    fire = fireground(rigs=("engine-1",))
    fire.tap("ann", "hot")
    fire.do(emergency, **details)
    fire.switch_off(30, {"command": "stopped", "engine-1": "stopped"})
    fire.tap("eng", "hot", then=2)
    fire.do("report_missing", people=["eng"])
    fire.do("order_evacuation")
    kinds = [each["kind"] for each in fire.board()["alerts"]]
    assert kinds[kinds.index("missing") + 1] == "left_over"
    assert fire.alert("left_over")["sounds"]
    assert words in fire.alert("left_over")["text"]
