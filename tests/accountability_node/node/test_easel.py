"""The board that is kept up to date is the board that would be drawn from nothing."""

import threading
from contextlib import suppress
from random import Random

import pytest

from accountability_node.incident.commands import Malformed, Refused
from accountability_node.incident.events import EvacuationReceived
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.state.ledger import Ledger
from accountability_node.node.easel import Easel
from tests.support.fireground import ROSTER, STRANGE_TAG

PEOPLE = [person for person, _, _ in ROSTER]
TAGS = [*PEOPLE, STRANGE_TAG, STRANGE_TAG.replace("04CC", "04DD")]
RIGS = ("engine-1", "engine-2", "ladder-1", "door")
PROFILES = ("madison", "essex", "mukwonago", "nixa", "fwdv-7", "uk-entry-control", "us-air-rehab")
PLACES = ("Floor 2", "second floor", "Roof", "Side A", "Rehab", "")


def from_nothing(node, incident):
    ledger = Ledger(node.config.department, node.store.ledger.events.values())
    return node.draw(Outlook(ledger, node.profile, node.store.now(), node.heard()), incident)


def some_command(chance, board):
    people = [each["id"] for each in board["people"]] or ["ann"]
    few, one = chance.sample(people, min(len(people), chance.randint(1, 3))), chance.choice(people)
    crew = chance.choice([each["id"] for each in board["crews"]] or ["engine-1"])
    place, unit = chance.choice(PLACES), chance.choice(RIGS)
    job = {"kind": "assign_crew", "crew": crew, "task": chance.choice(("Attack", "Water")), "place": place}
    usual = [
        job,
        {"kind": "assign_crew", "crew": crew, "duty": chance.choice(("rit", "rehab", "staging"))},
        {"kind": "log_entry", "people": few, "point": chance.choice(("Front door", "front door", "Side C"))},
        {"kind": "log_exit", "people": few},
        {"kind": "form_crew", "people": few, "name": chance.choice(("Search", "Engine 1"))},
        {"kind": "change_crew", "crew": crew, "people": few},
        {
            "kind": "move_people",
            "people": few,
            "zone": chance.choice(("cold", "hot", "off")),
            "reason": "seen",
        },
    ]
    rare = [
        {"kind": "change_crew", "crew": crew, "operator": one},
        {"kind": "add_people", "names": ["Ann Invented"]},
        {
            "kind": "assign_role",
            "role": chance.choice(("commander", "safety", "accountability")),
            "person": one,
        },
        {"kind": "assign_role", "role": "division", "person": one, "place": place},
        {"kind": "report_air", "pressures": {one: chance.choice((100, 250))}},
        {"kind": "name_tag", "tag": STRANGE_TAG, "person": chance.choice(PEOPLE)},
        {"kind": "declare_working_fire"},
        {"kind": "start_roll_call"},
        {"kind": "answer_roll_call", "people": few},
        {"kind": "declare_mayday", "people": [one]},
        {"kind": "mark_found", "people": few},
        {"kind": "order_evacuation"},
        {"kind": "open_incident", "name": "Next door"},
        {"kind": chance.choice(("take_unit", "detach_unit", "release_unit")), "unit": unit},
        {"kind": "undo", "events": [each["id"] for each in board["log"][:1]], "reason": "a slip"},
    ]
    return chance.choice([job, *usual, *usual, *rare]) | {"incident": (board["incident"] or {}).get("id")}


def take_a_step(table, chance, board):
    step = chance.random()
    if step < 0.58:
        who = chance.choice(TAGS)
        own = RIGS[TAGS.index(who) // 5]
        table.tap(who, chance.choice(("cold", "hot", "hot")), chance.choice((own, own, own, *RIGS)))
    elif step < 0.78:
        with suppress(Refused, Malformed):
            table.do(**some_command(chance, board))
    elif step < 0.83:
        table.cut_off(chance.choice(RIGS))
    elif step < 0.88:
        table.heal()
    else:
        table.wait(chance.choice((7, 7, 40, 40, 200, 200, 900, 4000)))


@pytest.mark.parametrize("seed", range(len(PROFILES)))
def test_each_change_gives_the_board_that_is_drawn_from_nothing(table, seed):
    table.follow(PROFILES[seed % len(PROFILES)])
    chance, post = Random(seed), table.node()
    easel = Easel(post)
    table.arrive(*RIGS[:2])
    board = easel.board()
    for step in range(80):
        take_a_step(table, chance, board)
        incident = chance.choice([None, *(each.id for each in post.store.ledger.open_incidents())])
        board = easel.board(incident)
        assert board == from_nothing(post, incident), step


def two_crews(table):
    table.tap("cap ann", "hot")
    table.tap("lt dan", "hot", at="engine-2")
    table.leap(10)
    return Easel(table.node())


def rows(board):
    return {each["id"]: each for each in board["people"]}


def test_a_tap_has_no_other_crew_drawn_again(table):
    easel = two_crews(table)
    before = rows(easel.board())
    table.tap("ann", "cold")
    after = rows(easel.board())
    assert after["ann"]["zone"] == "cold"
    assert [person for person in after if after[person] is before[person]] == ["dan", "lt"]


def test_a_timer_is_under_a_second_late_while_drawings_never_pause(table):
    easel = two_crews(table)
    table.do("log_entry", people=["lt", "dan"], air_min=1)
    table.leap(59.5)
    overdue = []
    for _ in range(16):
        overdue.append(any(each["kind"] == "air_overdue" for each in easel.board()["alerts"]))
        table.leap(0.1)
    assert (any(overdue[:5]), overdue[-1]) == (False, True)


def test_a_tap_is_stored_in_the_middle_of_a_drawing(table):
    post, outlook = table.node(), two_crews(table).outlook()
    table.tap("ann", "cold")
    drawn = []
    with post.store.lock:
        drawing = threading.Thread(target=lambda: drawn.append(post.draw(outlook, None)))
        drawing.start()
        drawing.join(30)
        assert rows(drawn[0])["ann"]["zone"] == "hot"


def test_the_next_call_is_drawn_after_the_last_was_archived(table):
    easel = two_crews(table)
    easel.board()
    table.do("close_incident", override=True, reason="over")
    first = table.node().store.ledger
    table.wait(60)
    table.tap("bob", "cold")
    assert table.node().store.ledger is not first
    assert list(rows(easel.board())) == ["bob"]


def test_a_rig_s_receipt_for_an_order_has_no_crew_drawn_again(table):
    easel = two_crews(table)
    order = table.node().command({"kind": "order_evacuation"})[0].body
    before = rows(easel.board())
    receipt = EvacuationReceived(incident=order.incident, evacuations=(order.evacuation,))
    table.node().store.absorb(table.node("engine-1").store.record([receipt]))
    board = easel.board()
    assert board["evacuation_detail"]["rigs"][0]["received"]
    assert [row is before[person] for person, row in rows(board).items()] == [True] * 4
