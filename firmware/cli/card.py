"""`tagboard card`: makes a freshly written Raspberry Pi card install itself as one node."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import segno
import typer

from accountability_node.cli.token import PURPOSE
from accountability_node.config.network import WebConfig
from accountability_node.errors import TagboardError
from accountability_node.fleet import addresses
from accountability_node.fleet import libraries as wheels
from accountability_node.fleet.checks import check_bundle
from accountability_node.fleet.department import Department
from accountability_node.fleet.record import SERVING_ROLES, Record, Unit, short_name
from accountability_node.web.tokens import ACCESS, ensure_tokens, read_token, sign_in_link
from firmware.card.imager import BootPartition, existing
from firmware.card.write import Card
from firmware.install.machine import Machine


def card(
    node: Annotated[str, typer.Argument(metavar="NODE", help='A rig or a post, such as "Engine 1".')],
    boot: Annotated[
        Path,
        typer.Argument(
            metavar="FOLDER",
            help="The card's boot partition, such as E:\\ or /Volumes/bootfs.",
            # A callback comes before the bare complaint of an extra argument that `card Engine 1 E:` gets.
            callback=existing,
        ),
    ],
    address: Annotated[
        str | None,
        typer.Option(help="A post's fixed address, such as 10.0.0.2/16. It is remembered."),
    ] = None,
    libraries: Annotated[
        bool, typer.Option(help="Put the Pi's libraries on the card, so that it needs no internet.")
    ] = True,
    replace: Annotated[
        bool, typer.Option("--replace", help="Let a card that has run as one node become another.")
    ] = False,
    folder: Annotated[
        Path, typer.Option("--folder", "-f", help="The folder that `tagboard init` made.")
    ] = Path(),
) -> None:
    """Make a card from Raspberry Pi Imager install itself as one node. Run it in the department's folder."""
    department = Department(folder)
    record = department.record
    unit = _unit_named(record, node)
    partition = BootPartition(boot)
    hostname = "-".join(re.findall("[a-z0-9]+", unit.node.lower()))
    is_post = unit.role in SERVING_ROLES
    if address and not is_post:
        raise TagboardError(f"--address is for a post. {unit.name} takes the address that it is given.")
    fixed = addresses.address_for(department, unit, address) if is_post else None
    machine = Machine(hostname=hostname, address=fixed)
    country = partition.wifi_country or _country_of(record.timezone)
    department.refresh()
    config = check_bundle(department, unit)
    planned = Card(partition, config, machine, country, replace)
    displaced = planned.displaced
    newly_listed = fixed is not None and department.list_address(unit, fixed)

    carried = _fetch(folder / wheels.FOLDER) if libraries else []
    tokens: dict[str, str] = {}
    if config.web:
        ensure_tokens(config.data_dir)
        tokens = {access: read_token(config.data_dir, access) for access in ACCESS}
    planned.write(department.bundle(unit.node), tokens, carried)
    if is_post:
        addresses.hold(department, unit, fixed)

    if config.web:
        _print_sign_in(config.web, machine, tokens)
    print(f"Wrote {config.title} to {boot}. Eject the card, put it in the Pi, and switch on.")
    print("It installs itself and restarts. Until then the card holds its keys: keep it with you.")
    if displaced:
        print(f"THE CARD WAS WRITTEN FOR {displaced}, which was never set up from it and now needs another.")
    if newly_listed:
        print("Its address is now in department.yaml. To tell the rigs, run `tagboard fleet update`.")
    if not is_post:
        print("When it asks, tap any tag on the Cold reader, and then on the Hot one.")
    if not carried:
        print("THE PI NEEDS THE INTERNET at its first start, by cable or by the Wi-Fi given to Imager.")
    if record.wifi and not country:
        print("ITS WI-FI WILL STAY OFF, for want of a country. Set `timezone` in department.yaml to your")
        print("own, such as America/Chicago, and run this again.")


def _unit_named(record: Record, title: str) -> Unit:
    nodes = [unit for unit in record.units if unit.role != "feed"]
    for unit in nodes:
        if short_name(title) in (unit.node, short_name(unit.name)):
            return unit
    raise TagboardError(
        f"There is no rig or post called {short_name(title)}. There are: {', '.join(u.node for u in nodes)}. "
        "`tagboard fleet add` makes another."
    )


def _country_of(timezone: str | None) -> str | None:
    """zone.tab lacks a zone's older names, such as America/Indianapolis, which Windows still gives."""
    zoneinfo = files("tzdata").joinpath("zoneinfo")
    rows = re.findall(r"(?m)^([A-Z]{2})\t\S+\t(\S+)", zoneinfo.joinpath("zone.tab").read_text("utf-8"))
    countries: dict[str | None, str] = {zone: country for country, zone in rows}
    # A name with no region, such as EST, stands for a clock and may be linked to any country that keeps it.
    links = re.findall(r"(?m)^L (\S+) (\S+/\S+)$", zoneinfo.joinpath("tzdata.zi").read_text("utf-8"))
    return countries.get(timezone) or countries.get({alias: zone for zone, alias in links}.get(timezone))


def _fetch(folder: Path) -> list[Path]:
    print("Gathering the Pi's libraries. The first time, that takes the internet and a minute.", flush=True)
    try:
        return wheels.fetch(folder)
    except TagboardError as error:
        print(f"{error}. Going on without them.")
        return []


def _print_sign_in(web: WebConfig, machine: Machine, tokens: dict[str, str]) -> None:
    host = machine.address.ip if machine.address else f"{machine.hostname}.local"
    url = f"{'https' if web.cert else 'http'}://{host}:{web.listen.port}"
    segno.make_qr(sign_in_link(url, tokens["officer"])).terminal(compact=True)
    print(
        "Once the post is running, this code signs an officer's tablet in. Keep a picture of it, privately."
    )
    for access, token in tokens.items():
        print(f"{PURPOSE[access]}:\n  {sign_in_link(url, token)}")
