"""A department's folder, and what is where in it.

department.yaml         the answers to `tagboard init`, and the list of units
DEPARTMENT-trust.pem    for other departments; public
authority/              authority.pem, issued/ and revoked/; never leaves this folder
trusted/                the trust files of other departments
bundles/NODE/           written from all of the above, so one that is lost can be written again
updates/                the newest update, to upload on the board
"""

import re
from pathlib import Path

from cryptography import x509

from accountability_node.errors import TagboardError
from accountability_node.fleet.disk import files_in, write_file
from accountability_node.fleet.record import Unit, read_record
from accountability_node.fleet.rig_settings import check_rig_settings
from accountability_node.fleet.trust import Trust, read_trusts
from accountability_node.link.mqtt.certificates import KeyPair, department_of, revocation_list

RECORD = "department.yaml"


class Folder:
    def __init__(self, folder: Path) -> None:
        if not (folder / RECORD).is_file():
            raise TagboardError(
                f"{folder.absolute()} is not a department folder. Go into the folder that `tagboard init` "
                "made, or name it with --folder."
            )
        self.folder = folder
        self.authority = _read_keys(folder / "authority" / "authority.pem")
        self.record = read_record(folder / RECORD, department_of(self.authority.certificate.subject))
        if self.record.rig_settings:
            check_rig_settings(folder / RECORD)
        self.trust_file = folder / f"{self.record.department}-trust.pem"

    def bundle(self, node: str) -> Path:
        return self.folder / "bundles" / node

    def issued(self, name: str) -> Path:
        return self.folder / "authority" / "issued" / f"{name}.pem"

    def keys(self, name: str) -> KeyPair:
        return _read_keys(self.issued(name))

    def own_trust(self) -> Trust:
        serials = [_serial_of(path) for path in self.revoked()]
        revocations = x509.load_pem_x509_crl(revocation_list(self.authority, serials))
        fresh = Trust(self.authority.certificate, revocations)
        # Each signature differs. Keeping the list that exists keeps an unchanged bundle unchanged.
        if self.trust_file.exists():
            published = read_trusts(self.trust_file)[0]
            if published.authority == fresh.authority and not published.is_older_than(fresh):
                return published
        return fresh

    def neighbours(self) -> list[Trust]:
        return [read_trusts(path)[0] for path in files_in(self.folder / "trusted", "*.pem")]

    def revoked(self) -> list[Path]:
        return files_in(self.folder / "authority" / "revoked", "*/*.pem")

    def strays(self) -> list[Unit]:
        """Units that were taken out of the list by hand. Their keys are as good as ever."""
        listed = {unit.node.lower() for unit in self.record.units}
        names = [path.stem for path in files_in(self.folder / "authority" / "issued", "*.pem")]
        return [
            Unit(node=name, name=name, role="post" if f"{name}.web" in names else "apparatus")
            for name in names
            if re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,39}", name) and name not in listed
        ]


def damaged(path: Path) -> TagboardError:
    return TagboardError(f"{path} is missing or damaged. Restore it from the folder's backup.")


def write_keys(path: Path, keys: KeyPair) -> None:
    write_file(path, keys.certificate_pem + keys.key_pem)


def _read_keys(path: Path) -> KeyPair:
    try:
        pem = path.read_bytes()
        return KeyPair.from_pem(pem, pem)
    except (ValueError, TypeError, FileNotFoundError):
        raise damaged(path) from None


def _serial_of(path: Path) -> int:
    try:
        return x509.load_pem_x509_certificate(path.read_bytes()).serial_number
    except ValueError:
        raise damaged(path) from None
