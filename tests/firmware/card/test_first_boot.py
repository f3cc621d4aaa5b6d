"""The first boot's steps around the install itself, which `make system-test` runs for real."""

import json
import os
import subprocess
import sys
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from accountability_node.errors import TagboardError
from firmware.card import first_boot, screens, signs
from firmware.install.environment import NeedsInternet
from firmware.oled.paint import fit, paint
from firmware.oled.screens import notice
from hw_sim.wire.oled import OledPanel
from tests.support.fleet import edit_settings, snapshot
from tests.support.imager import flash


class PowerCut(BaseException):
    pass


class Pi:
    """Each install takes the next of `troubles`, and succeeds when there are none left."""

    def __init__(self, ours):
        self.ours, self.troubles, self.shown, self.working, self.installs = ours, [], [], False, 0

    def install(self, bundle, wheel, still_wanted, **_):
        assert b"PRIVATE KEY" in (bundle / "key.pem").read_bytes()
        if self.troubles:
            raise self.troubles.pop(0)
        self.installs += still_wanted()

    def boot(self):
        return (self.ours / "start.sh").exists() and first_boot.first_boot(self.ours)

    @property
    def status(self):
        return (self.ours / "status.txt").read_text()

    @property
    def left(self):
        return sorted(path.name for path in self.ours.iterdir())


@pytest.fixture
def pi(write, tmp_path, monkeypatch):
    write("Engine 1", boot := flash(tmp_path / "bootfs", "bookworm"))
    pi = Pi(boot / "tagboard")
    monkeypatch.setattr(first_boot, "install_beside", pi.install)
    monkeypatch.setattr(first_boot, "show", lambda wiring, sign: wiring and pi.shown.append(sign))
    monkeypatch.setattr(first_boot, "_succeeds", lambda *_: pi.working)
    monkeypatch.setattr(first_boot, "RETRY_S", 0)
    monkeypatch.setattr(os, "sync", lambda: None)
    return pi


def test_it_runs_from_the_wheel_on_the_card_with_no_library_installed(pi):
    wheel = next(pi.ours.glob("bundle/*.whl"))
    command = [sys.executable, "-PS", "-c", "import firmware.card.first_boot"]
    assert subprocess.run(command, env={"PYTHONPATH": wheel}).returncode == 0


def test_an_install_ends_with_the_secrets_overwritten_and_a_word_on_the_card(pi):
    with (pi.ours / "bundle/key.pem").open("rb") as sectors:
        assert pi.boot()
        assert set(sectors.read()) == {0}
    assert (pi.left, pi.shown) == (["installed.txt", "status.txt"], ["unpacking", "starting"])
    assert "Set up as madison/engine-1" in pi.status


@pytest.mark.parametrize("flushes", range(7))
def test_after_a_power_cut_at_any_step_the_next_boot_finishes(pi, monkeypatch, flushes):
    def sync(counted=iter(range(99))):  # noqa: B008
        if next(counted) == flushes:
            raise PowerCut

    monkeypatch.setattr(os, "sync", sync)
    with pytest.raises(PowerCut):
        pi.boot()
    pi.boot()
    assert pi.installs
    assert "start.sh" not in pi.left
    assert not [path for path in snapshot(pi.ours) if path.suffix in (".pem", ".yaml", ".csv")]


def test_what_cloud_init_wrote_is_flushed_before_the_install_begins(pi, monkeypatch):
    steps = []
    monkeypatch.setattr(first_boot.shutil, "which", lambda name: name)
    monkeypatch.setattr(
        first_boot, "_succeeds", lambda *words: steps.append("cloud-init" in words and "wait")
    )
    monkeypatch.setattr(os, "sync", lambda: steps.append("flush"))
    monkeypatch.setattr(first_boot, "install_beside", lambda *_, **__: steps.append("install"))
    pi.boot()
    assert steps[steps.index("wait") :][:3] == ["wait", "flush", "install"]


def test_with_a_library_missing_it_says_so_and_waits_for_the_internet(pi):
    pi.troubles = [NeedsInternet(), NeedsInternet()]
    assert pi.boot()
    assert pi.shown == ["unpacking", "no_internet", "no_internet", "starting"]


def test_a_failure_is_shown_and_written_down_and_tried_again_at_the_next_start(pi):
    pi.troubles = [TagboardError("The card is full.")]
    assert not pi.boot()
    assert pi.shown[-1] == "failed"
    assert "NOT SET UP. The card is full." in pi.status
    assert pi.boot()


def test_a_rig_that_works_is_disturbed_only_once_by_a_card_that_fails(pi):
    pi.working, pi.troubles = True, [TagboardError("Went back.")]
    assert not pi.boot()
    assert (pi.left, pi.shown) == (["status.txt"], [])
    assert "NOT CHANGED. Went back." in pi.status


def test_a_rig_that_works_does_not_wait_for_the_internet_with_its_keys_on_the_card(pi):
    pi.working, pi.troubles = True, [NeedsInternet()]
    assert not pi.boot()
    assert (pi.left, pi.installs) == (["status.txt"], 0)
    assert "NOT CHANGED. The card lacks a library" in pi.status


@pytest.mark.parametrize("display", [{}, {"driver": "sh1106"}, {"driver": "ssd1309", "bus": "spi"}])
def test_each_sign_reaches_the_glass_and_the_lights(write, madison, tmp_path, monkeypatch, display):
    edit_settings(madison.bundle("engine-1") / "node.yaml", display=display)
    write("Engine 1", boot := flash(tmp_path / "bootfs", "trixie"))
    wiring = json.loads((boot / "tagboard/card.json").read_text())["wiring"]
    panel, pins, opened = OledPanel(display.get("driver", "ssd1306")), {}, set()

    def receive(sent):
        if "bus" in display:
            panel.receive(sent, is_data=pins[24])
        else:
            panel.receive(sent[1:], is_data=sent[0] == 0x40)

    def open_bus(*where):
        opened.add(where)
        return nullcontext(SimpleNamespace(write=receive))

    monkeypatch.setattr(signs, "drive", pins.__setitem__)
    monkeypatch.setattr(signs, "open_bus", open_bus)
    lit = {}
    for sign, words in screens.WORDS.items():
        signs.show(wiring, sign)
        screen = notice("Engine 1", *words)
        assert panel.image().tobytes() == paint(screen).tobytes()
        assert [fit(line)[0] for line in screen] == ["Engine 1", *words]
        lit[sign] = [pin for pin in (27, 22) if pins[pin]]
    assert lit == {"unpacking": [27], "starting": [], "no_internet": [22], "failed": [22]}
    assert opened == {("/dev/spidev0.0", None) if "bus" in display else ("/dev/i2c-1", 0x3C)}
