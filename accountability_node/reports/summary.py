"""The top of the report's first page: what a chief reads before signing."""

from collections.abc import Iterator, Sequence

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules.in_force import profiles
from accountability_node.journal.verify import StreamCheck
from accountability_node.reports.alert_history import Raised
from accountability_node.reports.episodes import Call, Episode
from accountability_node.reports.failures import failures
from accountability_node.reports.lettering import BOLD
from accountability_node.reports.local_time import duration
from accountability_node.reports.pages import GREY, RED, Column, Pages
from accountability_node.reports.record import Record, department_title

_BASIS = "Made from tag taps and officers' entries. It supplements the physical tags, which are primary."


def draw_summary(
    pages: Pages,
    record: Record,
    calls: list[Call],
    emergencies: list[Episode],
    streams: Sequence[StreamCheck],
    alerts: Sequence[Raised] = (),
) -> None:
    kind = "Training" if record.scene.details.training else "Incident"
    pages.paragraph(
        f"{department_title(record.ledger.home)}  ·  {kind} accountability report", 10, BOLD, GREY
    )
    pages.paragraph(record.title, 18, BOLD)
    for warning in (
        *_unfinished(record),
        *failures(record, calls, emergencies, alerts),
        *_doubts(record, streams),
    ):
        pages.paragraph(warning, 9, BOLD, RED)
    if amendments := record.amendments:
        authors = ", ".join(dict.fromkeys(each.body.by for each in amendments))
        last = record.clock.full(record.ledger.time(amendments[-1]))
        pages.paragraph(f"Amended after closing by {authors}, last on {last}. See Amendments.", 9, BOLD)
    complete, late = sum(call.complete for call in calls), sum(call.ended == "late" for call in calls)
    held = h.listed(f"{len(calls)} started", f"{complete} complete", late and f"{late} more completed late")
    counts = (
        f"{label}: {sum(episode.kind == kind for episode in emergencies)}."
        for kind, label in (
            ("Mayday", "Maydays"),
            ("Missing", "Missing reports"),
            ("Evacuation", "Evacuations"),
        )
    )
    facts = [
        *_when(record),
        *_who(record),
        (f"{record.profile.words.roll_call}s", held),
        ("Emergencies", " ".join(counts)),
    ]
    pages.y -= 4
    pages.table([Column("", 110), Column("")], facts, 9)
    pages.need(70)
    pages.y -= 10
    pages.blocks([("Reviewed by (name and rank)", "", 0.4), ("Signature", "", 0.4), ("Date", "", 0.2)], 36)
    pages.y -= 3
    pages.paragraph(_BASIS, 7.5, colour=GREY)


def _unfinished(record: Record) -> Iterator[str]:
    scene, closed = record.scene, record.incident.closed
    if closed is None:
        yield "This incident is still open. Every time is counted up to its last entry."
        if hot := [person for person, standing in scene.people.items() if standing.zone == "hot"]:
            yield f"Still in the Hot Zone: {scene.names(hot)}."
        if scene.missing:
            yield f"Missing: {scene.names(scene.missing)}."
    elif closed.body.overridden:
        obstacles = " ".join(closed.body.overridden)
        yield f"Closed by override ({closed.body.by}: {closed.body.reason}). {obstacles}"
    for each in record.incident.ids:
        if ids.is_sequel(each):
            first = ids.before_sequels(each)
            yield f"This is news that came in after incident {first} was closed. Read both."
        if late := record.ledger.incident(ids.of_sequel(each)):
            yield f"More came in after the closing. It is in the report of incident {late.id}."


def _doubts(record: Record, streams: Sequence[StreamCheck]) -> Iterator[str]:
    if unknown := [each.name for each in record.people if ids.is_tag(each.person)]:
        yield f"Never identified: {', '.join(unknown)}."
    for stream in streams:
        if stream.problem:
            yield f"The journal is not whole. {stream.node}: {stream.problem}."
    if record.ledger.unreadable:
        yield f"{record.ledger.unreadable} events are kept but cannot be shown by this version of Tagboard."


def _when(record: Record) -> Iterator[tuple[str, str]]:
    scene, clock = record.scene, record.clock
    unsure = all(line.approximate for line in record.lines)
    dispatched = any(event.body.dispatched_ago is not None for event in scene.of(h.IncidentDescribed))
    yield "Dispatched", clock.full(scene.details.dispatched_at, unsure) if dispatched else "Not recorded"
    yield "Opened", clock.full(clock.start, unsure)
    ending = "Last entry" if record.incident.open else "Closed"
    yield ending, f"{clock.full(clock.end, unsure)}, after {duration(clock.end - clock.start)}"
    stored = profiles(record.ledger, record.incident)
    unstored = "No profile is stored with this incident, so its alerts are worked out from today's"
    titles = ", then ".join(dict.fromkeys(each.profile.title for each in stored))
    yield "Procedure", titles or f"{record.profile.title}. {unstored}"


def _who(record: Record) -> Iterator[tuple[str, str]]:
    roles: dict[h.Role, str] = {
        "commander": "Incident Commander",
        "safety": "Safety Officer",
        "accountability": "Accountability Officer",
    }
    for role, title in roles.items():
        holders = (f"{name} from {record.clock.brief(at)}" for at, name in record.holders(role))
        yield title, "; ".join(holders) or "Not recorded"
    yield "Units", ", ".join(resource.name for resource in record.resources) or "None"
    people = record.people
    went_hot = sum(any(stint.at.state in ("hot", "inside") for stint in each.stints) for each in people)
    went_in = sum(each.entries > 0 for each in people)
    presumed = sum(each.presumed_entries > 0 for each in people if not each.entries)
    counts = f"{len(people)} were on scene, {went_hot} in the Hot Zone"
    logged = f"{went_in} inside" if went_in else "entries not recorded" * bool(went_hot)
    yield (
        "People",
        h.listed(counts, logged, presumed and f"and {presumed}{' more' * bool(went_in)} presumed inside"),
    )
    on_scene, hot, inside = (duration(sum(each.totals[index] for each in people)) for index in range(3))
    presumed_s = sum(each.presumed_s for each in people)
    hours = f"{on_scene} on scene, {hot} Hot" + f", {inside} inside" * bool(went_in)
    yield (
        "Their hours, added up",
        h.listed(hours, presumed_s > 0 and f"{duration(presumed_s)} presumed inside"),
    )
    if unrested := [each.name for each in people if each.unrested_returns]:
        yield "Went back without rest", ", ".join(unrested)
