import configparser
import json
import shutil
import subprocess
from types import SimpleNamespace

import pytest
import yaml

from accountability_node.cli.fleet import fleet
from accountability_node.errors import TagboardError
from accountability_node.fleet import libraries
from accountability_node.fleet.settings import read_settings
from accountability_node.link.mqtt.certificates import covers
from accountability_node.web.tokens import read_token
from firmware.cli.card import card
from tests.support.fleet import edit_settings, install_into, invoke, snapshot
from tests.support.imager import CMDLINE, FIRSTRUN, LAYOUTS, USER_DATA, as_after_a_start, fix_up, flash


@pytest.fixture
def boot(tmp_path):
    return flash(tmp_path / "pi/boot/firmware", "bookworm")


def start(boot):
    """Runs what a boot would, under the folder that holds `boot`. Returns the calls of start.sh."""
    root, calls = boot.parents[1], boot.parents[1] / "calls"
    (root / "etc").mkdir(exist_ok=True)
    calls.write_text("")
    (boot / "tagboard/start.sh").write_text(f'echo "$1" >>{calls}')
    fix_up(boot)
    if "systemd.run=/boot/firmware/firstrun.sh" in (boot / "cmdline.txt").read_text():
        script = (boot / "firstrun.sh").read_text().replace("\nsync\n", "\n")
    elif (boot / "user-data").exists():
        script = yaml.safe_load((boot / "user-data").read_text())["bootcmd"][-1][2]
    else:
        script = ""
    script = script.replace(" /boot/", f" {root}/boot/").replace(">/etc/", f">{root}/etc/")
    subprocess.run(["sh", "-c", script], check=True)
    return calls.read_text().split()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_kind_of_card_runs_the_first_step_and_then_boots_normally(write, tmp_path, layout):
    boot = flash(tmp_path / "pi/boot/firmware", layout)
    had_firstrun = (boot / "firstrun.sh").exists()
    write("Command", boot)
    once = snapshot(boot)
    write("Command", boot)
    assert snapshot(boot) == once
    assert start(boot) == (["now"] if layout.startswith("trixie") and not had_firstrun else ["enable"])
    assert (tmp_path / "pi/etc/imager-was-here").exists() == had_firstrun
    cmdline = (boot / "cmdline.txt").read_text()
    assert cmdline.startswith(CMDLINE)
    assert "systemd." not in cmdline
    assert "\n" not in cmdline.strip()


def test_what_imager_wrote_is_kept_line_for_line(write, tmp_path, boot):
    write("Engine 1", boot)
    assert set(FIRSTRUN.splitlines()) < set((boot / "firstrun.sh").read_text().splitlines())
    assert "regdom=US" in (boot / "cmdline.txt").read_text()
    write("Engine 1", trixie := flash(tmp_path / "trixie", "trixie"))
    lost = set(USER_DATA.splitlines()) - set((trixie / "user-data").read_text().splitlines())
    assert lost == {"hostname: from-imager"}
    assert yaml.safe_load((trixie / "user-data").read_text())["hostname"] == "engine-1"


def test_a_user_data_saved_by_notepad_keeps_its_own_boot_commands(write, tmp_path):
    boot = flash(tmp_path / "trixie", "trixie")
    (boot / "user-data").write_bytes("\ufeff#cloud-config\r\nbootcmd: [date]\r\nlocale: né\r\n".encode())
    write("Engine 1", boot)
    assert (boot / "user-data").read_bytes().startswith(b"#cloud-config\n")
    settings = yaml.safe_load((boot / "user-data").read_bytes())
    assert (settings["bootcmd"][0], len(settings["bootcmd"]), settings["locale"]) == ("date", 2, "né")


def test_a_rigs_buses_are_on_from_the_first_boot_and_a_posts_are_left_alone(write, boot):
    write("Command", boot)
    assert "i2c" not in (boot / "config.txt").read_text()
    write("Engine 1", boot)
    assert "dtparam=i2c_arm=on" in (boot / "config.txt").read_text()
    assert "serial0" not in (boot / "cmdline.txt").read_text()
    assert not [*boot.rglob("web-key.pem"), *boot.rglob("*.token")]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"cmdline.txt": None}, "not a Pi card's boot partition"),
        ({"config.txt": None}, "not a Pi card's boot partition"),
        ({"kernel7l.img": ""}, "32-bit"),
        ({"issue.txt": "Raspberry Pi reference 2023-05-03"}, "before Bookworm"),
        ({"cmdline.txt": "root=LABEL=writable"}, "Ubuntu"),
        ({"cmdline.txt": "root=x systemd.run=/boot/other.sh"}, "already runs /boot/other.sh"),
        ({"firstrun.sh": None}, "do not belong together"),
        ({"meta-data": "", "user-data": "#!/bin/sh\n"}, "not a #cloud-config"),
        ({"meta-data": "", "user-data": "#cloud-config\na: [\n"}, "not a #cloud-config"),
    ],
)
def test_a_folder_that_is_not_such_a_card_is_refused_untouched(write, boot, files, words):
    for name, text in files.items():
        (boot / name).unlink() if text is None else (boot / name).write_text(text)
    before = snapshot(boot)
    with pytest.raises(TagboardError, match=words):
        write("Engine 1", boot)
    assert snapshot(boot) == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["Engine 9"], "There are: command, engine-1"),
        (["Engine 1", "--address", "192.168.8.9"], "is for a post"),
        (["Command", "--address", "192.168.8.255"], "cannot be a post's address"),
        (["Command", "--address", "the truck"], "cannot be a post's address"),
    ],
)
def test_a_wrong_node_or_address_is_refused(write, boot, arguments, words):
    with pytest.raises(TagboardError, match=words):
        write(arguments[0], boot, *arguments[1:])
    assert not (boot / "tagboard").exists()


def test_a_full_card_is_refused_untouched(write, boot, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=2_100_000))
    before = snapshot(boot)
    with pytest.raises(TagboardError, match=r"needs [1-9] MB more") as refusal:
        write("Engine 1", boot)
    assert "--no-libraries" not in str(refusal.value)
    assert snapshot(boot) == before


def test_a_card_that_has_run_as_another_node_needs_replace(write, boot):
    write("Command", boot)
    (boot / "tagboard/installed.txt").write_text("madison/command\n")
    with pytest.raises(TagboardError, match=r"is madison/command.*--replace"):
        write("Engine 1", boot)
    write("Engine 1", boot, "--replace")
    assert json.loads((boot / "tagboard/card.json").read_text())["replace"] is True


def test_a_post_takes_its_name_its_address_and_the_code_that_was_printed(write, madison, boot):
    printed, pi = write("Command", boot), boot.parents[1]
    install_into(pi, boot / "tagboard/bundle")
    token = read_token(pi / "var/lib/tagboard/madison.command")
    assert f"http://192.168.8.2:8080/?token={token}" in printed
    # A later update comes from a bundle, which knows nothing of the card.
    install_into(pi, madison.bundle("command"))
    assert (pi / "etc/hostname").read_text() == "command\n"
    assert "127.0.1.1\tcommand" in (pi / "etc/hosts").read_text()
    addresses = {}
    for path in (pi / "etc/NetworkManager/system-connections").iterdir():
        (connection := configparser.ConfigParser()).read(path)
        addresses[connection["connection"]["type"]] = connection["ipv4"]["address1"]
    assert addresses == {"wifi": "192.168.8.2/24", "ethernet": "192.168.8.2/24"}


def test_a_second_post_never_takes_the_first_ones_address(write, madison, boot):
    madison.add(["Chief 2"], "post")
    assert "http://chief-2.local:8080/" in write("Chief 2", boot)
    assert "http://10.0.0.3:8080/" in write("Chief 2", boot, "--address", "10.0.0.3/16")


def test_the_wifi_country_is_imagers_or_else_the_time_zones_or_else_asked_for(write, madison, tmp_path, boot):
    write("Engine 1", boot)
    write("Engine 1", bare := flash(tmp_path / "bare", "trixie, no settings"))
    countries = [json.loads((each / "tagboard/card.json").read_text())["country"] for each in (boot, bare)]
    assert countries == ["US", "CA"]
    edit_settings(madison.folder / "department.yaml", timezone="UTC")
    printed = write("Engine 1", bare)
    assert "WI-FI WILL STAY OFF" in printed
    assert "Imager" not in printed.partition("STAY OFF")[2]


@pytest.mark.parametrize(
    ("zone", "country"),
    [("America/Indianapolis", "US"), ("US/Central", "US"), ("Europe/Oslo", "NO"), ("EST", None)],
)
def test_a_time_zones_older_name_gives_its_country_too(write, madison, tmp_path, zone, country):
    edit_settings(madison.folder / "department.yaml", timezone=zone)
    write("Engine 1", bare := flash(tmp_path / "bare", "trixie, no settings"))
    assert json.loads((bare / "tagboard/card.json").read_text())["country"] == country


def test_libraries_in_the_departments_folder_go_on_the_card_for_both_pythons(
    write, madison, boot, monkeypatch
):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setattr(libraries, "read_pins", lambda _: [libraries.Pin("hose", "1")])
    assert "NEEDS THE INTERNET" in write("Engine 1", boot, "--libraries")
    wanted = [f"hose-1-cp3{minor}-cp3{minor}-manylinux_2_28_aarch64.whl" for minor in (11, 13)]
    for name in (*wanted, "hose-0-py3-none-any.whl"):
        (madison.folder / "libraries" / name).touch()
    assert "NEEDS THE INTERNET" not in write("Engine 1", boot, "--libraries")
    assert sorted(path.name for path in (boot / "tagboard/bundle/libraries").iterdir()) == wanted


@pytest.mark.parametrize("layout", ["trixie", "trixie, newer Imager"])
def test_a_used_trixie_card_runs_the_first_step_without_cloud_init_and_keeps_its_id(write, tmp_path, layout):
    boot = as_after_a_start(flash(tmp_path / "pi/boot/firmware", layout))
    before = [(boot / name).read_text().split() for name in ("cmdline.txt", "meta-data")]
    write("Command", boot)
    assert start(boot) == ["enable"]
    assert [(boot / name).read_text().split() for name in ("cmdline.txt", "meta-data")] == before
    assert not (boot / "firstrun.sh").exists()


def test_a_fresh_trixie_cards_first_boot_is_left_to_cloud_init(write, tmp_path):
    boot = flash(tmp_path / "trixie", "trixie, newer Imager")
    write("Command", boot)
    for name in ("cmdline.txt", "meta-data"):
        assert (boot / name).read_text() == LAYOUTS["trixie, newer Imager"][name]


@pytest.mark.parametrize(
    "own",
    [
        "bootcmd:\n  - date  # mine\n",
        "bootcmd:\n- |\n  date\n  date\n",
        "bootcmd: [[echo, 010]]\n",
        "bootcmd:\n",
    ],
)
def test_a_user_data_with_its_own_boot_commands_stays_as_it_was_typed(write, tmp_path, own):
    boot = flash(tmp_path / "pi/boot/firmware", "trixie")
    rest = "# The login.\nuser:\n  plain_text_passwd: 0123456\n"
    (boot / "user-data").write_text(f"#cloud-config\n{own}{rest}")
    write("Command", boot)
    text = (boot / "user-data").read_text()
    assert own.rstrip("]\n") in text
    assert rest in text
    assert start(boot) == ["now"]


@pytest.mark.parametrize("words", [["Engine 1", "bootsf"], ["Engine", "1", "."], ["Engine", "One", "."]])
def test_a_folder_that_is_not_there_sends_nobody_to_imager_and_hints_at_quotes(madison, words):
    with pytest.raises(TagboardError, match=f"{words[1]} does not exist.*in quotes") as refusal:
        invoke(card, *words, "--folder", madison.folder)
    assert "Imager" not in str(refusal.value)


def test_advice_to_use_imager_warns_that_it_erases_the_journal(write, boot):
    (boot / "firstrun.sh").unlink()
    with pytest.raises(TagboardError, match=r"erases it.*journal"):
        write("Engine 1", boot)


def test_writing_over_another_nodes_unused_card_says_so(write, boot):
    assert "WAS WRITTEN FOR" not in write("Engine 1", boot) + write("Engine 1", boot)
    assert "WAS WRITTEN FOR madison/engine-1" in write("Command", boot)


def test_a_bundle_that_the_pi_would_refuse_is_not_written(write, madison, boot):
    (madison.folder / "roster.csv").write_bytes(b"\0\1\2")
    before = snapshot(boot)
    with pytest.raises(TagboardError, match=r"madison/roster\.csv"):
        write("Engine 1", boot)
    assert snapshot(boot) == before


def test_what_a_mac_leaves_in_a_bundle_reaches_neither_the_card_nor_the_pi(write, madison, boot, tmp_path):
    (madison.bundle("command") / "._officer.token").write_bytes(b"\0\5\26\7")
    write("Command", boot)
    install_into(tmp_path / "pi", madison.bundle("command"))
    assert not list((tmp_path / "pi").rglob("._*"))


@pytest.fixture
def address(write, boot):
    def address(post, *options):
        write(post, boot, *options)
        return read_settings(boot / "tagboard/bundle/machine.yaml")["address"]

    return address


@pytest.mark.parametrize("has_a_card", [True, False])
@pytest.mark.parametrize("second", ["192.168.8.3", None])
def test_a_post_that_replaces_a_lost_one_takes_its_address(address, madison, second, has_a_card):
    edit_settings(madison.folder / "department.yaml", post_addresses=["192.168.8.2", second or "chief.local"])
    invoke(fleet, "add", "Chief 2", "--role", "post", "-f", madison.folder)
    if has_a_card:
        address("Chief 2")
    invoke(fleet, "revoke", "Command", "-f", madison.folder)
    invoke(fleet, "add", "Command", "--role", "post", "-f", madison.folder)
    assert (address("Command"), address("Chief 2")) == ("192.168.8.2/24", second and f"{second}/24")


def test_an_address_that_was_given_is_remembered_told_to_rigs_and_refused_to_others(address, madison):
    madison.add(["Chief 2"], "post")
    assert address("Command", "--address", "10.0.0.2/16") == address("Command") == "10.0.0.2/16"
    assert read_settings(madison.bundle("engine-1") / "node.yaml")["broker"] == ["mqtts://10.0.0.2:8883"]
    assert covers(madison.keys("command.web").certificate, ["10.0.0.2"])
    with pytest.raises(TagboardError, match=r"Command has 10\.0\.0\.2"):
        address("Chief 2", "--address", "10.0.0.2")


@pytest.mark.parametrize("command", ["refresh", "update"])
def test_a_changed_post_address_asks_for_the_posts_card_until_it_is_written(address, madison, command):
    address("Command", "--address", "192.168.8.2/16")
    edit_settings(madison.folder / "department.yaml", post_addresses=["192.168.9.5"])
    printed = invoke(fleet, command, "-f", madison.folder)
    assert "Command has 192.168.8.2" in printed
    assert "tagboard card command" in printed
    assert address("Command") == "192.168.9.5/16"
    assert "tagboard card" not in invoke(fleet, command, "-f", madison.folder)
