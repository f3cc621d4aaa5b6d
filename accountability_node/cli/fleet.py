"""`tagboard fleet`: changes to a department after `tagboard init`."""

import shlex
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast

import typer

from accountability_node.errors import TagboardError
from accountability_node.fleet import addresses, libraries
from accountability_node.fleet.department import Department
from accountability_node.fleet.publishing import last_cargo, write_update
from accountability_node.fleet.record import SERVING_ROLES, Centre, Role, checked
from accountability_node.fleet.trust import read_trusts
from accountability_node.link.mqtt.access import PUBLIC, TLS_PORT, guest_port
from accountability_node.roster.files import read_roster

fleet = typer.Typer(
    no_args_is_help=True, help="Update, add and revoke rigs, and work with other departments."
)

FolderOption = Annotated[Path, typer.Option("--folder", "-f", help="The folder that `tagboard init` made.")]
HERE = Path()
_SEND = "Run `tagboard fleet update`, and upload its file on the board"


class NodeRole(StrEnum):
    apparatus = "apparatus"
    entry = "entry"
    check_in = "check-in"
    post = "post"
    dispatch = "dispatch"


@fleet.command("list")
def show(folder: FolderOption = HERE) -> None:
    """Show the units, what was revoked, and the departments that you trust."""
    department = Department(folder)
    record = department.record
    print(f"{record.department}, fingerprint {department.own_trust().fingerprint}")
    for unit in record.units:
        print(f"  {unit.node:<16} {unit.role:<10} {department.bundle(unit.node)}")
    for grave in dict.fromkeys(path.parent for path in department.revoked()):
        print(f"  {grave.stem:<16} revoked")
    for trust in department.neighbours():
        port = guest_port(trust.department)
        print(f"Trusts {trust.department}, fingerprint {trust.fingerprint}, on your Mosquitto's port {port}")
    if centre := record.centre:
        print(f"Bridged to {centre.department}/{centre.node} at {centre.host}")
    _say_what_no_update_mends(department)


@fleet.command()
def add(
    names: Annotated[list[str], typer.Argument(help='One or more names, such as "Engine 4".')],
    role: Annotated[NodeRole, typer.Option(help="What it is.")] = NodeRole.apparatus,
    folder: FolderOption = HERE,
) -> None:
    """Make a bundle for a new rig, Hot Zone board, check-in reader or post."""
    if any(name.isdigit() for name in names[1:]):
        raise TagboardError('Put a name that has a space in quotes, such as "Engine 4".')
    department = Department(folder)
    check_in = role is NodeRole.check_in
    added = department.add(names, cast(Role, "apparatus" if check_in else role.value), check_in)
    for unit in added:
        print(f"Wrote {department.bundle(unit.node)}")
        print(f"  For its card: tagboard card {unit.node} FOLDER")
    print("Or copy the bundle to its Pi and run `sudo sh install.sh` in it. The other nodes need no change.")
    if len(names) > 1 and any(name.isalpha() for name in names):
        print(f"THAT MADE {len(added)} UNITS: {', '.join(unit.name for unit in added)}.")
        print(f'If you meant one, revoke each, and put its name in quotes: "{" ".join(names)}"')


@fleet.command()
def feed(
    name: Annotated[str, typer.Argument(help="Who reads it, such as station-display.")],
    folder: FolderOption = HERE,
) -> None:
    """Make a certificate that can only read taps and status, without names."""
    department = Department(folder)
    bundle = department.bundle(department.add([name], "feed")[0].node)
    host = next(iter(department.record.post_addresses), "POST")
    print(f"Wrote {bundle}. To read the feed (--insecure skips only the check of the post's address):")
    print(f"  cd {shlex.quote(str(bundle))}")
    keys = "--cafile ca.pem --cert cert.pem --key key.pem --insecure"
    print(f"  mosquitto_sub -h {host} -p {TLS_PORT} {keys} -t '{PUBLIC[0]}'")


@fleet.command()
def revoke(
    name: Annotated[str, typer.Argument(help="The rig, post or feed that was lost or retired.")],
    folder: FolderOption = HERE,
) -> None:
    """Shut a unit's keys out for good. Its name can then be added again."""
    department = Department(folder)
    unit = department.revoke(name)
    posts = [other.node for other in department.record.units if other.role in SERVING_ROLES]
    print(f"Revoked {unit.node}. IT CAN STILL CONNECT until the others have the new list.")
    print("Its bundle, with any journal in it, is now under authority/revoked/.")
    if unit.role in SERVING_ROLES:
        print(f"{_SEND}. Every rig and every post needs it.")
    else:
        print(f"{_SEND}. These need it: {', '.join(posts)}. Restart a post that runs from its bundle.")
    if department.neighbours():
        others = ", ".join(trust.department for trust in department.neighbours())
        print(f"Send {department.trust_file} to {others} again.")


@fleet.command()
def trust(
    file: Annotated[Path, typer.Argument(help="The other department's DEPARTMENT-trust.pem.")],
    fingerprint: Annotated[
        str | None, typer.Option(help="As their `tagboard fleet list` shows it. Asked about if left out.")
    ] = None,
    folder: FolderOption = HERE,
) -> None:
    """Work with another department, or take in its newer list of revoked rigs."""
    department = Department(folder)
    offered, *more = read_trusts(file)
    if more:
        raise TagboardError(f"{file} holds several authorities. Ask each department for its own trust file.")
    known = department.check_neighbour(offered)
    if fingerprint is not None:
        if "".join(filter(str.isalnum, fingerprint.upper())) != offered.fingerprint.replace(" ", ""):
            raise TagboardError(
                f"The fingerprint of {file} is {offered.fingerprint}. Ask for the file again."
            )
    elif not known:
        print(f"{offered.department}'s nodes will see your people's names, and can change your board.")
        print(
            f"Ask them to read out the fingerprint in their `tagboard fleet list`:\n  {offered.fingerprint}"
        )
        if not sys.stdin.isatty():
            raise TagboardError(
                "Nothing is trusted yet. Run this again with --fingerprint and what they read."
            )
        typer.confirm("Is it the same?", abort=True)
    department.trust(offered)
    print(f"You trust {offered.department}. {_SEND}.")
    if not known:
        print(f"They must trust you too: send them {department.trust_file}.")


@fleet.command()
def distrust(
    name: Annotated[str, typer.Argument(help="The other department.")], folder: FolderOption = HERE
) -> None:
    """Stop working with another department."""
    Department(folder).distrust(name)
    print(f"{name} CAN STILL CONNECT until your nodes are told. {_SEND}.")


@fleet.command()
def bridge(
    centre: Annotated[str, typer.Argument(help="Its department and node, such as county/dispatch.")],
    host: Annotated[str, typer.Argument(help="Its IP address or host name.")],
    folder: FolderOption = HERE,
) -> None:
    """Let a county's dispatch centre watch your incidents."""
    department = Department(folder)
    owner, _, node = centre.partition("/")
    department.bridge(checked(Centre, department=owner, node=node or "dispatch", host=host))
    print(f"Your posts will report to {centre} at {host}. {_SEND}.")


@fleet.command()
def refresh(
    roster: Annotated[Path | None, typer.Option(help="A new roster for the bundles.")] = None,
    folder: FolderOption = HERE,
) -> None:
    """Write the bundles again, with this version of Tagboard and any change to department.yaml."""
    department = Department(folder)
    department.refresh(read_roster(roster) if roster else None)
    print(f"Wrote {len(department.record.units)} bundles. {_SEND}.")
    _say_what_no_update_mends(department)


@fleet.command()
def update(
    program: Annotated[
        bool | None,
        typer.Option(help="Send this version of Tagboard too. By default, if the last update did."),
    ] = None,
    with_libraries: Annotated[
        bool,
        typer.Option("--libraries", help="Send the program with its libraries, if those have changed."),
    ] = False,
    folder: FolderOption = HERE,
) -> None:
    """Make one signed file that brings every rig and post up to date with this folder."""
    department = Department(folder)
    if with_libraries and program is False:
        raise TagboardError("--libraries sends the program too. Leave out either it or --no-program.")
    last = last_cargo(department)
    carried = program is None and not with_libraries and last.program is not None
    if carried and not last.is_this_program:
        raise TagboardError(
            "The last update held another version of Tagboard than this laptop now has, and a node may have "
            f"missed it. Add {'--libraries' if last.libraries else '--program'} to send this version, or "
            "--no-program to send none."
        )
    with_libraries = with_libraries or (last.libraries and program is not False)
    department.refresh()
    wheels = []
    if with_libraries:
        print("Fetching any of the Pi's libraries that this folder lacks. It can take a few minutes.")
        wheels = libraries.fetch(folder / libraries.FOLDER)
    path = write_update(department, program or carried or with_libraries, wheels)
    print(f"Wrote {path}")
    if carried or (wheels and last.libraries):
        cargo = "the program and its libraries" if wheels else "the program"
        print(f"Like the last, it holds {cargo}, for a node that missed that one.")
        print("Once every node has applied one of them, --no-program makes a smaller update.")
    print("On the board, as an officer: Menu, Fleet, Upload an update.")
    print("Each rig fetches it when in range, and applies it when at no call. That page shows who has.")
    _say_what_no_update_mends(department)


def _say_what_no_update_mends(department: Department) -> None:
    for stray in department.strays():
        print(f"{stray.node} is not in department.yaml, but ITS KEYS STILL WORK.")
        print(f"  To shut it out: tagboard fleet revoke {stray.node}")
    allotted = addresses.allotted(department)
    for post, address in addresses.held(department).items():
        if (wanted := allotted[post]) != address:
            has, should = (each.ip if each else "no fixed address" for each in (address, wanted))
            print(f"{post.name} has {has}, and by post_addresses should have {should}. NO UPDATE MOVES IT.")
            print(f"  Write its card again, without Imager: tagboard card {post.node} FOLDER")
