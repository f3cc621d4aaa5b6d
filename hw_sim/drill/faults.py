"""Everything that can be made to go wrong, as a drill's step and as a switch on the panel."""

import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import get_args

from paho.mqtt.publish import multiple

from accountability_node.errors import TagboardError
from accountability_node.journal.database import FILE_NAME
from accountability_node.link.messages import MAX_MESSAGE_BYTES
from accountability_node.link.topics import NodeName
from firmware.config import SIDES, Side
from hw_sim.drill.stage import POST, Stage
from hw_sim.wire.reader import ReaderFault
from hw_sim.wire.wifi import WifiFault

BROKER = "broker"
_LANDING_S = 0.3
"""For what had passed the Wi-Fi as it failed. A leap would make such a heartbeat arrive minutes later."""


@dataclass(frozen=True)
class Switch:
    group: str
    label: str
    set: Callable[[bool], None]
    is_on: Callable[[], bool] | None = None
    """None for something that happens once and leaves nothing to mend."""


def switches(stage: Stage, at: str) -> dict[str, Switch]:
    if at == BROKER:
        return _broker(stage)
    if at == POST:
        return _power(stage, at) | _network(stage, at) | _clock(stage, at)
    return _hardware(stage, at) | _power(stage, at) | _network(stage, at) | _clock(stage, at)


def throw(stage: Stage, at: str, what: str, on: bool) -> None:
    with stage.lock:
        available = switches(stage, at)
        if what not in available:
            raise TagboardError(f"{at} has no fault {what!r}. Its faults: {', '.join(available)}.")
        if on or available[what].is_on:
            available[what].set(on)


def _hardware(stage: Stage, at: str) -> dict[str, Switch]:
    rig = stage.rig(at)

    def reader(side: Side, fault: ReaderFault) -> Switch:
        return Switch(
            f"{side.title()} reader",
            fault.replace("_", " "),
            lambda on: rig.set_reader_fault(side, fault if on else None),
            lambda: rig.wires.readers[side].fault == fault,
        )

    return {f"{side}_{fault}": reader(side, fault) for side in SIDES for fault in get_args(ReaderFault)} | {
        "oled_dead": Switch("Parts", "OLED dead", rig.set_oled_dead, lambda: rig.wires.panel.dead),
        "disk_full": Switch("Parts", "disk full", rig.set_disk_full, lambda: rig.disk_full),
    }


def _power(stage: Stage, at: str) -> dict[str, Switch]:
    folder = stage.folder / at

    def cut(off: bool) -> None:
        stage.switch_off(at) if off else stage.switch_on(at)

    def while_off(change: Callable[[], object]) -> Callable[[bool], None]:
        def cycle(_: bool) -> None:
            cut(True)
            change()
            cut(False)

        return cycle

    def blank() -> None:
        """The sign-in tokens stay, so that the open board can show what comes back."""
        for file in folder.glob(f"{FILE_NAME}*"):
            file.unlink()

    def damage() -> None:
        with (folder / FILE_NAME).open("r+b") as file:
            file.write(b"\xff" * 4096)

    def clone() -> None:
        copy = f"{at}-copy"
        if copy not in stage.rigs:
            shutil.copytree(folder, stage.folder / copy)
            stage.add_rig(copy, node=at, role=stage.rig(at).config.role)

    found = {
        "power_cut": Switch("Power", "off", cut, lambda: not stage.is_on(at)),
        "blank_card": Switch("Card", "replace with a blank one", while_off(blank)),
        "damaged_journal": Switch("Card", "damage the journal", while_off(damage)),
    }
    return found if at == POST else found | {"cloned_card": Switch("Card", "clone", while_off(clone))}


def _network(stage: Stage, at: str) -> dict[str, Switch]:
    wifi = stage.wifi[at]

    def switch(fault: WifiFault) -> Switch:
        def set_fault(on: bool) -> None:
            wifi.fault = fault if on else None
            time.sleep(_LANDING_S if on else 0)

        return Switch("Wi-Fi", fault.replace("_", "-"), set_fault, lambda: wifi.fault == fault)

    return {fault: switch(fault) for fault in get_args(WifiFault)}


def _clock(stage: Stage, at: str) -> dict[str, Switch]:
    def switch(setting: str) -> Switch:
        return Switch(
            "Clock",
            setting.replace("_", " "),
            lambda on: stage.clocks[at].set_to(setting if on else "right"),
            lambda: stage.clocks[at].setting == setting,
        )

    return {f"clock_{setting}": switch(setting) for setting in ("1970", "last_week", "next_week")}


def _broker(stage: Stage) -> dict[str, Switch]:
    def cut(off: bool) -> None:
        stage.stop_broker() if off else stage.start_broker()

    def forget(_: bool) -> None:
        cut(True)
        cut(False)

    def send(payloads: list[bytes]) -> Callable[[bool], None]:
        def publish(_: bool) -> None:
            topic = NodeName(next(iter(stage.rigs.values())).config.department, "stray").broadcast("rig")
            if stage.broker:
                multiple([(topic, each, 0, False) for each in payloads], "127.0.0.1", stage.broker_port)

        return publish

    bad = [b"", b"{", b"[" * 100_000, b"x" * (MAX_MESSAGE_BYTES + 1), b'{"v":2,"type":"beat"}', b"\xff\xfe"]
    return {
        "power_cut": Switch("Power", "off", cut, lambda: stage.broker is None),
        "forget": Switch("Messages", "forget everything", forget),
        "bad_messages": Switch("Messages", "send bad ones", send(bad)),
        "flood": Switch("Messages", "send a flood", send([b"flood"] * 2000)),
    }
