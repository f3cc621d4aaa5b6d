import pytest

from tests.support.tabletop import pick


def riding(table, rig="engine-1"):
    return [rider["id"] for rider in table.unit(rig)["riding"]]


def override(table, **fields):
    (*_, closed) = table.node().command(
        {"kind": "close_incident", "override": True, "reason": "all out"} | fields
    )
    table.share()
    return closed.body


def test_closing_is_refused_with_every_obstacle_by_name(table):
    table.tap("ann", "hot")
    table.tap("bob cat dan", "cold")
    table.do("report_missing", people=["bob"])
    table.do("answer_roll_call", people=["ann"])
    table.do("report_hazard", hazard="collapse")
    table.do("report_hazard", hazard="collapse")
    assert table.refusal("close_incident") == (
        "The incident cannot be closed. Still in the Hot Zone: Ann Invented. Missing: Bob Invented. "
        "No answer yet to the Roll call: Cat Invented, Dan Invented. "
        "Roll call not done: collapse; before clearing the scene."
    )


def test_a_missing_person_who_is_off_the_scene_still_blocks_closing(table):
    table.follow("essex")
    table.open("Elm Street")
    table.do("report_missing", people=["ann"])
    table.move("ann", "off")
    assert table.refusal("close_incident") == "The incident cannot be closed. Missing: Ann Invented."


def test_a_missing_person_whose_tap_never_reached_this_post_blocks_closing(table):
    table.follow("essex")
    table.open("Elm Street")
    table.arrive("engine-1")
    table.cut_off("command")
    table.node("command-2")
    table.tap("ann", "hot")
    table.do("report_missing", on="command-2", people=["ann"])
    table.heal(but="engine-1")
    assert table.refusal("close_incident") == "The incident cannot be closed. Not accounted for: ann."
    table.do("mark_found", people=["ann"])
    assert (table.where(), table.missing()) == ({"ann": "cold"}, set())


def test_a_roll_call_that_is_only_suggested_does_not_block_closing(table):
    table.follow("madison", roll_calls={"suggested_on": ["collapse"]})
    table.tap("ann", "cold")
    table.do("report_hazard", hazard="collapse")
    table.do("close_incident")
    assert table.board()["incident"] is None


def test_closing_clears_everyone_where_members_tag_in_on_arrival(table):
    table.tap("ann", "hot")
    table.tap("bob", "cold")
    table.do("describe_incident", name="Elm Street")
    closed = override(table)
    assert (table.board()["incidents"], table.where(), table.on_scene()) == ([], {}, [])
    assert (closed.name, closed.overridden[0]) == ("Elm Street", "Still in the Hot Zone: Ann Invented.")
    assert table.node("engine-1").rig_view().people == ()


def test_where_members_tag_aboard_closing_keeps_riding_lists_and_clears_everyone_else(table):
    table.follow("essex")
    table.tap("cat", "cold")
    table.tap("ann", "hot")
    table.tap("bob", "cold")
    table.tap("dan", "hot", "front-door")
    table.do("add_people", members=["eve"], names=["Cy Typed"])
    table.move(table.id_of("Cy Typed"), "cold", unit="engine-1")
    override(table)
    assert table.where() == {"ann": "cold", "bob": "cold", "cat": "cold"}
    assert riding(table) == ["ann", "bob", "cat"]


def test_a_released_rig_takes_its_riders_home_and_leaves_the_rest(table):
    table.follow("essex")
    table.arrive("engine-1", "engine-2")
    table.tap("ann", "cold")
    table.tap("dan", "cold", "engine-2")
    table.do("release_unit", unit="engine-1")
    assert (table.where(), table.on_scene(), riding(table)) == ({"dan": "cold"}, ["engine-2"], ["ann"])
    assert table.log()[0] == "Engine 1 was released"


def test_people_on_no_incident_are_the_concern_of_the_last_one_to_close(table):
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann", "hot")
    table.do("close_incident", incident=elm)
    assert (table.where(), table.unit("engine-1")["unassigned"]) == ({"ann": "hot"}, True)
    assert table.refusal("close_incident", incident=oak) == (
        "The incident cannot be closed. Still in the Hot Zone: Ann Invented."
    )
    override(table)
    assert (table.where(), table.unit("engine-1")["unassigned"]) == ({}, False)


def test_a_waiting_rig_is_not_released_while_one_of_its_people_is_hot(table):
    table.follow("essex")
    elm, _ = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann", "hot")
    assert table.refusal("release_unit", unit="engine-1", incident=elm) == (
        "Engine 1 cannot be released. Still in the Hot Zone: Ann Invented."
    )
    table.tap("ann", "cold")
    table.do("release_unit", unit="engine-1", incident=elm)
    assert (table.where(), riding(table)) == ({}, ["ann"])


def test_a_hot_tap_that_the_closing_had_not_heard_of_comes_back_as_late_news(table):
    table.tap("ann", "cold")
    table.cut_off("engine-1")
    table.tap("bob", "hot")
    override(table)
    table.heal()
    assert table.where() == {"bob": "hot"}
    assert pick(table.alert("late_news"), "text level") == (
        "A rig or a post reported on an incident that was closed without that news. Check the tags.",
        "warning",
    )


def test_the_last_rig_to_leave_a_call_that_no_officer_ran_closes_it(table):
    table.tap("ann", "cold")
    table.tap("dan", "cold", "engine-2")
    assert table.leave("engine-1") is None
    assert (table.where(), table.on_scene()) == ({"dan": "cold"}, ["engine-2"])
    assert table.log()[:2] == ["Engine 1 was released", "Ann Invented is now off the scene"]
    assert table.leave("engine-2") is None
    assert (table.board()["incidents"], table.where()) == ([], {})


@pytest.mark.parametrize("reason", ["an officer ran it", "another rig is there"])
def test_a_rig_that_leaves_does_not_close_an_incident_that_is_not_its_alone(table, reason):
    table.tap("ann", "cold")
    if reason == "an officer ran it":
        table.do("set_strategy", strategy="offensive")
    else:
        table.arrive("engine-2")
    table.leave("engine-1")
    assert (len(table.board()["incidents"]), table.where()) == (1, {})


def test_a_rig_cannot_leave_while_one_of_its_people_is_hot(table):
    table.tap("ann", "hot")
    assert table.leave("engine-1") == "Someone is Hot"
    assert table.on_scene() == ["engine-1"]


# Who goes with a rig


@pytest.fixture
def two_rigs(table):
    table.open("Elm Street")
    table.tap("ann bob cat", "cold")
    table.tap("dan eve", "cold", "engine-2")
    table.wait(10)
    return table


def send_off(table, how):
    if how == "its button":
        assert table.leave() is None
    else:
        table.do("release_unit", unit="engine-1")


@pytest.mark.parametrize(
    ("role", "how", "stays"),
    [
        ("commander", "its button", True),
        ("commander", "an officer", True),
        ("safety", "its button", True),
        ("safety", "an officer", False),
    ],
)
def test_the_commander_outstays_their_rig_and_so_do_other_roles_unless_it_is_released(
    two_rigs, role, how, stays
):
    two_rigs.do("assign_role", role=role, person="ann")
    send_off(two_rigs, how)
    assert set(two_rigs.where()) == {"dan", "eve", *(["ann"] if stays else [])}


@pytest.mark.parametrize("how", ["its button", "an officer"])
def test_someone_in_another_rigs_crew_stays_where_they_are_and_becomes_that_rigs(two_rigs, how):
    two_rigs.do("change_crew", crew="engine-2", people=["ann"])
    two_rigs.do("log_entry", crew="engine-2")
    send_off(two_rigs, how)
    assert two_rigs.where() == dict.fromkeys(("ann", "dan", "eve"), "inside")
    assert two_rigs.person("ann")["unit"] == "engine-2"


@pytest.mark.parametrize(
    ("mate", "assigned", "how", "stays"),
    [
        ("dan", False, "its button", True),
        ("dan", False, "an officer", False),
        ("dan", True, "an officer", True),
        ("bob", True, "its button", False),
    ],
)
def test_a_member_of_a_mixed_team_stays_unless_it_is_idle_and_an_officer_releases_their_rig(
    two_rigs, mate, assigned, how, stays
):
    two_rigs.do("form_crew", people=["ann", mate], name="Team 1")
    if assigned:
        two_rigs.do("assign_crew", crew=two_rigs.crew("Team 1")["id"], task="Water supply")
    send_off(two_rigs, how)
    assert ("ann" in two_rigs.where()) == stays


@pytest.mark.parametrize(
    ("tie", "stays"),
    [("none", False), ("a crew", True), ("a team", True), ("the entry board", True), ("a role", False)],
)
def test_a_rig_that_was_never_here_leaves_behind_only_those_who_are_plainly_here(two_rigs, tie, stays):
    table, elm = two_rigs, two_rigs.board()["incident"]["id"]
    if tie == "a crew":
        table.do("change_crew", crew="engine-2", people=["ann"])
    elif tie == "a team":
        table.do("form_crew", people=["ann", "dan"])
    elif tie == "the entry board":
        table.tap("ann", "hot", "front-door")
    elif tie == "a role":
        table.do("assign_role", role="safety", person="ann")
    table.do("detach_unit", unit="engine-1")
    assert set(table.where(incident=elm)) == {"dan", "eve", *(["ann"] if stays else [])}


def test_releasing_a_rig_clears_its_own_people_who_walked_off_a_working_fire_and_no_others(table):
    table.follow("madison", cleared_by_command=True)
    table.do("declare_working_fire")
    for _ in ("in", "out"):
        table.tap("ann", "cold")
        table.tap("dan", "cold", "engine-2")
        table.wait(10)
    table.do("release_unit", unit="engine-1")
    assert set(table.where()) == {"dan"}


def test_a_mayday_that_names_nobody_blocks_closing(table):
    table.follow("madison", roll_calls={"due_on": []})
    table.tap("ann", "cold")
    table.do("declare_mayday")
    table.everyone_answers()
    assert table.refusal("close_incident") == (
        "The incident cannot be closed. A mayday is open, and nobody has been named as found."
    )


def test_releasing_a_rig_from_an_old_call_does_not_revive_it(two_rigs):
    two_rigs.wait(2 * 3600)
    two_rigs.do("release_unit", unit="engine-1")
    assert (two_rigs.on_scene(), two_rigs.board()["incident"]["under_way"]) == (["engine-2"], False)


def test_a_team_of_a_rigs_own_people_goes_with_it_to_its_own_call(two_rigs):
    elm = two_rigs.board()["incident"]["id"]
    two_rigs.do("form_crew", people=["ann", "bob"])
    two_rigs.do("assign_role", role="safety", person="ann")
    two_rigs.do("detach_unit", unit="engine-1")
    assert set(two_rigs.where(incident=elm)) == {"dan", "eve"}


def test_a_rider_whom_an_officer_put_in_another_crew_stays_when_their_rig_is_released(table):
    table.follow("essex")
    table.tap("ann bob", "cold")
    table.tap("dan", "cold", "engine-2")
    table.arrive("engine-1", "engine-2")
    table.do("change_crew", crew="engine-2", people=["ann"])
    table.do("release_unit", unit="engine-1")
    assert (set(table.where()), riding(table)) == ({"ann", "dan"}, ["bob"])


def test_someone_who_came_out_and_tapped_at_another_rig_stays_with_their_own_crew_when_it_leaves(two_rigs):
    two_rigs.do("assign_crew", crew="engine-2", task="Search")
    two_rigs.tap("dan eve", "hot", "engine-2")
    two_rigs.wait(60)
    two_rigs.tap("dan", "hot")
    two_rigs.move("dan", "cold")
    two_rigs.do("release_unit", unit="engine-1")
    assert two_rigs.crews() == {"Engine 2": ["dan", "eve"]}


def test_an_old_call_does_not_spare_the_last_live_one_its_concern_for_people_on_no_incident(table):
    table.open("Last week")
    table.wait(7 * 24 * 3600)
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann", "hot")
    table.do("close_incident", incident=elm)
    assert "Still in the Hot Zone: Ann Invented." in table.refusal("close_incident", incident=oak)


def test_a_rider_who_is_at_another_live_call_is_not_put_back_on_this_rigs_list(table):
    table.follow("essex")
    elm = table.open("Elm Street")
    table.tap("ann bob", "hot")
    table.cut_off("engine-2")
    table.wait(60)
    table.tap("ann", "hot", "engine-2")
    table.do("describe_incident", on="engine-2", name="Oak Street")
    table.heal()
    override(table, incident=elm)
    assert (riding(table), table.where()) == (["bob"], {"ann": "hot"})
