// Which incident this tablet shows. Its address and its history entry hold that, so a reload keeps it.

/** @import { Board } from "tagboard/board" */

import { follow } from "./link.js";
import { closeSheets } from "./sheets/sheet.js";
import { redraw, state } from "./state.js";

/**
 * `chosen` is an old incident that somebody asked for. `before` are those that were shown here until they were
 * merged or closed.
 * @returns {{chosen?: string, before?: string[]}}
 */
const kept = () => history.state ?? {};
/** @param {ReturnType<typeof kept>} notes */
const keep = (notes) => history.replaceState(notes, "");

/** @param {string} id The incident that somebody asked for. */
function choose(id) {
  const old = state.live?.incidents.some((each) => each.id === id && !each.under_way);
  keep(old ? { chosen: id } : {});
  follow(id);
}

/**
 * The incident to follow from now on, if it is not the one that is `followed`.
 * @param {Board} board
 * @param {string | null} followed
 * @param {Board | null} last The board before this one.
 */
export function steer({ incident, incidents, own_incident }, followed, last) {
  const isOpen = (/** @type {string | undefined} */ id) => incidents.some((each) => each.id === id);
  const left = last?.incident;
  // What a sheet was asking about the old incident must not pass for a question about the live one.
  if (left && !left.under_way && left.id !== incident?.id && isOpen(left.id)) closeSheets();
  if (!incident) return null;

  const { chosen, before = [] } = kept();
  const unmerged = before.find(isOpen);
  if (unmerged) {
    keep({ before: before.slice(0, before.indexOf(unmerged)) });
    return unmerged;
  }
  if (!incident.under_way) {
    const stays = chosen === incident.id || own_incident === followed;
    return stays ? null : own_incident;
  }
  if (incident.id === followed) {
    if (chosen) keep({ before });
    return null;
  }
  keep({ before: followed ? [...before, followed].slice(-10) : before });
  return incident.id;
}

/**
 * A mayday or an evacuation that is given on an old incident may be sent on to the live one.
 * @param {{incident: string}} answer
 */
export function goWithIt({ incident }) {
  if (!state.live?.incident?.under_way) choose(incident);
}

/** @param {string} id */
export function showIncident(id) {
  state.replay = null;
  choose(id);
  closeSheets();
}

export function backToLive() {
  state.replay = null;
  redraw();
}
