// The incidents that nobody closed, and who is left on each.

/** @import { LeftOver, OpenIncident } from "tagboard/board" */

import { send } from "../commands.js";
import { h } from "../dom.js";
import { showIncident } from "../following.js";
import { button, choices, group, note, STATES, stateOf, twoLines } from "../parts.js";
import { quietFor } from "../quiet_for.js";
import { canAct, state } from "../state.js";
import { worstFirst, worstFirstByName } from "./left_over.js";
import { merge } from "./merges.js";
import { personSheet } from "./person.js";
import { closeSheets, openSheet } from "./sheet.js";

const REASON = "Left over from an earlier call: nobody is still there";

/** @param {OpenIncident} incident */
const isOld = (incident) => !incident.under_way || incident.deserted;

/**
 * @param {OpenIncident} old
 * @param {() => void} closed
 */
function answers(old, closed) {
  const here = state.live?.incident;
  const another = old.id !== here?.id;
  const close = () =>
    send(
      `${old.name} closed`,
      { kind: "close_incident", incident: old.id, override: true, reason: REASON },
      { done: closed },
    );
  const mergeable = canAct() && another && here?.under_way;
  // Closing an emergency that may be this fire's must not be the likeliest touch.
  const doubt = mergeable && old.emergency;
  const same = () => {
    // The sheet would cover the emergency that the merge brings back.
    if (old.emergency) closeSheets();
    merge(old);
  };
  const ways = [
    canAct() && button(twoLines(`Close ${old.name}`, "Nobody is still there"), close, doubt ? "" : "primary"),
    mergeable && button(twoLines("Same fire", "Merge it into this one"), same, doubt ? "primary" : ""),
  ];
  return [...(doubt ? ways.reverse() : ways), another && button("Look at it", () => showIncident(old.id))];
}

function leftOverHere() {
  const people = state.live?.incident?.under_way ? state.live.people.filter((each) => each.left_over) : [];
  /** @param {LeftOver} person */
  const choice = (person) =>
    button(
      twoLines(person.name, STATES[stateOf(person)]),
      () => openSheet(personSheet(person.id)),
      `edge ${stateOf(person)}`,
      { key: person.id, disabled: !canAct() },
    );
  return (
    people.length > 0 &&
    group("On this board: touch a name to confirm or clear them", worstFirst(people).map(choice))
  );
}

/** @param {string} [only] One incident's id, in place of all. */
export function oldIncidentsSheet(only) {
  const stillOld = () =>
    (state.live?.incidents ?? [])
      .filter((each) => isOld(each) && (!only || each.id === only))
      .sort((one, other) => (other.active_at ?? 0) - (one.active_at ?? 0));
  // One that has been dealt with keeps its place, so that no other's Close slides under the finger.
  /** @type {Map<string, OpenIncident>} */
  const listed = new Map();
  /** @param {OpenIncident} old */
  const entry = (old) => {
    const now = state.live?.incidents.find((each) => each.id === old.id);
    const closed = () => stillOld().every((each) => each.id === old.id) && closeSheets();
    const outcome = now ? "Under way again" : "✓ Closed or merged";
    return h(
      "section.old",
      { key: old.id, "aria-label": old.name },
      h("h3", old.name, h("small", ` quiet for ${quietFor(old)}`)),
      old.left_over?.length ? worstFirstByName(old.left_over) : note("Nobody is left on it."),
      choices(now && isOld(now) ? answers(old, closed) : h("p.outcome", outcome)),
    );
  };
  const body = () => {
    for (const old of stillOld()) listed.set(old.id, old);
    return [
      note(
        listed.size
          ? "Closing an incident clears its people, and cannot be undone."
          : "No old incident is open.",
      ),
      [...listed.values()].map(entry),
      !only && leftOverHere(),
    ];
  };
  return { title: only ? "Close an old incident" : "Left over from earlier calls", sticky: true, body };
}
