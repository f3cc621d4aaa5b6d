"""Stamps a department's bundles with their edition, and packs them all into one update."""

import hashlib
import time
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from pydantic import BaseModel, ValidationError

from accountability_node.errors import TagboardError
from accountability_node.fleet.checks import check_bundle
from accountability_node.fleet.disk import PLAIN, files_in, write_file
from accountability_node.fleet.edition import EDITION, Edition, edition_name, read_edition
from accountability_node.fleet.folder import Folder
from accountability_node.fleet.libraries import FOLDER
from accountability_node.fleet.sealing import seal
from accountability_node.fleet.update_file import MAX_BYTES, SUFFIX
from accountability_node.fleet.wheel import running_copy

NEVER_SENT = ("key.pem", "*.token")
"""A node keeps its own."""
_LAST_CARGO = "authority/last-update.json"


class _Stamp(Edition):
    """As the department's folder keeps it."""

    sha256: str


class Cargo(BaseModel):
    """What an update holds besides settings."""

    program: str | None = None
    """The digest of its wheel."""
    libraries: bool = False

    @property
    def is_this_program(self) -> bool:
        return self.program == _program_digest()


def last_cargo(department: Folder) -> Cargo:
    try:
        return Cargo.model_validate_json((department.folder / _LAST_CARGO).read_bytes())
    except (FileNotFoundError, ValidationError):
        return Cargo()


def stamp_bundles(department: Folder, every: bool = False) -> int:
    """Those that have changed get a new serial, so that no earlier update can undo the change."""
    units = {unit.node: unit.name for unit in department.record.units if unit.role != "feed"}
    stamps = {node: department.issued(node).with_suffix(".edition") for node in units}
    serial = max([int(time.time()), *(read_edition(path).serial + 1 for path in stamps.values())])
    for node, path in stamps.items():
        digest = hashlib.sha256()
        for name, content in _files(department.bundle(node), but=(EDITION,)).items():
            digest.update(f"{name}\0{len(content)}\0".encode() + content)
        if every or not path.exists() or digest.hexdigest() not in path.read_text("utf-8", "replace"):
            write_file(path, _Stamp(serial=serial, units=units, sha256=digest.hexdigest()).model_dump_json())
        edition, in_bundle = read_edition(path), department.bundle(node) / EDITION
        if read_edition(in_bundle) != edition:
            write_file(in_bundle, edition.model_dump_json())
    return serial


def write_update(department: Folder, program: bool = False, libraries: Sequence[Path] = ()) -> Path:
    """From the bundles as they stand. It takes the place of the last update, which it makes useless."""
    nodes = [unit for unit in department.record.units if unit.role != "feed"]
    try:
        for unit in nodes:
            check_bundle(department, unit)
    except TagboardError as error:
        raise TagboardError(f"{error}\nNo update was made. Mend that, and run this again.") from None
    serial = stamp_bundles(department, every=True)
    wheels = {f"{FOLDER}/{path.name}": path.read_bytes() for path in libraries}
    left_out = () if program else ("*.whl",)
    parcels = {
        unit.node: (
            department.keys(unit.node).key.public_key(),
            _files(department.bundle(unit.node), but=left_out) | wheels,
        )
        for unit in nodes
    }
    update = seal(department.authority, serial, version("tagboard") if program else None, parcels)
    if len(update) > MAX_BYTES:
        raise TagboardError(
            f"The update would be {len(update) // 2**20} MB, and a node takes {MAX_BYTES // 2**20}. "
            "Take any large file of your own out of the bundles."
        )
    path = department.folder / "updates" / f"{department.record.department}-{edition_name(serial)}{SUFFIX}"
    write_file(path, update, PLAIN)
    cargo = Cargo(program=_program_digest() if program else None, libraries=bool(libraries))
    write_file(department.folder / _LAST_CARGO, cargo.model_dump_json())
    for earlier in set(files_in(path.parent, f"*{SUFFIX}")) - {path}:
        earlier.unlink()
    return path


def _program_digest() -> str:
    return hashlib.sha256(running_copy()[1]).hexdigest()


def _files(bundle: Path, but: Sequence[str]) -> dict[str, bytes]:
    unwanted = (*but, *NEVER_SENT, "install.sh")
    return {path.name: path.read_bytes() for path in files_in(bundle) if not any(map(path.match, unwanted))}
