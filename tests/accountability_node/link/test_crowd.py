"""Above 25 rigs, a rig leaves a post's routine news until its next heartbeat. An emergency must not wait."""

import json
import threading
from contextlib import closing

import pytest

from accountability_node.config.node import NodeConfig
from accountability_node.link import exchange
from accountability_node.link import messages as m
from accountability_node.link.mqtt import inbox
from accountability_node.link.mqtt.inbox import Inbox
from accountability_node.link.topics import RIG_BROADCASTS
from accountability_node.station import Station
from hw_sim.mosquitto import free_port
from tests.support.fireground import Fireground
from tests.support.waiting import wait_until

RIGS = [f"engine-{number}" for number in range(1, 27)]
AT_ONCE_S = 0.1
"""Of virtual time: the radio's delay, and far less than the second between heartbeats."""


class Crowd(Fireground):
    """Each node sleeps as its link's thread does: until its real inbox wakes it, or something is due."""

    def __init__(self, *arguments, **options):
        self.inboxes, self.turns = {}, 0
        super().__init__(*arguments, **options)

    def _turn(self, machine, exchange):
        wake = threading.Event()
        waiting, wake = self.inboxes.setdefault(exchange, (Inbox(wake), wake))
        while machine.inbox:
            waiting.put(*machine.inbox.pop(0))
        if wake.is_set() or machine.due <= self.time:
            wake.clear()
            machine.inbox = waiting.take()[0]
            self.turns += machine.role != "post"
            super()._turn(machine, exchange)
            waiting.patient = exchange.in_a_crowd()

    def at_once(self, kind, on="command", **fields):
        self.node(on).command({"kind": kind, **fields})
        self.run(AT_ONCE_S)

    def showing(self, what):
        return sum(bool(getattr(self.node(rig).rig_view(), what)) for rig in RIGS)

    def patient(self):
        return {name for name, each in self.machines.items() if each.running and each.running[1].in_a_crowd()}


@pytest.fixture(scope="module")
def crowd(tmp_path_factory):
    with closing(Crowd(tmp_path_factory.mktemp("crowd"), rigs=RIGS)) as crowd:
        crowd.tap("ann bob", "hot", then=2)
        for rig in RIGS:
            crowd.node(rig).arrive()
        crowd.run(3)
        assert crowd.patient() == set(RIGS)
        yield crowd


def test_a_run_of_taps_costs_a_rig_few_turns_and_still_reaches_it(crowd):
    crowd.turns = 0
    for number in range(10):
        crowd.tap(f"04DD{number:010X}", "cold", then=0.2)
    assert crowd.turns < 5 * len(RIGS)
    crowd.run(1.2)
    assert [crowd.where(rig) == crowd.where() for rig in RIGS] == [True] * len(RIGS)


def test_an_evacuation_and_its_end_reach_every_rig_at_once_and_the_receipts_come_back(crowd):
    crowd.tap("dan", "cold", at="engine-2", then=0.02)
    crowd.at_once("order_evacuation")
    assert crowd.sounding() == set(RIGS)
    crowd.run(2)
    assert [rig["received"] for rig in crowd.board()["evacuation_detail"]["rigs"]] == [True] * len(RIGS)
    crowd.account_for_everyone()
    crowd.at_once("end_evacuation")
    assert crowd.sounding() == set()


def test_a_mayday_from_a_rig_is_passed_on_at_once(crowd):
    crowd.tap("eve", "cold", at="engine-2", then=0.02)
    crowd.at_once("declare_mayday", on="engine-1", people=["ann"])
    assert crowd.showing("mayday") == len(RIGS)
    crowd.do("mark_found", people=["ann"])
    crowd.run(1.2)
    assert crowd.showing("mayday") == 0


def test_a_rig_that_lost_the_order_has_it_within_two_heartbeats(crowd):
    crowd.cut_off("engine-26")
    crowd.at_once("order_evacuation")
    assert crowd.sounding() == set(RIGS[:-1])
    crowd.heal(2.2)
    assert crowd.sounding() == set(RIGS)
    crowd.account_for_everyone()
    crowd.do("end_evacuation")


def test_a_crowd_does_not_drown_out_a_late_post_and_turns_to_each_other_once_it_is_silent(crowd):
    def listening_to_all():
        return sum(RIG_BROADCASTS in crowd.machines[rig].topics for rig in RIGS)

    crowd.cut_off("command")
    crowd.run(7)
    assert listening_to_all() == 0
    crowd.run(3)
    assert listening_to_all() == len(RIGS)
    crowd.heal(2)
    assert listening_to_all() == 0


def test_twenty_five_rigs_are_no_crowd(crowd):
    crowd.cut_off("engine-26")
    crowd.run(10)
    assert crowd.patient() == set()
    crowd.heal()


URGENT = {"v": 1, "session": "0" * 16, "type": "events", "urgent": True}


@pytest.mark.parametrize(
    ("payload", "urgent"),
    [
        (m.encode(m.Events(session="0" * 16, urgent=True), ["{}"]), True),
        (json.dumps(URGENT).encode(), True),
        (json.dumps({"a_later_field": "x" * 999, **URGENT, "another": 1}, separators=",:").encode(), True),
        (m.encode(m.Events(session="0" * 16), ['{"urgent":true}']), False),
        (b'"urgent":true}', False),
        (b"", False),
    ],
)
def test_urgency_is_what_the_header_means_however_it_is_spelt(payload, urgent):
    assert m.is_urgent(payload) is urgent


def test_a_real_link_turns_patient_and_is_woken_by_an_order(tmp_path, monkeypatch):
    judged, address = [], f"127.0.0.1:{free_port()}"
    monkeypatch.setattr(exchange, "CROWD", 0)
    monkeypatch.setattr(inbox, "is_urgent", lambda data: judged.append(m.is_urgent(data)) or judged[-1])

    def station(name, role, **settings):
        fields = {"department": "madison", "node": name, "sop": "madison", "data_dir": tmp_path / name}
        return Station(NodeConfig.model_validate(fields | settings), role)

    with (
        station("command", "post", embedded_broker=address) as post,
        station("engine-1", "apparatus", broker=f"mqtt://{address}") as rig,
    ):
        wait_until(lambda: judged, "a heartbeat that may wait")
        assert not any(judged)
        post.node.command({"kind": "order_evacuation"})
        wait_until(lambda: rig.node.rig_view().evacuation, "the order")
        assert any(judged)
