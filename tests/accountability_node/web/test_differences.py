from accountability_node.web.differences import difference

ANN, BOB, CAT = ({"id": name, "zone": "cold"} for name in ("ann", "bob", "cat"))


def changed(name, old, new):
    return difference({"now": 1, name: old}, {"now": 2, name: new})


def test_only_a_row_that_reads_differently_is_sent():
    hot = BOB | {"zone": "hot"}
    for name in ("people", "units"):
        assert changed(name, [ANN, BOB, CAT], [ANN, hot, dict(CAT)])["lists"] == {name: {"rows": [hot]}}


def test_one_person_in_the_place_of_another_sends_the_order():
    assert changed("people", [ANN, BOB], [ANN, CAT])["lists"] == {
        "people": {"rows": [CAT], "order": ["ann", "cat"]}
    }


def test_a_list_in_which_two_rows_share_an_id_is_sent_whole():
    twins = [ANN, ANN | {"zone": "hot"}]
    assert changed("alerts", [ANN, ANN], twins) == {"set": {"now": 2, "alerts": twins}, "lists": {}}
