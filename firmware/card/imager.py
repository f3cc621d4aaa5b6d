"""A boot partition as Raspberry Pi Imager leaves it, and the least that makes it run Tagboard's first step.

Bookworm runs `firstrun.sh` once, if cmdline.txt names it. Trixie gives `user-data` to cloud-init. An older
Imager writes the first onto a Trixie card, so a card may have both, and then both are used.

Once a Trixie card has started, cloud-init may never read `user-data` again: Imager puts the instance's id in
cmdline.txt, which makes it trust its cache, and some owners switch it off. A new id would run Imager's set-up
again, so such a card gets `firstrun.sh` too. cloud-init takes no part in the short boot that runs it.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from accountability_node.errors import TagboardError
from accountability_node.fleet.yaml_edit import with_settings
from firmware.card.first_boot import START
from firmware.install import pi
from firmware.install.plan import BOOT

_AGAIN = (
    "Write Raspberry Pi OS Lite (64-bit) to the card with Raspberry Pi Imager. That erases it, so if it has "
    "run Tagboard, take a new card and keep this one for its journal"
)
_NAME_IT = "Put the card in again, and name the drive called bootfs, such as E:\\ or /Volumes/bootfs"
_FIRST_BOOKWORM = "2023-10"
_FIRSTRUN_STEP = f"test ! -e {START} || sh {START} enable"
# cloud-init marks `runcmd` as done before it runs it, so a power cut could lose it. `bootcmd` runs each boot.
_BOOT_COMMAND = ["sh", "-c", f"test ! -e {START} || sh {START} now"]
_RUN_FIRSTRUN = (
    f"systemd.run={BOOT}/firstrun.sh systemd.run_success_action=reboot "
    "systemd.unit=kernel-command-line.target"
)
_OWN_FIRSTRUN = f"""\
#!/bin/sh
{_FIRSTRUN_STEP}
sed -i 's| {_RUN_FIRSTRUN}||' {BOOT}/cmdline.txt
sync
rm -f {BOOT}/firstrun.sh
exit 0
"""


def existing(folder: Path) -> Path:
    if not folder.exists():
        raise TagboardError(
            f"The folder {folder} does not exist. {_NAME_IT}. "
            'Put a name or a path that has a space in quotes, such as "Engine 1".'
        )
    return folder


class BootPartition:
    """Reads, and changes nothing."""

    def __init__(self, folder: Path) -> None:
        self.folder = existing(folder)
        if not ((folder / "config.txt").is_file() and "root=" in self.text("cmdline.txt")):
            raise TagboardError(
                f"{folder} is not a Pi card's boot partition, which has config.txt and cmdline.txt. "
                f"{_NAME_IT}. Only a blank card needs Raspberry Pi Imager first."
            )
        if any((folder / name).exists() for name in ("kernel.img", "kernel7.img", "kernel7l.img")):
            raise TagboardError(f"{folder} holds a 32-bit system. {_AGAIN}.")
        if "LABEL=writable" in self.text("cmdline.txt"):
            raise TagboardError(f"{folder} holds Ubuntu. {_AGAIN}.")
        built = re.search(r"reference (\d{4}-\d\d)", self.text("issue.txt"))
        if built and built[1] < _FIRST_BOOKWORM:
            raise TagboardError(f"{folder} holds a system of {built[1]}, from before Bookworm. {_AGAIN}.")

    def text(self, name: str) -> str:
        path = self.folder / name
        text = path.read_bytes().decode(errors="surrogateescape") if path.is_file() else ""
        return text.removeprefix("\ufeff").replace("\r\n", "\n")

    @property
    def wifi_country(self) -> str | None:
        set_by_imager = self.text("cmdline.txt") + self.text("network-config")
        found = re.search(
            r"(?m)^[^#\n]*(?:ieee80211_regdom=|regulatory-domain: *['\"]?)([A-Z]{2})", set_by_imager
        )
        return found[1] if found else None

    def edits(self, hostname: str, spi: bool | None) -> dict[str, str]:
        """The files that change, in a safe order to write them. `spi` is None for a post."""
        files, cmdline = {}, self.text("cmdline.txt")
        if spi is not None:
            # Now and not at the install, so that the OLED can show the install.
            files["config.txt"] = pi.with_buses_on(self.text("config.txt"), spi)
            cmdline = pi.without_serial_console(cmdline)
        if all((self.folder / name).is_file() for name in ("user-data", "meta-data")):
            files["user-data"] = self._user_data(hostname)
        runs = re.search(r"systemd\.run=(\S+)", cmdline)
        if runs and not runs[1].endswith("/firstrun.sh"):
            raise TagboardError(f"This card already runs {runs[1]} at its first start. {_AGAIN}.")
        # Trixie takes this word out at its first start.
        never_started = "resize" in cmdline.split()
        if runs or not (never_started and "user-data" in files):
            files["firstrun.sh"] = self._firstrun(named=bool(runs))
            if not runs:
                cmdline = f"{' '.join(cmdline.split())} {_RUN_FIRSTRUN}\n"
        files["cmdline.txt"] = cmdline
        return {name: text for name, text in files.items() if text != self.text(name)}

    def _firstrun(self, named: bool) -> str:
        script = self.text("firstrun.sh")
        if _FIRSTRUN_STEP in script:
            return script
        if named != bool(script):
            raise TagboardError(f"This card's cmdline.txt and firstrun.sh do not belong together. {_AGAIN}.")
        if not script:
            return _OWN_FIRSTRUN
        # At the top: the Pi cuts off the end of Imager's script, and writes another.
        shebang, _, rest = script.partition("\n") if script.startswith("#!") else ("#!/bin/sh", "", script)
        return f"{shebang}\n{_FIRSTRUN_STEP}\n{rest}"

    def _user_data(self, hostname: str) -> str:
        text = self.text("user-data") if self.text("user-data").strip() else "#cloud-config\n"
        settings, edited = _cloud_config(text), None
        if settings is not None and isinstance(commands := settings.get("bootcmd") or [], list):
            if _BOOT_COMMAND not in commands:
                commands = [*commands, _BOOT_COMMAND]
            # cloud-init would otherwise put Imager's name back into /etc/hosts at every boot.
            edited = with_settings(text, {"hostname": hostname, "bootcmd": commands})
        if edited is None:
            raise TagboardError(
                f"{self.folder / 'user-data'} is not a #cloud-config that can be added to. Mend it, or empty "
                "it to do without its settings."
            )
        return edited


def _cloud_config(text: str) -> dict[str, Any] | None:
    try:
        settings = yaml.safe_load(text) or {}
    except (yaml.YAMLError, ValueError):
        return None
    return settings if text.lstrip().startswith("#cloud-config") and isinstance(settings, dict) else None
