"""Which post has which fixed address. Only a card sets one, so the folder records each card's."""

import re
from ipaddress import IPv4Interface
from pathlib import Path

from accountability_node.errors import TagboardError
from accountability_node.fleet.disk import write_file
from accountability_node.fleet.folder import Folder, damaged
from accountability_node.fleet.record import SERVING_ROLES, Unit

Addresses = dict[Unit, IPv4Interface | None]


def held(department: Folder) -> Addresses:
    """None for a post whose card has no address. A post that has had no card is left out."""
    addresses: Addresses = {}
    for post in _posts(department):
        if (path := _file(department, post)).exists():
            try:
                text = path.read_text("utf-8").strip()
                addresses[post] = IPv4Interface(text) if text else None
            except ValueError:
                raise damaged(path) from None
    return addresses


def hold(department: Folder, post: Unit, address: IPv4Interface | None) -> None:
    write_file(_file(department, post), f"{address or ''}\n")


def allotted(department: Folder) -> Addresses:
    """What each post's next card gets: its own while `post_addresses` lists it, or else a free one."""
    holding = held(department)
    listed = [host for host in department.record.post_addresses if re.fullmatch(r"(?!127\.)[\d.]+", host)]
    addresses: Addresses = {post: own for post, own in holding.items() if own and str(own.ip) in listed}
    taken = {str(own.ip) for own in holding.values() if own}
    free = (IPv4Interface(f"{host}/24") for host in dict.fromkeys(listed) if host not in taken)
    waiting = [post for post in _posts(department) if post not in addresses]
    # A post that has done without an address comes after one that replaces a lost post.
    for post in sorted(waiting, key=lambda post: post in holding and holding[post] is None):
        address, former = next(free, None), holding.get(post)
        if address and former and address.ip in former.network:
            address = IPv4Interface((address.ip, former.network.prefixlen))
        addresses[post] = address
    return addresses


def address_for(department: Folder, post: Unit, asked: str | None) -> IPv4Interface | None:
    chosen = asked or allotted(department)[post]
    if chosen is None:
        return None
    try:
        address = IPv4Interface(chosen if "/" in str(chosen) else f"{chosen}/24")
        ends = (address.network.network_address, address.network.broadcast_address)
        if address.ip in ends or address.is_loopback or address.is_multicast:
            raise ValueError
    except ValueError:
        raise TagboardError(
            f"{str(chosen)[:60]!r} cannot be a post's address. Give --address in the form 192.168.8.2/24."
        ) from None
    for other, own in held(department).items():
        if other != post and own and own.ip == address.ip:
            raise TagboardError(
                f"{other.name} has {address.ip}. Choose another, or first write that post's card with "
                "another --address, or revoke it if it is lost."
            )
    return address


def _posts(department: Folder) -> list[Unit]:
    return [unit for unit in department.record.units if unit.role in SERVING_ROLES]


def _file(department: Folder, post: Unit) -> Path:
    return department.issued(post.node).with_suffix(".address")
