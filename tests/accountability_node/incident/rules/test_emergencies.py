from tests.support.tabletop import START, pick


def mayday_id(table):
    return table.board()["maydays"][0]["id"]


def rigs(table):
    return {
        rig["id"]: pick(rig, "received acknowledged") for rig in table.board()["evacuation_detail"]["rigs"]
    }


def test_details_add_people_to_a_mayday_and_the_latest_place_stands(table):
    table.tap("ann bob cat", "hot")
    table.do("declare_mayday", people=["bob"], place="Floor 1")
    assert table.board()["maydays"][0]["place"] == "Floor 1"
    table.wait(10)
    table.do("detail_mayday", mayday=mayday_id(table), place="Basement")
    table.do("detail_mayday", mayday=mayday_id(table), people=["ann", "bob"])
    (mayday,) = table.board()["maydays"]
    assert pick(mayday, "people place at") == (["bob", "ann"], "Basement", START)
    assert (table.missing(), table.alerts("missing")) == ({"ann", "bob"}, [])


def test_finding_someone_clears_only_the_maydays_that_the_officer_knew_of(table):
    table.tap("ann", "hot")
    table.do("declare_mayday", people=["ann"])
    table.node("command-2")
    table.cut_off("command-2")
    table.do("declare_mayday", on="command-2", people=["ann"], place="Roof")
    table.do("mark_found", people=["ann"])
    table.heal()
    assert [pick(each, "people place") for each in table.board()["maydays"]] == [(["ann"], "Roof")]


def withdraw_a_mayday_while_another_post_details_it(table, **details):
    table.tap("ann", "hot")
    declared = table.do("declare_mayday")[0]
    mayday = mayday_id(table)
    table.node("command-2")
    table.cut_off("command-2")
    table.undo(declared)
    table.do("detail_mayday", on="command-2", mayday=mayday, **details)
    table.heal()


def test_a_name_keeps_alive_a_mayday_that_another_post_withdrew(table):
    withdraw_a_mayday_while_another_post_details_it(table, people=["ann"])
    assert (table.texts("mayday"), table.missing()) == (["MAYDAY: Ann Invented"], {"ann"})


def test_a_place_alone_does_not_revive_a_withdrawn_mayday(table):
    withdraw_a_mayday_while_another_post_details_it(table, place="Roof")
    assert table.board()["maydays"] == []


def test_an_emergency_belongs_to_its_own_incident(table):
    elm = table.open("Elm Street")
    table.arrive("engine-1")
    oak = table.open("Oak Street")
    table.do("take_unit", unit=table.node("engine-2").config.node, incident=oak)
    table.do("order_evacuation", incident=oak)
    table.do("report_missing", people=["dan"], incident=oak)
    assert (table.board(incident=elm)["evacuation"], table.missing(incident=elm)) == (False, set())
    assert table.node("engine-1").rig_view().evacuation is None
    assert table.node("engine-2").rig_view().evacuation


def test_the_board_follows_an_evacuation_to_each_rig_and_its_chauffeur(table):
    table.arrive("engine-1", "engine-2")
    table.cut_off("engine-2")
    table.do("order_evacuation")
    table.wait()
    assert rigs(table) == {"engine-1": (True, False), "engine-2": (False, False)}
    assert [table.node("engine-1").acknowledge_evacuation() for _ in range(2)] == [True, False]
    table.wait()
    assert rigs(table)["engine-1"] == (True, True)
    assert table.log()[:2] == ["Engine 1 acknowledged the evacuation", "Engine 1 received the evacuation"]
    assert table.node("engine-1").rig_view().evacuation.acknowledged


def test_a_rig_that_is_on_no_incident_obeys_an_evacuation_until_it_is_ended(table):
    table.do("order_evacuation")
    assert table.node("engine-1").rig_view().evacuation
    table.do("end_evacuation")
    assert table.node("engine-1").rig_view().evacuation is None


def test_acknowledging_one_evacuation_does_not_acknowledge_the_next(table):
    table.arrive("engine-1")
    table.do("order_evacuation")
    table.node("engine-1").acknowledge_evacuation()
    table.share()
    table.do("end_evacuation")
    table.do("order_evacuation")
    assert rigs(table) == {"engine-1": (False, False)}
    assert not table.node("engine-1").rig_view().evacuation.acknowledged


def test_a_mayday_with_no_place_given_or_known_shows_none(table):
    table.do("declare_mayday", people=["ann"])
    assert (table.board()["maydays"][0]["place"], table.person("ann")["place"]) == ("", "")


def test_a_rig_does_not_report_receiving_another_incidents_evacuation(table):
    table.open("Elm Street")
    table.arrive("engine-1")
    table.do("take_unit", unit="engine-1")
    oak = table.open("Oak Street")
    table.do("order_evacuation", incident=oak)
    table.wait()
    (rig,) = table.board(incident=oak)["evacuation_detail"]["rigs"]
    assert (rig["received"], rig["why"]) == (False, "at Elm Street")


def test_a_wrong_name_comes_off_a_mayday_and_the_others_stay(table):
    table.tap("ann bob", "hot")
    table.do("declare_mayday", people=["ann", "bob"])
    table.do("detail_mayday", mayday=mayday_id(table), wrongly=["ann"])
    assert table.texts("mayday") == ["MAYDAY: Bob Invented"]


def test_a_silenced_mayday_sounds_again_for_a_second_name_but_not_for_the_first(table):
    table.tap("ann bob", "hot")
    table.do("declare_mayday")
    table.silence("mayday")
    for person, acknowledged in (("ann", True), ("bob", False)):
        table.do("detail_mayday", mayday=mayday_id(table), people=[person])
        assert table.alert("mayday")["acknowledged"] == acknowledged


def test_a_withdrawal_stands_until_it_is_ended(table):
    table.tap("ann", "hot")
    table.do("order_withdrawal")
    assert table.board()["withdrawals"]
    table.do("end_withdrawal")
    assert not table.board()["withdrawals"]
