"""The changes that can be made to a department's folder."""

import shutil
from collections.abc import Sequence
from ipaddress import IPv4Interface
from pathlib import Path
from typing import Any, Self

from accountability_node.config.yaml_file import ConfigError, read_text
from accountability_node.errors import TagboardError
from accountability_node.fleet import addresses
from accountability_node.fleet.bundle import write_bundle
from accountability_node.fleet.disk import PLAIN, as_yaml, files_in, write_file
from accountability_node.fleet.folder import RECORD, Folder, write_keys
from accountability_node.fleet.publishing import stamp_bundles
from accountability_node.fleet.record import SERVING_ROLES, Centre, Record, Role, Unit, short_name
from accountability_node.fleet.trust import Trust
from accountability_node.fleet.yaml_edit import with_settings
from accountability_node.link.mqtt.access import BRIDGE, FEED, guest_port
from accountability_node.link.mqtt.certificates import covers, issue, new_authority
from accountability_node.roster.files import export_roster
from accountability_node.roster.member import Member

MAX_UNITS = 500


def new_units(
    existing: Sequence[Unit], titles: Sequence[str], role: Role, check_in: bool = False
) -> tuple[Unit, ...]:
    """`existing` and the new ones, or an error before anything is changed."""
    units = {unit.node: unit for unit in existing}
    for title in map(str.strip, titles):
        node = short_name(title)
        if node in (FEED, BRIDGE):
            raise TagboardError(f"The name {node} is reserved. Choose another, such as {node}-1.")
        if node in units:
            raise TagboardError(
                f"There is already a unit called {node}. Choose another name, or revoke that one first."
            )
        units[node] = Unit(
            node=node,
            name=title.replace("-", " ").title() if title == node else title,
            role=role,
            check_in=check_in,
        )
    if len(units) > MAX_UNITS:
        raise TagboardError(f"A department can have {MAX_UNITS} units. Split it into several.")
    return tuple(units.values())


class Department(Folder):
    @classmethod
    def create(cls, folder: Path, record: Record, members: Sequence[Member] | None, sop: Path | None) -> Self:
        if files_in(folder) or any(path.is_dir() for path in folder.glob("*")):
            raise TagboardError(
                f"{folder} already exists, and its keys must not be replaced. To add a rig to it, use "
                "`tagboard fleet add`; to start again, choose another folder with --folder."
            )
        folder.mkdir(parents=True, exist_ok=True)
        folder.chmod(0o700)
        write_keys(folder / "authority" / "authority.pem", new_authority(record.department))
        write_file(folder / RECORD, _record_text(record))
        if sop:
            write_file(folder / "sop.yaml", sop.read_bytes())
        department = cls(folder)
        department.refresh(members)
        return department

    def add(self, titles: Sequence[str], role: Role, check_in: bool = False) -> list[Unit]:
        known = len(self.record.units)
        units = new_units(self.record.units, titles, role, check_in)
        for stray in self.strays():
            if any(unit.node == stray.node for unit in units):
                raise TagboardError(
                    f"{stray.node} was taken out of {RECORD}, and its keys still work. "
                    f"Run `tagboard fleet revoke {stray.node}` first."
                )
        self._change(units=units)
        return list(self.record.units[known:])

    def revoke(self, title: str) -> Unit:
        units = [*self.record.units, *self.strays()]
        unit = next((unit for unit in units if unit.node == short_name(title)), None)
        if unit is None:
            known = ", ".join(unit.node for unit in units)
            raise TagboardError(f"There is no {short_name(title)} to revoke. The units are: {known}.")
        certificate = self.keys(unit.node).certificate
        if unit.role in SERVING_ROLES:
            # The posts that have had no card would otherwise each move up to the next address.
            for post, address in (addresses.allotted(self) | addresses.held(self)).items():
                addresses.hold(self, post, address)
        grave = self.folder / "authority" / "revoked" / f"{unit.node}.{certificate.serial_number:x}"
        for name in (unit.node, f"{unit.node}.bridge"):
            if self.issued(name).exists():
                write_file(grave / f"{name}.pem", self.keys(name).certificate_pem)
        # A post may have been run from its bundle, and then its journal is in there.
        if self.bundle(unit.node).exists():
            shutil.move(self.bundle(unit.node), grave / "bundle")
        for path in self.issued(unit.node).parent.glob(f"{unit.node}.*"):
            path.unlink()
        self._change(units=tuple(other for other in self.record.units if other != unit))
        return unit

    def check_neighbour(self, offered: Trust) -> bool:
        """Raises if `offered` cannot be trusted. True if its authority is trusted already."""
        name = offered.department
        if name.lower() == self.record.department.lower():
            raise TagboardError(f"That file is for a department called {name}, as yours is. Ask for theirs.")
        for known in self.neighbours():
            if known.authority == offered.authority:
                if offered.is_older_than(known):
                    raise TagboardError(
                        f"That file is older than the one you have from {name}. Nothing to do."
                    )
                return True
            if known.department.lower() == name.lower():
                raise TagboardError(
                    f"You already trust a different authority called {name}. If they have made a new one, "
                    f"run `tagboard fleet distrust {known.department}` first."
                )
            if guest_port(known.department) == guest_port(name):
                raise TagboardError(
                    f"{name} and {known.department} would share port {guest_port(name)}, which follows from "
                    "the name. One of them must run `tagboard init` again under another name."
                )
        return False

    def trust(self, offered: Trust) -> None:
        self.check_neighbour(offered)
        path = self.folder / "trusted" / f"{offered.department}.pem"
        write_file(path, offered.authority_pem + offered.revocations_pem, PLAIN)
        self.refresh()

    def distrust(self, name: str) -> None:
        self._require_neighbour(name)
        (self.folder / "trusted" / f"{name}.pem").unlink()
        centre = self.record.centre
        self._change(centre=None if centre and centre.department == name else centre)

    def bridge(self, centre: Centre) -> None:
        if centre.department != self.record.department:
            self._require_neighbour(centre.department)
        self._change(centre=centre)

    def list_address(self, post: Unit, address: IPv4Interface) -> bool:
        """Puts it in `post_addresses`, in place of the post's last. False if it is there already."""
        hosts, former = list(self.record.post_addresses), addresses.allotted(self)[post]
        if str(address.ip) in hosts:
            return False
        if former:
            hosts[hosts.index(str(former.ip))] = str(address.ip)
        else:
            hosts.append(str(address.ip))
        self._change(post_addresses=tuple(hosts))
        return True

    def refresh(self, members: Sequence[Member] | None = None) -> None:
        """Writes every bundle from the folder as it now stands."""
        if members is not None:
            write_file(self.folder / "roster.csv", export_roster(members))
        own = self.own_trust()
        write_file(self.trust_file, own.authority_pem + own.revocations_pem, PLAIN)
        trusts = [own, *self.neighbours()]
        for unit in self.record.units:
            self._issue_missing(unit)
            try:
                write_bundle(self, unit, trusts)
            except ConfigError as error:
                raise TagboardError(
                    f"{error}\nThe bundles are NOT up to date. Mend it, then run `tagboard fleet refresh`."
                ) from None
        stamp_bundles(self)

    def _require_neighbour(self, name: str) -> None:
        trusted = [trust.department for trust in self.neighbours()]
        if name not in trusted:
            raise TagboardError(
                f"{name[:60]!r} is not a department that you trust ({', '.join(trusted) or 'none'}). "
                "`tagboard fleet trust FILE` adds one."
            )

    def _change(self, **changes: Any) -> None:
        self.record = self.record.model_copy(update=changes)
        path, settings = self.folder / RECORD, _as_settings(self.record)
        edited = with_settings(read_text(path), {key: settings[key] for key in changes})
        write_file(path, edited or _record_text(self.record))
        self.refresh()

    def _issue_missing(self, unit: Unit) -> None:
        node = unit.node
        hosts = [f"{node}.local", "localhost", "127.0.0.1", *self.record.post_addresses]
        serves = hosts if unit.role in SERVING_ROLES else []
        if not self.issued(node).exists():
            name, kind = (FEED, f"feed {node}") if unit.role == "feed" else (node, unit.role)
            write_keys(self.issued(node), issue(self.authority, name, kind, serves))
        web = f"{node}.web"
        if serves and not (self.issued(web).exists() and covers(self.keys(web).certificate, serves)):
            # A tablet that trusts an authority believes it about every site. This one's key is thrown away.
            once = new_authority(self.record.department, f"Tagboard web board {node}")
            write_file(self.issued(f"{node}.web-authority"), once.certificate_pem)
            write_keys(self.issued(web), issue(once, node, "web board", serves))
        if unit.role == "post" and self.record.centre and not self.issued(f"{node}.bridge").exists():
            write_keys(self.issued(f"{node}.bridge"), issue(self.authority, BRIDGE, f"bridge {node}"))


def _record_text(record: Record) -> str:
    heading = "# After changing this file, run `tagboard fleet refresh`. Leave `units` to `tagboard fleet`.\n"
    return heading + as_yaml(_as_settings(record))


def _as_settings(record: Record) -> dict[str, Any]:
    units = [unit.model_dump(exclude_defaults=True) for unit in record.units]
    return {"department": record.department, **record.model_dump(mode="json"), "units": units}
