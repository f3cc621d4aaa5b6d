"""Checks the update that the service holds, and installs this node's bundle from it.

The service faces the network, so nothing of its is believed but that the node is at no call. The authority,
the node's name and key, and the last serial all come from the bundle as installed, which is root's alone.
"""

import logging
import os
import re
import shutil
import stat
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from cryptography.x509.oid import NameOID

from accountability_node.errors import TagboardError
from accountability_node.fleet.disk import PLAIN, write_file
from accountability_node.fleet.edition import EDITION, edition_name, read_edition
from accountability_node.fleet.handover import ASKING_LASTS_S, Handover, Outcome
from accountability_node.fleet.sealing import own_authority, unseal, verify
from accountability_node.fleet.update_file import MAX_BYTES, BadUpdate, Label
from accountability_node.link.mqtt.certificates import KeyPair, department_of, name_text
from firmware.install.plan import under
from firmware.install.upgrade import KEPT_BUNDLE, Postponed, data_dir_of, install_beside

log = logging.getLogger(__name__)

MAX_ATTEMPTS = 10
"""Only an attempt that never ended counts. A power cut is ordinary, but the update may be what causes it."""


class Applier:
    def __init__(self, root: Path = Path("/"), install: Callable[..., None] = install_beside) -> None:
        self._kept, self._install = under(root, str(KEPT_BUNDLE)), install
        self._keys = KeyPair.from_pem(self._own("cert.pem"), self._own("key.pem"))
        subject = self._keys.certificate.subject
        self._node = name_text(subject, NameOID.COMMON_NAME)
        self._handover = Handover(under(root, data_dir_of(department_of(subject), self._node)))

    def run(self) -> Outcome | None:
        """Does nothing unless it is being asked."""
        last, serial = self._handover.outcome(), self._asked_for()
        if serial is None or (last.serial, last.state) == (serial, "failed"):
            return None
        attempts = last.attempts if (last.serial, last.state) == (serial, "trying") else 0
        self._tell(Outcome(serial=serial, state="trying", attempts=attempts + 1))
        try:
            if attempts >= MAX_ATTEMPTS:
                raise BadUpdate(f"It was cut off {attempts} times while installing. Check the power supply.")
            self._apply(serial)
        except Postponed:
            return self._tell(Outcome(serial=serial, state="postponed"))
        except (TagboardError, OSError) as error:
            return self._tell(Outcome(serial=serial, state="failed", trouble=str(error)))
        return self._tell(Outcome(serial=serial, state="applied"))

    def _apply(self, serial: int) -> None:
        # Read once, so that the service cannot change it between the check and the use.
        update = _read_untrusted(self._handover.update, MAX_BYTES)
        label = verify(update, own_authority(self._own("ca.pem"), self._own("cert.pem")))
        self._require_newer(label)
        if label.serial != serial:
            raise Postponed("Another update has just arrived.")
        bundle = self._handover.outcome_file.with_name("bundle")
        shutil.rmtree(bundle, ignore_errors=True)  # A power cut may have left one.
        bundle.mkdir(mode=0o700)
        try:
            for name, content in unseal(update, self._node, self._keys.key):
                if not (bundle / name).resolve().is_relative_to(bundle.resolve()):
                    raise BadUpdate("The update names a file outside its bundle.")
                write_file(bundle / name, content)
            del update
            write_file(bundle / "key.pem", self._own("key.pem"))
            wheel = next(bundle.glob("tagboard-*.whl"), None)
            self._install(bundle, wheel, still_wanted=self._is_at_no_call)
        finally:
            shutil.rmtree(bundle)

    def _require_newer(self, label: Label) -> None:
        installed = read_edition(self._kept / EDITION).serial
        if label.serial <= installed:
            raise BadUpdate(f"It is no newer than the settings here, of {edition_name(installed)}.")
        if label.program and _numbers(label.program) < _numbers(running := version("tagboard")):
            raise BadUpdate(f"Its program, {label.program}, is older than the {running} here.")

    def _is_at_no_call(self) -> bool:
        try:
            return abs(time.time() - self._handover.asking.lstat().st_mtime) < ASKING_LASTS_S
        except OSError:
            return False

    def _asked_for(self) -> int | None:
        try:
            serial = Outcome(serial=int(_read_untrusted(self._handover.asking, 20))).serial
        except (OSError, ValueError, BadUpdate):
            return None
        return serial if self._is_at_no_call() else None

    def _own(self, name: str) -> bytes:
        for path in (self._kept, self._kept / name):
            found = path.lstat()
            if found.st_uid != os.geteuid() or found.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
                raise TagboardError(f"{path} is not root's alone, so no update is applied. Install again.")
        return (self._kept / name).read_bytes()

    def _tell(self, outcome: Outcome) -> Outcome:
        log.info("Update %s: %s. %s", edition_name(outcome.serial), outcome.state, outcome.trouble)
        write_file(self._handover.outcome_file, outcome.model_dump_json(), PLAIN)
        return outcome


def _read_untrusted(path: Path, limit: int) -> bytes:
    """It may be a link, a pipe that never ends, or huge."""
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK), "rb") as file:
        found = os.fstat(file.fileno())
        if not stat.S_ISREG(found.st_mode) or found.st_size > limit:
            raise BadUpdate("The update is not a plain file of an update's size.")
        return file.read(found.st_size)


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]
