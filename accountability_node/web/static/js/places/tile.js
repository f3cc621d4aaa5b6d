// What a tile says of the people on it.

/** @import { Crew, Person, Place } from "tagboard/board" */
/** @import { Party } from "./parties.js" */

import { namesOf } from "../by_crew.js";
import { h } from "../dom.js";
import { assignmentOf, danger, earliest, joined, rolesOf, STATES, stateOf, worstOf } from "../parts.js";
import { onlyPresumed } from "../presumed.js";
import { crewOf, shown, unitOf } from "../state.js";
import { now, timer } from "../time.js";
import { assignedTo } from "./names.js";

const [LONGEST_NAME, SOME_TASK, PADDING] = [13, 6, 0.9];
/** @type {Partial<Record<NonNullable<Crew["readiness"]>, string>>} */
const READINESS = { ready: "Rested", resting: "Resting", due: "Rest due" };

/**
 * @param {Person[]} people
 * @param {"air_warning_at" | "air_overdue_at"} mark
 */
const past = (people, mark) => now() >= (earliest(people, mark) ?? Infinity);

/**
 * The name of its colour.
 * @param {Party} party
 * @returns {string}
 */
export const lookOf = ({ people }) => (past(people, "air_overdue_at") ? "missing" : worstOf(people));

/** @param {Party} party */
export function warningOf({ people }) {
  const call = shown()?.roll_call;
  if (past(people, "air_overdue_at")) return "OVERDUE";
  if (past(people, "air_warning_at")) return "Air low";
  if (call?.open && people.some((person) => call.overdue?.includes(person.id))) return "No answer";
  if (people.some((person) => person.left_over)) return "Left over";
  return people.some((person) => unitOf(person.unit)?.link === "down") ? "Rig silent" : "";
}

/**
 * @param {Party} party
 * @returns {number | null}
 */
export const whistleOf = ({ people }) => earliest(people, "whistle_at");

/**
 * The lowest is the worst.
 * @param {Party} party
 * @returns {number}
 */
export const rankOf = (party) => 2 * danger(lookOf(party)) + (warningOf(party) ? 0 : 1);

/** @param {Party} party */
export const isCalm = (party) => lookOf(party) === "cold" && !warningOf(party);

/** @param {Party} party */
export function wordOf({ people }) {
  const worst = worstOf(people);
  const those = people.filter((person) => stateOf(person) === worst);
  const word = worst === "missing" ? "MISSING" : onlyPresumed(those) ? "Presumed in" : STATES[worst];
  return those.length < people.length ? `${those.length} ${word}` : word;
}

/**
 * @param {Party} party
 * @param {Place} place
 * @returns {string}
 */
export function jobOf({ crew, people: [first], parts }, place) {
  if (parts) return first.crew && crewOf(first.crew)?.at_pump ? "" : namesOf(parts);
  if (!crew) return crewOf(first.crew)?.name ?? rolesOf(first);
  const rest = crew.next_up === 1 ? "Next up" : READINESS[crew.readiness ?? "working"];
  if (assignedTo(crew, place)) return crew.duty === "work" ? crew.task : joined([crew.place, rest]);
  if (place.kind === "unassigned") return rest ?? (crew.task && `Was: ${crew.task}`);
  // An order to be somewhere else is no sign that they have come out, so they are shown where they were.
  const order = assignmentOf({ ...crew, task: "" });
  return order ? `→ ${order}` : crew.task;
}

/** @param {Party} party */
function sizeOf({ crew, people, parts }) {
  if (crew && people.length < crew.members.length) return `${people.length}/${crew.members.length}`;
  return (crew || parts) && String(people.length);
}

const ruler = document.createElement("canvas").getContext("2d");
/** @type {Map<string, number>} */
const measured = new Map();

/** @param {string} text */
function ems(text) {
  if (ruler && !measured.has(text)) {
    ruler.font = `700 100px ${getComputedStyle(document.body).fontFamily}`;
    measured.set(text, ruler.measureText(text).width / 100);
  }
  return measured.get(text) ?? text.length;
}

/**
 * In its own type size, so that only the task is ever cut short, or a name that was typed at length.
 * @param {Party} party
 * @param {boolean} airBesideTask
 */
export function widthOf(party, airBesideTask) {
  const [size, warning] = [sizeOf(party), warningOf(party)];
  const name = Math.min(LONGEST_NAME, ems(party.name)) * (size ? 1.2 : 1) + (size ? ems(size) + 0.9 : 0);
  const state = ems(wordOf(party) + (earliest(party.people, "inside_since") == null ? "" : " 00:00"));
  const air = whistleOf(party) == null ? ems(warning) : ems(`${warning || "Air"} est. 00:00`);
  return PADDING + Math.max(name, state, air && air + (airBesideTask ? SOME_TASK : 0.4));
}

/**
 * @param {Party} party
 * @param {Place} place
 */
export function tileFace(party, place) {
  const { people } = party;
  const size = sizeOf(party);
  const [since, whistle, warning] = [earliest(people, "inside_since"), whistleOf(party), warningOf(party)];
  const approximate = people.some((person) => person.approximate);
  const estimate = whistle != null && warning !== "OVERDUE" && ["est. ", timer(whistle, "down")];
  return [
    h("span.seat-name", h("b", party.name), " ", size && h("span.many", size)),
    h("span.seat-state", h("span", wordOf(party)), " ", since != null && timer(since, "up", approximate)),
    h("span.seat-job", jobOf(party, place)),
    (warning || estimate) &&
      h("span.seat-air", { class: warning && "warned" }, warning || "Air", " ", estimate),
  ];
}
