"""`rig_settings` and the Wi-Fi networks, as somebody types them into department.yaml."""

import re

import pytest

from accountability_node.cli.fleet import fleet
from accountability_node.config.yaml_file import read_yaml
from accountability_node.errors import TagboardError
from accountability_node.fleet import libraries, publishing
from accountability_node.fleet.edition import read_edition
from accountability_node.fleet.record import Site
from accountability_node.fleet.sealing import unseal, verify
from accountability_node.fleet.settings import read_settings
from firmware.config import load_rig_config
from tests.support.fleet import edit_settings, install_into, invoke, make_department, snapshot


@pytest.fixture
def madison(tmp_path, monkeypatch):
    department = make_department(tmp_path)
    department.add(["Side A"], "entry")
    monkeypatch.chdir(department.folder)
    return department


def typed(department, text, command="refresh"):
    path = department.folder / "department.yaml"
    key = text.partition(":")[0]
    path.write_text(re.sub(rf"(?m)^{key}:.*\n(?:[ -].*\n)*", "", path.read_text()) + text + "\n")
    return invoke(fleet, command)


def sent(department, node, *flags):
    invoke(fleet, "update", *flags)
    (path,) = (department.folder / "updates").iterdir()
    verify(path.read_bytes(), department.authority.certificate)
    return dict(unseal(path.read_bytes(), node, department.keys(node).key))


def test_rig_settings_reach_every_rig_and_no_post_and_can_be_taken_back(madison):
    edit_settings(madison.bundle("engine-1") / "node.yaml", keep_days=9)
    typed(
        madison, "rig_settings:\n  retap_guard_s: 3\n  display: {driver: SH1106, address: 0x3D}\n  pins: null"
    )
    invoke(fleet, "add", "Engine 4")
    for node in ("engine-1", "side-a", "engine-4"):
        config = load_rig_config(madison.bundle(node) / "node.yaml")
        assert (config.retap_guard_s, config.display.driver, config.pins) == (3, "sh1106", None)
    assert "retap_guard_s" not in read_settings(madison.bundle("command") / "node.yaml")
    typed(madison, "rig_settings:")
    config = load_rig_config(madison.bundle("engine-1") / "node.yaml")
    assert (config.retap_guard_s, config.pins.green, config.keep_days) == (5, 17, 9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rig_settings:\n  retap_gaurd_s: 3", r"line \d+: rig_settings.retap_gaurd_s: .*mean retap_guard_s"),
        ("rig_settings:\n  retap_guard_s: 300", "from 0 to 60"),
        ("rig_settings:\n  pins: {buzzer: 99}", "rig_settings.pins.buzzer: .*from 2 to 27"),
        ("rig_settings:\n  pins: {buzzer: 2}", "GPIO 2 is already"),
        ("rig_settings:\n  broker: mqtt://192.0.2.1", "needs mqtts"),
        ("rig_settings:\n  node: engine-1", "node differs from rig to rig"),
        ("rig_settings:\n  tls: null", "tls is set by"),
        ("rig_settings:\n  sop: essex", "top of this file"),
        ("department: oak-grove", r"department.yaml, line \d+: department: .*Put back madison"),
        ("department: Madison", "Put back madison"),
        ("sop: nixxa", r"department.yaml, line \d+: sop: .*nixa"),
        ("timezone: Central", r"department.yaml, line \d+: timezone: .*America/Chicago"),
        ("wifi:\n  name: \u201cFireground\u201d\n  password: long enough", "wifi.name: is in curly quotes"),
        ("wifi:\n  name: A\n  password: \u2018long enough\u2019", "wifi.password: is in curly quotes"),
        ("rig_settings: 3", "such as retap_guard_s"),
        ("other_wifi:\n- {name: Station, password: short}", "other_wifi.0.password: cannot be"),
        ("other_wifi:\n" + "- {name: A, password: long enough}\n" * 2, "A is listed twice"),
    ],
)
def test_a_mistake_is_named_before_any_bundle_or_update_is_written(madison, text, message):
    before = snapshot(madison.folder / "bundles")
    with pytest.raises(TagboardError, match=message):
        typed(madison, text, "update")
    assert snapshot(madison.folder / "bundles") == before
    assert not (madison.folder / "updates").exists()


def test_networks_reach_the_machine_in_their_order_and_leave_it_again(madison, tmp_path):
    def installed():
        install_into(tmp_path / "pi", madison.bundle("engine-1"))
        files = (tmp_path / "pi/etc/NetworkManager/system-connections").iterdir()
        assert {path.stat().st_mode & 0o777 for path in (tmp_path / "pi").rglob("*.nmconnection")} == {0o600}
        return {path.stem: re.findall(r"(?:priority|hidden|psk)=(.*)", path.read_text()) for path in files}

    typed(madison, "wifi: {name: Scene, password: 12345678.90}")
    typed(
        madison,
        "other_wifi:\n- {name: 51, password: 00123456}\n- {name: B, password: abcdefgh, hidden: yes}",
    )
    assert installed() == {
        "tagboard": ["100", "12345678.90"],
        "tagboard-1": ["99", "00123456"],
        "tagboard-2": ["98", "true", "abcdefgh"],
    }
    typed(madison, "other_wifi:\n  name: NO\n  password: correct horse")
    assert read_yaml(madison.bundle("command") / "site.yaml", Site).other_wifi[0].name == "NO"
    assert installed().keys() == {"tagboard", "tagboard-1"}


def test_an_update_holds_the_program_only_when_asked_and_never_a_nodes_key(madison, tmp_path, monkeypatch):
    (library := tmp_path / "library-1-py3-none-any.whl").write_bytes(b"a library")
    monkeypatch.setattr(libraries, "fetch", lambda _: [library])
    (madison.bundle("command") / "officer.token").write_text("secret")
    plain = sent(madison, "engine-1").keys()
    assert plain == {"node.yaml", "site.yaml", "ca.pem", "crl.pem", "cert.pem", "edition.json"}
    web = {"web-cert.pem", "web-key.pem", "web-authority.crt"}
    (wheel,) = sent(madison, "engine-1", "--program").keys() - plain
    assert sent(madison, "engine-1", "--libraries").keys() - plain == {wheel, f"libraries/{library.name}"}
    assert sent(madison, "command", "--no-program").keys() - plain == web


def test_the_program_stays_in_later_updates_until_it_is_left_out(madison, tmp_path, monkeypatch):
    def wheels(*flags):
        return sum(name.endswith(".whl") for name in sent(madison, "engine-1", *flags))

    (library := tmp_path / "library-1-py3-none-any.whl").write_bytes(b"a library")
    monkeypatch.setattr(libraries, "fetch", lambda _: [library])
    assert [wheels("--program"), wheels(), wheels()] == [1, 1, 1]
    assert [wheels("--libraries"), wheels(), wheels("--program")] == [2, 2, 2]
    assert "--no-program" in invoke(fleet, "update")
    assert [wheels("--no-program"), wheels()] == [0, 0]


def test_a_program_that_nobody_asked_to_send_is_not_sent_in_place_of_the_last(madison, monkeypatch):
    invoke(fleet, "update", "--program")
    monkeypatch.setattr(publishing, "running_copy", lambda: ("tagboard-9-py3-none-any.whl", b"newer"))
    with pytest.raises(TagboardError, match=r"another version.*--program.*--no-program"):
        invoke(fleet, "update")


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("roster.csv", b"\0\1\2", "^roster.csv"),
        ("bundles/engine-1/node.yaml", {"retap_gaurd_s": 3}, r"engine-1/node.yaml, line \d+: retap_gaurd_s"),
        ("bundles/side-a/node.yaml", {"pins": {"buzzer": 99}}, "pins.buzzer"),
        ("bundles/engine-1/node.yaml", {"node": "engine-7"}, "certificate says madison/engine-1"),
        ("bundles/engine-1/node.yaml", {"sop": "site.yaml"}, "site.yaml, line 1: wifi: is not a setting"),
        ("bundles/command/node.yaml", {"roster": "../../ours.csv"}, "would not reach the node"),
    ],
)
def test_a_bundle_that_a_node_would_refuse_is_not_signed_and_the_last_update_stays(
    madison, name, change, message
):
    invoke(fleet, "update")
    before, path = snapshot(madison.folder / "updates"), madison.folder / name
    (madison.folder / "ours.csv").write_text("Badge #,Name\n1,Invented Member\n")
    path.write_bytes(change) if isinstance(change, bytes) else edit_settings(path, **change)
    with pytest.raises(TagboardError, match=f"(?s){message}.*No update was made"):
        invoke(fleet, "update")
    assert snapshot(madison.folder / "updates") == before


def test_a_network_may_have_a_curly_apostrophe_in_its_name(madison):
    typed(madison, "wifi: {name: Chief\u2019s phone, password: long enough}")
    assert read_yaml(madison.bundle("command") / "site.yaml", Site).wifi.name == "Chief\u2019s phone"


def test_a_laptop_whose_clock_went_back_still_makes_a_newer_update(madison, monkeypatch):
    def serial():
        invoke(fleet, "update")
        return read_edition(madison.bundle("engine-1") / "edition.json").serial

    first = serial()
    monkeypatch.setattr(publishing.time, "time", lambda: 0)
    assert serial() > first
