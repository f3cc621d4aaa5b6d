"""Officers' commands. Each is checked against the board as it stands, and becomes events."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, get_args

from pydantic import ValidationError

from accountability_node.incident import events as h
from accountability_node.incident.commands import (
    air,
    corrections,
    crews,
    emergencies,
    roll_calls,
    tags,
    units,
    whole_incident,
)
from accountability_node.incident.commands.base import Changed, Command, Desk, Malformed, Refused
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.overview import people_shown
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.ledger import Ledger
from accountability_node.incident.state.lifecycle import NO_INCIDENT, Incident

__all__ = ["COMMANDS", "Changed", "Command", "Desk", "Malformed", "Refused", "decide", "parse_command"]

COMMANDS: dict[str, type[Command]] = {
    get_args(model.model_fields["kind"].annotation)[0]: model
    for module in (whole_incident, units, crews, air, tags, roll_calls, emergencies, corrections)
    for model in vars(module).values()
    if isinstance(model, type) and issubclass(model, Command) and "kind" in model.model_fields
}


def parse_command(data: Any) -> Command:
    kind = data.get("kind") if isinstance(data, dict) else None
    if not isinstance(kind, str) or kind not in COMMANDS:
        raise Malformed(f"A command is a JSON object whose `kind` is one of: {', '.join(sorted(COMMANDS))}.")
    try:
        command = COMMANDS[kind].model_validate(data)
    except ValidationError as error:
        problems = (f"{'.'.join(map(str, each['loc']))[:80]}: {each['msg']}" for each in error.errors()[:5])
        raise Malformed(f"{kind}: {'; '.join(problems)}.") from None
    if command.needs_reason and not command.reason:
        raise Malformed(f"{kind}: give a `reason`; the log keeps it beside the entry.")
    return command


def decide(command: Command, ledger: Ledger, desk_at: Callable[[Incident], Desk]) -> list[h.Happening]:
    outlook = desk_at(NO_INCIDENT).outlook
    chosen = _choose_incident(command, outlook)
    desk = desk_at(chosen)
    opening: list[h.Happening] = []
    if chosen is NO_INCIDENT and command.opens:
        opened = desk.new_id()
        desk, opening = desk_at(Incident(opened, (opened,))), [h.IncidentOpened(incident=opened)]
    if command.saw is not None and not command.emergency:
        _refuse_if_changed(command, command.saw, desk)
    # Beside a live incident, whatever is done to an old one is tidying up, short of an emergency there.
    quiet = bool(desk.incident) and not desk.scene.presence.under_way
    rival = outlook.own and (outlook.hears_a_rig(outlook.own) or outlook.last_command(outlook.own))
    tidying = quiet and (command.only_tidies() or bool(rival and not command.emergency))
    return [
        replace(
            each,
            by=command.by,
            reason=_reason(each, command),
            command=command.command_id or "",
            tidying=tidying or each.tidying,
        )
        for each in (*opening, *command.decide(desk))
    ]


def _reason(happening: h.Happening, command: Command) -> str:
    return happening.reason if isinstance(happening, h.RollCallStarted) else command.reason


def _refuse_if_changed(command: Command, saw: Mapping[str, str | None], desk: Desk) -> None:
    scene, name = desk.scene, desk.scene.ledger.name
    shown, concerned = people_shown(desk.outlook, scene), list(command.concerns(desk))
    seen = {scene.ledger.resolve(person): stay for person, stay in saw.items()}
    changes = [f"{name(person)} was not listed" for person in concerned if person not in seen]
    for person, stay in seen.items():
        if person not in shown:
            changes.append(f"{name(person)} is no longer on this board")
        elif stay is not None and stay != scene.stay(shown[person]):
            now = "missing" if person in scene.missing else shown[person].at.danger.spoken
            again = stay.startswith(shown[person].at.danger.name) and person not in scene.missing
            changes.append(f"{name(person)} is {now} {'again' if again else 'now'}")
        elif concerned and getattr(command, "crew", None) and person not in concerned:
            changes.append(f"{name(person)} is in another crew now")
    if changes:
        more = f"; and {len(changes) - 5} more" if len(changes) > 5 else ""
        raise Changed(f"The board has changed: {'; '.join(changes[:5])}{more}.")


def _choose_incident(command: Command, outlook: Outlook) -> Incident:
    ledger, own = outlook.ledger, outlook.own
    named = ledger.incident(command.incident)
    if named and named.open:
        # A tablet that still shows the last call is standing at today's.
        astray = command.emergency and _is_forgotten(outlook.scene(named), getattr(command, "people", ()))
        return own.incident if own and astray else named
    if isinstance(command, whole_incident.OpenIncident):
        return NO_INCIDENT
    is_mayday = isinstance(command, emergencies.DeclareMayday)
    if named and is_mayday:
        # A mayday is never turned away, even from a screen that is a moment behind.
        sequel = ledger.open_sequel(named.id)
        return ledger.incident(sequel) or Incident(sequel, (sequel,))
    if command.incident and not is_mayday and (own or not command.emergency):
        raise Refused(f"Incident {command.incident!r} is not open.")
    candidates = _candidates(command, outlook)
    if len(candidates) == 1 or (candidates and command.emergency):
        return candidates[0].incident
    if candidates and not isinstance(command, whole_incident.SetClock | tags.EnrolTag):
        ids = ", ".join(sorted(each.incident.id for each in candidates))
        raise Refused(f"Several incidents are open. Set `incident` to one of: {ids}.")
    if command.needs_incident and not command.opens:
        raise Refused("No incident is open.")
    return NO_INCIDENT


def _is_forgotten(scene: Scene, in_trouble: Iterable[str]) -> bool:
    """An officer who has just lost someone at a quiet fire of the same day knows which board this is."""
    # A post that was off notes an unanswered roll call when it wakes, hours after the time ran out.
    deadlines = {person: at for call in scene.calls for person, at in call.deadlines.items()}
    lost = (
        deadlines.get(person, each.since) if each.cause == "no_answer" else each.since
        for person, each in scene.missing.items()
    )
    searching = any(scene.now - at < scene.profile.quiet_s for at in lost)
    named = (scene.people.get(scene.ledger.resolve(person)) for person in in_trouble)
    left_hot = any(each and each.zone == "hot" and not scene.elsewhere(each) for each in named)
    return scene.presence.long_over or (scene.presence.over and not (searching or left_hot))


def _candidates(command: Command, outlook: Outlook) -> list[Scene]:
    """What a command that names no incident could mean, the likeliest first."""
    if own := outlook.own:
        here = (each for each in outlook.live if each is not own and not outlook.superseded(each))
        rivals = (e for e in here if outlook.set_apart(own, e) or outlook.last_command(e, outlook.node))
        return sorted((own, *rivals), key=lambda each: each is not outlook.shown)
    quiet = sorted(
        (each for each in outlook.open if each not in outlook.live), key=lambda each: -each.presence.active_at
    )
    recent = [each for each in quiet if not each.presence.long_over][:1]
    return recent if recent or command.opens else quiet or outlook.live
