"""Works out what installing a bundle means on one machine. It reads, and changes nothing."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from cryptography import x509

from accountability_node.config.network import TlsConfig
from accountability_node.config.node import NodeConfig, shipped_profiles
from accountability_node.config.yaml_file import ConfigError, read_yaml
from accountability_node.errors import TagboardError
from accountability_node.fleet.checks import load_config, read_bundle
from accountability_node.fleet.disk import PLAIN, SECRET, as_yaml, files_in
from accountability_node.fleet.record import Site
from accountability_node.fleet.settings import Settings, merged, read_settings
from accountability_node.fleet.trust import Trust, read_trusts
from accountability_node.link.mqtt.discovery import from_this_machine
from accountability_node.shipped import shipped
from firmware.config import RigConfig
from firmware.install import pi
from firmware.install.environment import Command, apt_commands
from firmware.install.machine import MACHINE, Machine, wired_connection, with_address, with_hostname
from firmware.install.mosquitto import bridge_settings, mosquitto_files
from firmware.install.upgrade import KEPT_BUNDLE, data_dir_of
from firmware.install.upgrade import STATE as STATE
from firmware.update.units import UPDATE_UNITS, update_files
from firmware.wifi.files import OUR_CONNECTIONS, WIFI_UNITS, wifi_files

ETC = "/etc/tagboard"
CONFIG = f"{ETC}/node.yaml"
BOOT = "/boot/firmware"
UNITS = "/etc/systemd/system"
SERVICES = ("tagboard-rig", "tagboard-broker", "tagboard-post")

_AS_INSTALLED = f"{ETC}/as-installed.yaml"
_WIFI = "/etc/NetworkManager/system-connections/tagboard.nmconnection"
_WIRED = "/etc/NetworkManager/system-connections/wired-tagboard.nmconnection"
_SUBSYSTEMS = tuple(f"--subsystem-match={name}" for name in ("tty", "usb", "usb-serial"))
_HEADING = "# Written by `tagboard install`. Settings that you change here are kept by the next install.\n"

_CHECK = "tagboard-check.timer"
_EVERY_NODE = {
    "/opt/tagboard/check.sh": "system/check.sh",
    "/etc/sysusers.d/tagboard.conf": "system/sysusers.conf",
    "/etc/NetworkManager/conf.d/tagboard.conf": "system/network-manager.conf",
}
_RIG_ONLY = {
    "/etc/udev/rules.d/70-tagboard.rules": "udev/70-tagboard.rules",
    "/etc/modprobe.d/tagboard.conf": "system/modprobe.conf",
    "/etc/modules-load.d/tagboard.conf": "system/modules-load.conf",
    "/etc/polkit-1/rules.d/70-tagboard.rules": "system/polkit.rules",
}
_FOR_USB_READERS = ["libusb-1.0-0", "pcscd", "libccid", "polkitd", "python3-pyscard"]


@dataclass
class Plan:
    """Paths are as the machine will see them."""

    config: NodeConfig
    files: dict[str, tuple[bytes, int]] = field(default_factory=dict)
    removals: list[str] = field(default_factory=list)
    before: list[Command] = field(default_factory=list)
    after: list[Command] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    services: list[str] = field(default_factory=list)
    packages: list[str] = field(default_factory=list)
    """Those that are wanted from apt, and are not installed."""

    @property
    def data_dir(self) -> str:
        return data_dir_of(self.config.department, self.config.node)

    def put(self, path: str, content: bytes | str, mode: int = SECRET) -> None:
        self.files[path] = (
            content.encode(errors="surrogateescape") if isinstance(content, str) else content,
            mode,
        )


def under(root: Path, path: str) -> Path:
    place = root / path.lstrip("/")
    if not place.parent.resolve().is_relative_to(root.resolve()):
        raise TagboardError(f"{place.parent} is a link that leads out of {root}. Make it a real folder.")
    return place


def load_any_config(path: Path) -> NodeConfig:
    """A RigConfig if the file describes a rig."""
    return load_config(path, RigConfig)


def plan_install(bundle: Path, root: Path, replace: bool = False, use_apt: bool = True) -> Plan:
    """`replace` lets one node become another. Without `use_apt`, it makes do with the packages here."""
    config, site = read_bundle(bundle, RigConfig)
    as_installed = _settings_if_sound(under(root, _AS_INSTALLED))
    if not replace:
        _require_same_node(config, as_installed)
    plan = Plan(config)
    settings = read_settings(bundle / "node.yaml") | _carry_files(plan)
    trusts = _current_trusts(config.tls, root) if config.tls and config.tls.crl else []
    if isinstance(config, RigConfig):
        services, packages = ["tagboard-rig"], _plan_rig(plan, config, root)
    elif trusts and not config.broker and (use_apt or _mosquitto_at_hand(plan, site, root)):
        services, packages = ["tagboard-broker", "tagboard-post"], ["mosquitto"]
        settings.pop("embedded_broker", None)
        settings["broker"] = _plan_mosquitto(plan, trusts, site, bundle)
        if _debians_mosquitto_is_unused(root):
            plan.after.append(("systemctl", "disable", "--quiet", "--now", "mosquitto"))
    else:
        services, packages = ["tagboard-post"], []

    # A file that a power cut left empty is replaced. One with a typing error is its author's to mend.
    edited = read_settings(under(root, CONFIG)) if _text(under(root, CONFIG)).strip("\0\n") else {}
    kept = merged(as_installed, edited, settings)
    if edited and kept == edited:
        plan.put(CONFIG, under(root, CONFIG).read_bytes())
    else:
        plan.put(CONFIG, _HEADING + as_yaml(kept if edited else settings))
    plan.put(_AS_INSTALLED, as_yaml(settings))
    if isinstance(config, RigConfig) and not (kept.get("readers") or settings.get("readers")):
        plan.notes.append(
            "If its readers are not bound, it asks for a tap on each. Or run: sudo tagboard bind"
        )

    _ship(plan, _EVERY_NODE)
    plan.put("/usr/local/bin/tagboard", shipped("config", "system", "tagboard.sh").read_bytes(), 0o755)
    plan.packages = [name for name in packages if not _has_package(root, name)]
    if use_apt:
        plan.before = apt_commands(plan.packages)
    elif plan.packages:
        plan.notes.append(
            f"It runs without {', '.join(plan.packages)}. To add them, install again with internet."
        )
    _plan_services(plan, services, root)
    plan.files |= update_files(bundle, config) | wifi_files(site)
    for unit in (_CHECK, "tagboard-check.service"):
        plan.put(f"{UNITS}/{unit}", shipped("systemd", unit).read_bytes(), PLAIN)
    plan.after += [("systemctl", verb, _CHECK, *UPDATE_UNITS, *WIFI_UNITS) for verb in ("enable", "restart")]
    _keep_bundle(plan, bundle)
    _plan_machine(plan, bundle, root, keep=not replace)
    ours = (f"{ETC}/*.pem", f"{ETC}/mosquitto/*", f"{KEPT_BUNDLE}/*", _WIRED, OUR_CONNECTIONS)
    stale = (path for place in ours for path in under(root, place).parent.glob(Path(place).name))
    plan.removals += [name for path in stale if (name := f"/{path.relative_to(root)}") not in plan.files]
    return plan


def _settings_if_sound(path: Path) -> Settings:
    try:
        return read_settings(path)
    except ConfigError:
        return {}


def _require_same_node(config: NodeConfig, installed: Settings) -> None:
    here, offered = (
        f"{installed.get('department')}/{installed.get('node')}",
        f"{config.department}/{config.node}",
    )
    if installed and here != offered:
        raise TagboardError(
            f"This Pi is {here}, and the bundle would make it {offered}. Nothing changed. If that is what "
            "you mean, add --replace."
        )


def _keep_bundle(plan: Plan, bundle: Path) -> None:
    """Sign-in tokens go to the data folder instead, so that a later update does not undo a rotation."""
    for path in files_in(bundle):
        if path.suffix == ".token":
            plan.put(f"{plan.data_dir}/{path.name}", path.read_bytes())
        elif path.suffix not in (".whl", ".sh"):
            plan.put(f"{KEPT_BUNDLE}/{path.name}", path.read_bytes())


def _plan_machine(plan: Plan, bundle: Path, root: Path, keep: bool) -> None:
    """Only a card has the file, so a Pi that was set up by hand keeps its own name and addresses."""
    kept = f"{KEPT_BUNDLE}/{MACHINE}"
    path = under(root, kept) if keep and not (bundle / MACHINE).exists() else bundle / MACHINE
    if not path.exists():
        return
    machine = read_yaml(path, Machine)
    plan.put(kept, path.read_bytes())
    plan.put("/etc/hostname", f"{machine.hostname}\n", PLAIN)
    plan.put("/etc/hosts", with_hostname(_text(under(root, "/etc/hosts")), machine.hostname), PLAIN)
    if machine.address:
        plan.put(_WIRED, wired_connection(machine.address))
        if _WIFI in plan.files:
            plan.put(_WIFI, with_address(plan.files[_WIFI][0].decode(), machine.address))


def _carry_files(plan: Plan) -> Settings:
    """Copies each file that the settings name, and returns the settings that name the copies."""
    config = plan.config

    def carry(source: Path, name: str) -> str:
        plan.put(f"{ETC}/{name}", source.read_bytes())
        return name

    # Relative, so that a tree made with --root never points at the machine that made it.
    settings: Settings = {"data_dir": f"../..{plan.data_dir}"}
    if config.sop not in shipped_profiles().values():
        settings["sop"] = carry(config.sop, "sop.yaml")
    if config.tls:
        settings["tls"] = {key: carry(path, f"{key}.pem") for key, path in config.tls if path}
    if config.web and config.web.cert and config.web.key:
        https = {"cert": carry(config.web.cert, "web-cert.pem"), "key": carry(config.web.key, "web-key.pem")}
        settings["web"] = {"listen": str(config.web.listen), **https}
    if config.roster:
        settings["roster"] = carry(config.roster, f"roster{config.roster.suffix}")
    return settings


def _current_trusts(tls: TlsConfig, root: Path) -> list[Trust]:
    """An old bundle from a forgotten USB stick must not let a revoked rig back in."""
    trusts = read_trusts(tls.ca, tls.crl or tls.ca)
    try:
        installed = read_trusts(under(root, f"{ETC}/ca.pem"), under(root, f"{ETC}/crl.pem"))
    except (FileNotFoundError, TagboardError):
        installed = []
    remedy = "Copy the bundle from the department folder again."
    if any(offered.is_older_than(known) for offered in trusts for known in installed):
        raise TagboardError(
            f"This bundle is older than the one installed, and would undo a revocation. {remedy}"
        )
    certificate = x509.load_pem_x509_certificate(tls.cert.read_bytes())
    if any(trust.revokes(certificate) for trust in trusts):
        raise TagboardError(f"This bundle's certificate is revoked. {remedy}")
    return trusts


def _mosquitto_at_hand(plan: Plan, site: Site, root: Path) -> bool:
    if _has_package(root, "mosquitto"):
        return True
    if site.centre or plan.config.role == "dispatch":
        raise TagboardError(
            "A dispatch centre, or a post that is bridged to one, needs Mosquitto, which apt could not "
            "fetch. Connect this Pi to the internet, and install again."
        )
    plan.notes.append("Mosquitto could not be fetched, so this post runs its own broker.")
    return False


def _debians_mosquitto_is_unused(root: Path) -> bool:
    """apt starts it. One that somebody has set up for another purpose is left alone."""
    folder = under(root, "/etc/mosquitto")
    listens = re.search(r"(?m)^(listener|port|connection)\b", _text(folder / "mosquitto.conf"))
    return not listens and not any(folder.glob("conf.d/*.conf"))


def _plan_mosquitto(plan: Plan, trusts: list[Trust], site: Site, bundle: Path) -> str:
    """Mosquitto takes the embedded broker's place. Returns the post's address for it."""
    config, bridge = plan.config, ""
    if site.centre:
        for name in ("bridge-cert.pem", "bridge-key.pem"):
            plan.put(f"{ETC}/{name}", (bundle / name).read_bytes())
        bridge = bridge_settings(config, site.centre, ETC, (bundle / "bridge-key.pem").read_bytes())
    for name, content in mosquitto_files(config, trusts, ETC, bridge).items():
        plan.put(f"{ETC}/mosquitto/{name}", content)
    return f"mqtts://{from_this_machine(config.embedded_broker)}"


def _plan_rig(plan: Plan, config: RigConfig, root: Path) -> list[str]:
    """Returns the packages that it needs."""
    _ship(plan, _RIG_ONLY)
    if re.search("(?m)^pcscd:", _text(under(root, "/etc/passwd"))):
        # The udev rules give some of the readers that it drives to this group.
        plan.put("/etc/sysusers.d/tagboard-pcscd.conf", "m pcscd plugdev\n", PLAIN)
    plan.after += [("udevadm", "control", "--reload"), ("udevadm", "trigger", "--action=add", *_SUBSYSTEMS)]
    config_txt, cmdline = under(root, f"{BOOT}/config.txt"), under(root, f"{BOOT}/cmdline.txt")
    if not (config_txt.exists() and cmdline.exists()):
        plan.notes.append(f"There is no {BOOT}/config.txt, so the UART and I2C were left as they are.")
        return _FOR_USB_READERS
    spi = config.display is not None and config.display.bus == "spi"
    plan.put(f"{BOOT}/config.txt", pi.with_buses_on(_text(config_txt), spi), PLAIN)
    plan.put(f"{BOOT}/cmdline.txt", pi.without_serial_console(_text(cmdline)), PLAIN)
    rpigpio = config.pins is not None and config.pins.backend == "rpigpio"
    return [*_FOR_USB_READERS, "python3-spidev", "python3-rpi.gpio" if rpigpio else "python3-lgpio"]


def _plan_services(plan: Plan, services: list[str], root: Path) -> None:
    plan.services = services
    for service in SERVICES:
        unit = f"{UNITS}/{service}.service"
        if service in services:
            plan.put(unit, shipped("systemd", f"{service}.service").read_bytes(), PLAIN)
        elif under(root, unit).exists():
            plan.before.append(("systemctl", "disable", "--now", service))
            plan.removals.append(unit)
    plan.after[:0] = [("systemd-sysusers",), ("chown", "-R", "tagboard:tagboard", ETC, STATE)]
    plan.after += [("systemctl", "daemon-reload"), ("systemctl", "enable", *services)]
    plan.after.append(("systemctl", "restart", *services))


def _ship(plan: Plan, files: dict[str, str]) -> None:
    for path, source in files.items():
        plan.put(path, shipped("config", source).read_bytes(), PLAIN)


def _text(path: Path) -> str:
    return path.read_text("utf-8", "surrogateescape") if path.exists() else ""


def _has_package(root: Path, name: str) -> bool:
    status = under(root, "/var/lib/dpkg/status")
    entry = rf"(?m)^Package: {re.escape(name)}\n(?:.+\n)*?Status: \w+ ok installed$"
    return re.search(entry, _text(status)) is not None
