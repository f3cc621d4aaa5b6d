"""Commands for when things go wrong."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from accountability_node.incident import events as h
from accountability_node.incident.commands.base import Changed, Command, Desk, Needed, People, Refused, Words
from accountability_node.incident.commands.corrections import put_back
from accountability_node.incident.commands.roll_calls import report_missing, start_call
from accountability_node.incident.rules.emergencies import Mayday, first_word
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.overview import people_shown
from accountability_node.incident.rules.profile import first_found
from accountability_node.incident.rules.rescues import Rescue, rescues, steps_taken
from accountability_node.incident.state.standing import Standing


def _open_mayday(desk: Desk, mayday: str) -> Mayday:
    for each in desk.scene.maydays:
        if each.id == mayday:
            return each
    raise Refused(f"No mayday {mayday!r} is open.")


def _place_by_another_board(desk: Desk, people: tuple[str, ...]) -> str:
    """Where they were last known, if only another incident of the day has them. Its orders stay with it."""
    for there in desk.outlook.open if desk.scene.people.keys().isdisjoint(people) else ():
        hot = [person for person in people if person in there.people and there.people[person].zone == "hot"]
        if hot and not there.presence.long_over:
            return there.places_of(hot)[:120]
    return ""


class DeclareMayday(Command):
    """Declares a mayday and starts a roll call. It needs no details."""

    opens = True
    emergency = True
    kind: Literal["declare_mayday"]
    people: People = ()
    place: Words = ""

    def decide(self, desk: Desk) -> list[h.Happening]:
        mayday, people = desk.new_id(), desk.ids(self.people)
        place = self.place or _place_by_another_board(desk, people)
        declared = h.MaydayDeclared(incident=desk.incident, mayday=mayday, people=people, place=place)
        return [*desk.bring(people), declared, start_call(desk, "mayday", (mayday,))]


class DetailMayday(Command):
    """Adds who and where to an open mayday. Those named `wrongly` come off it, and it stays open."""

    kind: Literal["detail_mayday"]
    mayday: h.Id
    people: People = ()
    place: Words = ""
    wrongly: People = ()

    def decide(self, desk: Desk) -> list[h.Happening]:
        mayday, people = _open_mayday(desk, self.mayday), desk.ids(self.people)
        if again := set(people) & (set(mayday.people) - set(mayday.lost)):
            raise Refused(f"Already found in this mayday: {desk.scene.names(again)}. Declare a new one.")
        scene, wrongly = desk.scene, desk.ids(self.wrongly)
        if strangers := set(wrongly) - set(mayday.lost):
            raise Refused(f"Not named in this mayday: {scene.names(strangers)}.")
        said = [
            mayday.declared,
            *(each for each in scene.of(h.MaydayDetailed) if each.body.mayday == mayday.id),
        ]
        place = self.place or ("" if mayday.place else _place_by_another_board(desk, people))
        detailed = h.MaydayDetailed(
            incident=desk.incident, mayday=mayday.id, people=people, place=place, wrongly=wrongly,
            unsays=tuple(each.id for each in said) if wrongly else (),
        )  # fmt: skip
        sent = (crew.assignment for crew in scene.crews.values() if crew.assignment and self.place)
        redirected = [
            replace(each, incident=desk.incident, place=self.place)
            for each in sent
            if each.rescue == mayday.id
        ]
        return [*desk.bring(people), *_never_came_out(desk, mayday, people), detailed, *redirected]


def _never_came_out(desk: Desk, mayday: Mayday, people: tuple[str, ...]) -> list[h.Happening]:
    """A crew's OUT, given before the mayday had a name, did not speak for the one in trouble."""
    scene, happenings = desk.scene, list[h.Happening]()
    began = first_word(scene.ledger, mayday.declared)
    declared = scene.ledger.time(began)
    for standing in (scene.people[person] for person in people if person in scene.people):
        out = standing.event
        by_officer = bool(out.body.by) and len(standing.heads) == 1 and out.rank > began.rank
        if (
            by_officer
            and not scene.exposure(standing).inside
            and scene.exposures.of(standing, declared, declared).inside
        ):
            happenings += [put_back(desk, out), h.Undone(incident=desk.incident, corrects=out.id)]
    return happenings


class ReportMissing(Command):
    """Puts people on the missing list and starts a roll call. So does a tag left behind."""

    kind: Literal["report_missing"]
    people: Annotated[People, Field(min_length=1)]
    left_without_tag: bool = False

    def decide(self, desk: Desk) -> list[h.Happening]:
        return report_missing(
            desk, desk.ids(self.people), "left_without_tag" if self.left_without_tag else "reported"
        )


class MarkFound(Command):
    """Takes people off the missing list, by name. With `mayday`, they are also whom that mayday was for."""

    tidies = True
    kind: Literal["mark_found"]
    people: Annotated[People, Field(min_length=1)]
    mayday: h.Id | None = None

    def decide(self, desk: Desk) -> list[h.Happening]:
        scene, people = desk.scene, desk.ids(self.people)
        mayday = _open_mayday(desk, self.mayday) if self.mayday else None
        happenings = desk.bring(person for person in people if desk.standing(person) is None)
        if mayday and (unnamed := tuple(person for person in people if person not in mayday.people)):
            happenings.append(h.MaydayDetailed(incident=desk.incident, mayday=mayday.id, people=unnamed))
        for person in people:
            sources = {
                *(scene.missing[person].sources if person in scene.missing else ()),
                *([mayday.id] if mayday else ()),
            }
            if not sources:
                raise Refused(f"{scene.ledger.name(person)} is not on the missing list.")
            happenings.append(h.Found(incident=desk.incident, person=person, sources=tuple(sorted(sources))))
        if scene.calls:
            calls = tuple(call.id for call in scene.calls)
            happenings.append(h.RollCallAnswered(incident=desk.incident, calls=calls, people=people))
        return happenings


def _rescue(desk: Desk, panel: str) -> Rescue:
    for rescue in rescues(desk.scene):
        if rescue.id == panel:
            return rescue
    raise Refused(f"No mayday {panel!r} is open.")


class SendRit(Command):
    """Sends a crew in to the last known place of a `mayday`, which is the id of any red panel."""

    kind: Literal["send_rit"]
    mayday: Annotated[str, Field(max_length=200)]
    crew: h.Id

    def decide(self, desk: Desk) -> list[h.Happening]:
        scene, rescue, crew = desk.scene, _rescue(desk, self.mayday), desk.crew(self.crew)
        people = tuple(p for p in crew.members if p not in scene.missing and p not in scene.left_over)
        if not people:
            raise Refused(f"{crew.name} has nobody to send.")
        place = rescue.place(scene)[:120]
        sent = h.CrewAssigned(
            incident=desk.incident,
            crew=crew.id,
            task="RIT rescue",
            place=place,
            people=people,
            rescue=rescue.id[:160],
        )
        step = next((each for each in scene.profile.mayday_steps if first_found(each, ("RIT",))), None)
        ticked = [] if step is None or step in steps_taken(scene, rescue) else [step]
        return [
            sent,
            # They are presumed inside, so that their own Cold tap brings them out.
            *(desk.place(person, "hot") for person in people if scene.people[person].zone != "hot"),
            *(h.StepTaken(incident=desk.incident, rescue=rescue.id, step=each) for each in ticked),
        ]


class TakeStep(Command):
    """Logs a `step` of the profile's checklist for a `mayday`, which is the id of any red panel."""

    kind: Literal["take_step"]
    mayday: Annotated[str, Field(max_length=200)]
    step: Needed

    def decide(self, desk: Desk) -> list[h.Happening]:
        rescue, steps = _rescue(desk, self.mayday), desk.scene.profile.mayday_steps
        if self.step not in steps:
            raise Refused(f"The checklist has no such step. Its steps: {'; '.join(steps) or 'none'}.")
        done = self.step in steps_taken(desk.scene, rescue)
        return [] if done else [h.StepTaken(incident=desk.incident, rescue=rescue.id, step=self.step)]


class ReportHazard(Command):
    """Logs a sudden hazard, for which the profile may demand a roll call."""

    kind: Literal["report_hazard"]
    hazard: h.Hazard

    def decide(self, desk: Desk) -> list[h.Happening]:
        return [h.HazardReported(incident=desk.incident, hazard=self.hazard)]


class LogRescueException(Command):
    """Logs that a crew goes in for a known rescue before two stand by outside."""

    needs_reason = True
    kind: Literal["log_rescue_exception"]

    def decide(self, desk: Desk) -> list[h.Happening]:
        return [h.RescueExceptionLogged(incident=desk.incident)]


class OrderEvacuation(Command):
    """Sounds a new evacuation on every rig that is not known to be elsewhere, and starts a roll call."""

    opens = True
    emergency = True
    kind: Literal["order_evacuation"]

    def decide(self, desk: Desk) -> list[h.Happening]:
        scene, outlook, evacuation = desk.scene, desk.outlook, desk.new_id()
        # An order on a quiet incident could be for another, and so could one that names neither of two.
        run_here = sum(bool(outlook.last_command(each, outlook.node)) for each in outlook.live)
        either = (self.incident is None and run_here > 1) or (bool(scene.missing) and scene.presence.over)
        spares = tuple(
            unit
            for unit in sorted(scene.ledger.joins())
            if not either and outlook.known_elsewhere(unit, scene)
        )
        call = start_call(desk, "evacuation", (evacuation,))
        nearby = (each for each in people_shown(outlook, scene).values() if each.zone == "hot")
        named = scene.ledger.incident(self.incident)
        seen = outlook.scene(named) if named and not outlook.scene(named).presence.long_over else scene
        on_screen = (each for each in seen.people.values() if each.zone == "hot")
        others = (*nearby, *on_screen, *_hot_where_it_sounds(outlook, spares))
        people = tuple(sorted({*call.people, *(each.person for each in others)}))
        # With the last order ended, a rig of release 1.0 that had acknowledged it sounds again too.
        earlier = tuple(order.body.evacuation for order in scene.evacuations)
        return [
            *(
                [h.EvacuationEnded(incident=desk.incident, evacuations=earlier, renewed=True)]
                if earlier
                else ()
            ),
            h.EvacuationOrdered(incident=desk.incident, evacuation=evacuation, spares=spares),
            replace(call, people=people, limit_s=scene.profile.roll_calls.evacuation_answer_s),
        ]


def _hot_where_it_sounds(outlook: Outlook, spares: tuple[str, ...]) -> Iterator[Standing]:
    """A rig that is told to sound owes an answer for its crew, whichever incident it is on."""
    for scene in outlook.live:
        rigs = set(outlook.rigs_heard(scene)).difference(spares)
        hot = (each for each in scene.people.values() if each.zone == "hot" and each.unit in rigs)
        yield from (each for each in hot if each.person not in scene.left_over)


class EndEvacuation(Command):
    """Stops the evacuation signal. An open roll call goes on."""

    tidies = True
    kind: Literal["end_evacuation"]
    order: h.Id | None = Field(None, description="The order that the officer saw. It ends no later one.")

    def decide(self, desk: Desk) -> list[h.Happening]:
        orders = tuple(order.body.evacuation for order in desk.scene.evacuations)
        if not orders:
            raise Refused("No evacuation is under way.")
        if self.order not in (None, orders[-1]):
            raise Changed("The evacuation has been ordered again.")
        return [h.EvacuationEnded(incident=desk.incident, evacuations=orders)]


class OrderWithdrawal(Command):
    """Orders an orderly withdrawal from one place, or from all."""

    kind: Literal["order_withdrawal"]
    place: Words = ""

    def decide(self, desk: Desk) -> list[h.Happening]:
        return [h.WithdrawalOrdered(incident=desk.incident, withdrawal=desk.new_id(), place=self.place)]


class AcknowledgeWithdrawal(Command):
    """Logs that a crew's officer has acknowledged the order to withdraw (Essex 602)."""

    kind: Literal["acknowledge_withdrawal"]
    crew: h.Id
    withdrawal: h.Id | None = Field(None, description="The latest that was seen. It speaks to no later one.")

    def decide(self, desk: Desk) -> list[h.Happening]:
        orders = tuple(order.body.withdrawal for order in desk.scene.withdrawals)
        if self.withdrawal:
            orders = orders[: orders.index(self.withdrawal) + 1] if self.withdrawal in orders else ()
        if not orders:
            raise Refused("That withdrawal is over." if self.withdrawal else "No withdrawal is under way.")
        return [
            h.WithdrawalAcknowledged(incident=desk.incident, withdrawals=orders, crew=desk.crew(self.crew).id)
        ]


class EndWithdrawal(Command):
    """Says that the withdrawal is complete."""

    tidies = True
    kind: Literal["end_withdrawal"]

    def decide(self, desk: Desk) -> list[h.Happening]:
        orders = tuple(order.body.withdrawal for order in desk.scene.withdrawals)
        if not orders:
            raise Refused("No withdrawal is under way.")
        return [h.WithdrawalEnded(incident=desk.incident, withdrawals=orders)]
