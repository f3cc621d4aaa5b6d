"""People whom a board must mention although they are not on its incident."""

from accountability_node.incident import events as h
from accountability_node.incident.rules.outlook import JUST_NOW_S, Outlook
from accountability_node.incident.rules.presence import LONGEST_LULL
from accountability_node.incident.rules.scene import Scene, unassigned
from accountability_node.incident.rules.turnouts import drove_on
from accountability_node.incident.state.standing import Standing


def rigs_in_question(outlook: Outlook, here: Scene) -> dict[str, Scene]:
    """Rigs heard here that are on another live one, with no officer's word that they are there."""
    if outlook.heard is None or len(outlook.live) < 2 or not here.presence.under_way:
        return {}
    own = outlook.heard.nodes.get(outlook.node)
    if own and own.role == "dispatch":
        return {}  # It hears a whole county, so hearing a rig says nothing of where it is.
    asked = {}
    for there in (scene for scene in outlook.live if scene.incident != here.incident):
        for unit in there.units:
            doubtful = _worked_since_parting(outlook, unit, here, there) or not _split_up(
                outlook, here, there
            )
            if turnout := outlook.ledger.turnout(unit):
                doubtful &= not (outlook.is_run(there) and drove_on(outlook.ledger, turnout, here))
            doubtful &= not _empty_and_gone(outlook, unit, here, there)
            if doubtful and _met(outlook, unit, here) and not outlook.known_elsewhere(unit, here):
                asked[unit] = there
    return asked


def _worked_since_parting(outlook: Outlook, unit: str, here: Scene, there: Scene) -> bool:
    word = there.presence.last_word_of(unit)
    return word is not None and outlook.ledger.time(word) > _parted_at(outlook, here, there)


def _split_up(outlook: Outlook, here: Scene, there: Scene) -> bool:
    """Whether their merge was undone, which is a word on each of their rigs."""
    pairs = ({merge.body.incident, merge.body.absorbed} for merge in outlook.ledger.undone_merges())
    return any(
        pair.intersection(here.incident.ids) and pair.intersection(there.incident.ids) for pair in pairs
    )


def _parted_at(outlook: Outlook, here: Scene, there: Scene) -> float:
    undone = {merge.id for merge in outlook.ledger.undone_merges()}
    undoings = (e for scene in (here, there) for e in scene.of(h.Undone) if e.body.corrects in undone)
    return max([here.opened_at, there.opened_at, *map(outlook.ledger.time, undoings)])


def _empty_and_gone(outlook: Outlook, unit: str, here: Scene, there: Scene) -> bool:
    """It was last heard before this call began, as in the station, and has nobody to lose."""
    status = outlook.heard.nodes.get(unit) if outlook.heard else None
    if status is None or status.up or (status.silent_since or 0) >= here.opened_at:
        return False
    return not any(unit in (each.unit, each.event.node) for each in there.people.values())


def _met(outlook: Outlook, unit: str, here: Scene) -> bool:
    """A rig that falls silent must not take its people off the board."""
    status = outlook.heard.nodes.get(unit) if outlook.heard else None
    turnout = outlook.ledger.turnout(unit)
    if status is None or turnout is None:
        return False
    since = max(outlook.ledger.time(turnout.began), here.opened_at - outlook.profile.quiet_s)
    return status.up or (status.silent_since or 0) >= since


def strays(outlook: Outlook, here: Scene) -> dict[str, Standing]:
    """People at work on a rig that may be at this incident."""
    people = unassigned(outlook.ledger)
    for unit, there in rigs_in_question(outlook, here).items():
        own = (each for each in there.people.values() if unit in (each.unit, each.event.node))
        # One opened beside another is a second call, unless that one could have been taken for an old one.
        turnout = outlook.ledger.turnout(unit)
        worked = turnout is not None and outlook.commanded_since(there, outlook.arrived_at(turnout))
        plainly_live = worked or here.opened_at - there.opened_at < JUST_NOW_S
        second = outlook.set_apart(here, there) and bool(plainly_live or here.units)
        seen = second and not _worked_since_parting(outlook, unit, here, there)
        listed = (each for each in own if each.zone == "hot" or not seen)
        people = _graver(people, {each.person: each for each in listed if each.person not in there.left_over})
    shown = {person: here.people[person].at.danger for person in people if person in here.people}
    return {person: each for person, each in people.items() if each.at.danger > shown.get(person, -1)}


def maybe_still_hot(outlook: Outlook, here: Scene) -> dict[str, Standing]:
    """Left Hot on a rig's last turnout, which may have been this same fire."""
    people: dict[str, Standing] = {}
    for there in (each for each in outlook.open if each.incident != here.incident):
        if there.presence.over and not _only_a_lull_between(there, here):
            continue
        for person in sorted(there.left_over - here.people.keys()):
            standing = there.people[person]
            if standing.zone == "hot" and _came_from(outlook, standing.unit or "", here, there):
                people = _graver(people, {person: standing})
    return people


def nearby(outlook: Outlook, here: Scene) -> dict[str, Standing]:
    return _graver(maybe_still_hot(outlook, here), strays(outlook, here))


def _graver(first: dict[str, Standing], second: dict[str, Standing]) -> dict[str, Standing]:
    """One row must do for someone whom several rigs have, so it is the one with the most danger."""
    kept = (each for each in first.values() if each.at.danger > second.get(each.person, each).at.danger)
    return first | second | {each.person: each for each in kept}


def _only_a_lull_between(there: Scene, here: Scene) -> bool:
    """An overhaul can pass an hour with no tap, and the next one then opens an incident of its own."""
    gap = here.opened_at - there.presence.active_at
    return here.presence.under_way and 0 < gap < LONGEST_LULL * here.profile.quiet_s


def _came_from(outlook: Outlook, unit: str, here: Scene, there: Scene) -> bool:
    word = there.presence.last_word_of(unit)
    if unit in there.units:
        status = outlook.heard.nodes.get(unit) if outlook.heard else None
        stayed_on = status is not None and word is not None and status.boot == word.boot
        return (there.presence.unsure or (there.presence.over and stayed_on)) and _met(outlook, unit, here)
    left = there.presence.moves_on.get(unit)
    ended = set(getattr(left.body, "ends", ())) if left else set()
    joins = [join for join in here.of(h.UnitJoined) if ended.intersection(join.body.ends)]
    if not (joins and there.presence.over):
        return bool(joins)
    stayed_on = word is not None and joins[0].boot == word.boot
    return stayed_on and not outlook.ledger.turnout_of(joins[0]).announced
