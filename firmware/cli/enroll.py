"""`tagboard enroll`"""

import time
import unicodedata
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from accountability_node.cli import ConfigOption
from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import read_yaml
from accountability_node.errors import TagboardError
from accountability_node.node import Node
from accountability_node.roster.member import Member
from accountability_node.roster.uid import parse_uid
from firmware.config import load_rig_config
from firmware.enrolment import Enrolment
from firmware.readers import TagReader, open_reader
from firmware.readers.presence import Presence
from firmware.readers.speeds import SpeedLimits
from firmware.self_binding import bound_readers


def enroll(
    config: ConfigOption,
    members: Annotated[
        list[str] | None, typer.Argument(help="Ids or names, in turn. Without any, it asks for each.")
    ] = None,
    reader: Annotated[
        str | None, typer.Option(help="A serial port or a reader's address. By default, the Cold reader.")
    ] = None,
    retire: Annotated[str | None, typer.Option(metavar="UID", help="Retire this lost tag instead.")] = None,
    timeout: Annotated[float, typer.Option(min=1, help="Seconds to wait for each member's taps.")] = 120,
) -> None:
    """Give tags to members: pick one, tap twice, next. While the rig runs, use the board instead."""
    settings = read_yaml(config, NodeConfig)
    role = settings.role or ("apparatus" if settings.is_rig else "post")
    with closing(Node(settings, role)) as node:
        if retire:
            _retire(node, parse_uid(retire))
            return
        if not node.roster.members:
            raise TagboardError(f"{config}: the roster is empty. Name its file with `roster:`.")
        chosen = [_find(node, wanted) for wanted in members or ()]
        with open_reader(reader or _cold_reader(config, role), SpeedLimits(settings.data_dir)) as opened:
            presented = _presentations(opened)
            for member in chosen or _ask(node):
                _enrol(Enrolment(node, member.id), opened, presented, time.monotonic() + timeout)


def _cold_reader(config: Path, role: str) -> str:
    if role in ("apparatus", "entry") and (address := bound_readers(load_rig_config(config)).cold):
        return address
    raise TagboardError(f"{config}: names no Cold reader. Run `tagboard bind`, or give one with --reader.")


def _retire(node: Node, uid: str) -> None:
    holder = node.roster.book.owner(uid)
    if holder is None:
        raise TagboardError(f"Nobody has the tag {uid}. The roster on the board lists each member's tags.")
    node.roster.edit([replace(holder, tags=tuple(tag for tag in holder.tags if tag != uid))])
    typer.echo(f"{uid} is no longer {holder.name}'s. If it is tapped, it counts as an unknown tag.")


def _plain(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def _find(node: Node, wanted: str) -> Member:
    if member := node.roster.member(wanted):
        return member
    named = [member for member in node.roster.members if _plain(wanted) in _plain(member.name)]
    if len(named) == 1:
        return named[0]
    choices = ", ".join(f"{member.id} {member.name}" for member in named[:10])
    remedy = f"Give the id of one: {choices}" if named else "Give an id or a part of a name from the roster"
    raise TagboardError(f"{len(named) or 'No'} members match {wanted!r}. {remedy}.")


def _ask(node: Node) -> Iterator[Member]:
    while True:
        try:
            wanted = input("Member's id or name (Enter to finish): ").strip()
        except EOFError:
            return
        if not wanted:
            return
        try:
            yield _find(node, wanted)
        except TagboardError as error:
            typer.echo(error)


def _presentations(reader: TagReader) -> Iterator[str | None]:
    """For each poll, the UID of a tag that has just been presented, or None."""
    presence = Presence()
    while True:
        uid = reader.sense()
        new = uid if uid and presence.is_new(uid) else None
        presence = presence.after(uid, time.monotonic())
        yield new
        time.sleep(0.01)


def _enrol(enrolment: Enrolment, reader: TagReader, presented: Iterator[str | None], give_up: float) -> None:
    typer.echo(f"{enrolment.name}: tap the new tag.")
    while not enrolment.done:
        if time.monotonic() > give_up:
            raise TagboardError(f"No tag was tapped twice for {enrolment.name}. Those before are enrolled.")
        if uid := next(presented):
            answer = enrolment.tap(uid, reader)
            typer.echo(f"  {uid}: {answer.headline.capitalize()}. {answer.hint}.")
