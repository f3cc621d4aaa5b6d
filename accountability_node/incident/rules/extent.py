"""When an incident began and ended, for its record."""

from accountability_node.incident import events as h
from accountability_node.incident.state.ledger import Ledger
from accountability_node.incident.state.lifecycle import Incident

WILD_S = 86400


def has_turnouts(ledger: Ledger, incident: Incident) -> bool:
    """Release 1.0 knew of none, and its incidents keep the hours that it gave them."""
    return any(join.body.turnout for join in ledger.of(incident, h.UnitJoined))


def extent(ledger: Ledger, incident: Incident) -> tuple[float, float]:
    """From the first entry to the closing, or to the last entry: a forgotten incident earns no hours."""
    whole, closed = ledger.log(incident), incident.closed
    log = [event for event in whole if not event.body.tidying] or whole
    times = [ledger.time(event) for event in log]
    # What a post noted by itself, perhaps days later, does not date the call.
    work = [e for e in log if e.body.stirs or e is closed] if has_turnouts(ledger, incident) else log
    if sure := [ledger.time(event) for event in work if not ledger.approximate(event)]:
        # One rig that woke in 1970 and never met a clock must not stretch the incident over decades.
        times = [at for at in times if sure[0] - WILD_S <= at <= sure[-1] + WILD_S]
    end = max(times, default=0)
    if closed and not closed.body.tidying:
        end = ledger.time(closed)
    elif closed or has_turnouts(ledger, incident):
        # What nodes noted by themselves afterwards, such as a rig's silence, is no time on scene.
        holds = (each for each in ledger.of(incident, h.UnitReleased) if not each.body.tidying)
        end = min(end, max(map(ledger.time, (*ledger.activity(incident).latest, *holds)), default=end))
    return min([*times, end]), end
