"""How ids are built and read.

A member, a rig and a rig's crew go by their department's own id, and by `<department>:<id>` when seen from
another. Ids with a prefix of Tagboard's own read the same everywhere.
"""

import re
import zlib

_APART = ":"
_TAG, _GUEST = "tag:", "guest:"
TEAM = "team:"
PUMP = "/pump"
SEQUEL = "+"
"""Added to a closed incident's id for whatever its closing did not know of."""


def of_event(run: str, seq: int) -> str:
    return f"{run}-{seq}"


def split_id(event_id: str) -> tuple[str, int]:
    """An event's run and sequence number."""
    run, _, seq = event_id.partition("-")
    return run, int(seq)


def try_split(event_id: str) -> tuple[str, int] | None:
    """For an id that an event only cites, and that may be anything."""
    run, _, seq = event_id.rpartition("-")
    return (run, int(seq)) if seq.isdecimal() and len(seq) < 16 else None


def of_tag(uid: str) -> str:
    """Whoever wears a tag that no roster here knows."""
    return _TAG + uid


def is_tag(person: str) -> bool:
    return person.startswith(_TAG)


def uid(person: str) -> str:
    return person.removeprefix(_TAG)


def apart(member: str, name: str) -> str:
    """A member whose roster id is, for now, another's on the board."""
    return f"{member[:150]}~{zlib.crc32(name.encode()):08x}"


def roster_id(person: str) -> str:
    return re.sub(r"~[0-9a-f]{8}$", "", person)


def of_guest(random: str) -> str:
    """Someone whose name was typed."""
    return _GUEST + random[:8]


def is_guest(person: str) -> bool:
    return person.startswith(_GUEST)


def of_team(random: str) -> str:
    """A crew that was formed on scene, and has no rig."""
    return TEAM + random[:8]


def of_pump(unit: str) -> str:
    """The crew of one who stays at a rig's pump."""
    return unit + PUMP


def is_pump(crew: str) -> bool:
    return crew.endswith(PUMP)


def rig_of(crew: str) -> str | None:
    return None if crew.startswith(TEAM) else crew.removesuffix(PUMP)


def of_sequel(incident: str) -> str:
    return incident + SEQUEL


def is_sequel(incident: str) -> bool:
    return incident.endswith(SEQUEL)


def before_sequels(incident: str) -> str:
    return incident.rstrip(SEQUEL)


def is_own(name: str) -> bool:
    """Whether it is of the department from which it is seen."""
    return _APART not in name


def local_id(name: str, department: str, home: str) -> str:
    """An id that `department` wrote, as `home` knows it."""
    if department == home:
        return name
    return f"{department}{_APART}{name}" if is_own(name) else name.removeprefix(home + _APART)


def department_of(name: str, home: str) -> str:
    """Empty for a guest, a crew formed on scene or an unknown tag."""
    if name.startswith((_TAG, _GUEST, TEAM)):
        return ""
    return name.rpartition(_APART)[0] or home


def without_department(name: str) -> str:
    return name.rpartition(_APART)[2]


def titled(name: str) -> str:
    """A node's or a department's name, for a screen."""
    return name.replace("-", " ").replace("_", " ").title()
