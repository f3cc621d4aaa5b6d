"""What a written card does on the Pi. Each step can be repeated, so after a power cut it just starts over.

Only the standard library may be used here: it runs from the wheel on the card.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from accountability_node.errors import TagboardError
from firmware.card.signs import Sign, show
from firmware.install.environment import NeedsInternet
from firmware.install.upgrade import install_beside

OURS = "tagboard"
"""The folder on the boot partition. The next five are in it."""
BUNDLE, ORDERS, STATUS, INSTALLED, FINISHED = "bundle", "card.json", "status.txt", "installed.txt", "finished"
START = f"/boot/firmware/{OURS}/start.sh"
"""For as long as it exists, the Pi has work to do."""
RETRY_S = 60
_LACKS_A_LIBRARY = "The card lacks a library. Run tagboard card on it again, on a laptop with the internet."


def first_boot(ours: Path) -> bool:
    """Returns whether the Pi was installed, and should restart."""
    if (ours / FINISHED).exists():
        _clear(ours)
        return False
    orders = json.loads((ours / ORDERS).read_bytes())
    # A card can be written again for a node that works, whose OLED and lights are then its own.
    working = _succeeds("systemctl", "is-active", "--quiet", "tagboard-rig", "tagboard-post")
    progress = _Progress(ours, {} if working else orders["wiring"])
    try:
        _install(ours / BUNDLE, orders, progress, may_wait=not working)
    except (TagboardError, OSError) as error:
        if not working:
            progress.tell("failed", f"NOT SET UP. {error}\nIt tries again each time that it is switched on.")
            return False
        # Trying at every start would stop a working rig at the start of every call.
        _finish(ours, f"NOT CHANGED. {error}\nIt runs as it did before the card was written.")
        return False
    _write(ours / INSTALLED, orders["node"])
    _finish(ours, f"Set up as {orders['node']}. Its keys have been removed from this partition.")
    return True


class _Progress:
    def __init__(self, ours: Path, wiring: dict[str, Any]) -> None:
        self._ours, self._wiring = ours, wiring

    def tell(self, sign: Sign, words: str) -> None:
        _write(self._ours / STATUS, words)
        show(self._wiring, sign)


def _install(bundle: Path, orders: dict[str, Any], progress: _Progress, may_wait: bool) -> None:
    """A node that works may not wait for the internet, which could come in the middle of a call."""

    def built() -> bool:
        progress.tell("starting", "Installing, step 2 of 2: starting.")
        return True

    if orders["country"]:
        # Raspberry Pi OS keeps the radio off until it has been told the country.
        _succeeds("raspi-config", "nonint", "do_wifi_country", orders["country"])
    progress.tell("unpacking", "Installing, step 1 of 2: unpacking.")
    _let_cloud_init_finish()
    while True:
        try:
            wheel = next(bundle.glob("tagboard-*.whl"))
            return install_beside(bundle, wheel, still_wanted=built, replace=orders["replace"], use_apt=True)
        except NeedsInternet:
            if not may_wait:
                raise TagboardError(_LACKS_A_LIBRARY) from None
            progress.tell("no_internet", f"WAITING. {_LACKS_A_LIBRARY} Or connect the Pi to the internet.")
            time.sleep(RETRY_S)


def _let_cloud_init_finish() -> None:
    """What Imager asked of it is done only once, and it flushes nothing, so a power cut would lose it."""
    if shutil.which("cloud-init"):
        _succeeds("timeout", "300", "cloud-init", "status", "--wait")
        os.sync()


def _finish(ours: Path, words: str) -> None:
    _write(ours / STATUS, words)
    _write(ours / FINISHED, "")
    _clear(ours)


def _clear(ours: Path) -> None:
    """The secrets go before start.sh, and the wheel that this runs from goes after it."""
    for path in (ours / BUNDLE).glob("*"):
        if path.is_file() and path.suffix != ".whl":
            blank(path)
    os.sync()
    (ours / Path(START).name).unlink()
    os.sync()
    clear_all_but(ours, STATUS, INSTALLED)
    os.sync()


def clear_all_but(ours: Path, *kept: str) -> None:
    for path in ours.iterdir():
        if path.is_dir():
            clear_all_but(path)
            path.rmdir()
        elif path.name not in kept:
            # macOS removes a file's `._` twin along with it.
            path.unlink(missing_ok=True)


def blank(path: Path) -> None:
    """FAT only marks a file as deleted, and any laptop can bring it back."""
    with path.open("r+b") as file:
        file.write(bytes(path.stat().st_size))
        file.flush()
        os.fsync(file.fileno())
    path.unlink()


def _write(path: Path, words: str) -> None:
    content = f"{words}\n".encode()
    if not path.exists() or path.read_bytes() != content:
        print(words, flush=True)
        path.write_bytes(content)
        os.sync()


def _succeeds(*command: str) -> bool:
    with suppress(FileNotFoundError):
        return subprocess.run(command).returncode == 0
    return False


if __name__ == "__main__" and first_boot(Path(sys.argv[1])):
    _let_cloud_init_finish()
    _succeeds("systemctl", "--no-block", "reboot")
