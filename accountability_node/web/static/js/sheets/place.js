// One place: its roll call, its officer and everyone who is there. And adding another.

/** @import { Place } from "tagboard/board" */
/** @import { Party } from "../places/parties.js" */

import { namesOf } from "../by_crew.js";
import { h } from "../dom.js";
import { button, byName, choices, count, group, joined, note, rolesOf, twoLines } from "../parts.js";
import { canMove, pickUp } from "../places/moving.js";
import { partiesOf } from "../places/parties.js";
import { jobOf, rankOf, warningOf, wordOf } from "../places/tile.js";
import { nameOf, shown, words } from "../state.js";
import { personSheet } from "./person.js";
import { holderSheet } from "./roles.js";
import { startRollCall } from "./roll_call.js";
import { act, closeSheets, field, form, openSheet } from "./sheet.js";

const MOST_OFFERED = 6;

/**
 * @param {Party} party
 * @returns {Party[]}
 */
const singly = (party) => party.parts?.flatMap(singly) ?? [party];

/** @param {Place} place */
function officerChoices(place) {
  const title = `${words.division} Officer, ${place.name}`;
  const likely = (shown()?.people ?? [])
    .filter((person) => person.officer && person.on_scene && !person.missing && !rolesOf(person))
    .filter((person) => person.at === place.id || !person.crew)
    .slice(0, MOST_OFFERED);
  return group(
    `${words.division} Officer: ${place.officer ? nameOf(place.officer) : "vacant"}`,
    likely.map(({ id, name, rank, company }) =>
      button(twoLines(name, joined([rank, company])), () =>
        act(`${title}: ${name}`, { kind: "assign_role", role: "division", place: place.name, person: id }),
      ),
    ),
    button("Choose an officer", () => openSheet(holderSheet("division", title, place.name))),
  );
}

/**
 * @param {Party} party
 * @param {Place} place
 */
function partyButton(party, place) {
  const { crew, people, name } = party;
  const detail = joined([wordOf(party), warningOf(party), jobOf(party, place), crew && namesOf(people)]);
  const touch = () => {
    if (!crew) return openSheet(personSheet(people[0].id));
    closeSheets();
    pickUp(crew);
  };
  return button(twoLines(name, detail), touch, "", { key: party.id, disabled: !canMove() });
}

/**
 * It shows the place as it was when it opened, so that no name moves while it is being read.
 * @param {Place} place
 */
export function placeSheet(place) {
  const board = shown();
  const parties = ((board && partiesOf(board).get(place.id)) ?? [])
    .flatMap(singly)
    .sort((one, other) => rankOf(one) - rankOf(other) || byName(one, other));
  const call = twoLines(`${words.roll_call} for ${place.name}`, count(place.count, "person", "people"));
  const officer = place.assignable && officerChoices(place);
  return {
    title: place.name,
    body: () => [
      canMove() &&
        place.assignable && [
          choices(
            button(call, () => startRollCall({ place: place.name }), "primary large", {
              disabled: !place.count,
            }),
          ),
          officer,
        ],
      parties.length
        ? group(
            "Who is here",
            parties.map((party) => partyButton(party, place)),
          )
        : note("Nobody is here."),
    ],
  };
}

export function addPlaceSheet() {
  /** @param {{place: string}} named */
  const add = ({ place }) => act(`Place added: ${place}`, { kind: "add_place", place });
  return {
    title: "Add a place",
    sticky: true,
    body: () => [
      choices(shown()?.places_to_add?.map((place) => button(place, () => add({ place }), "primary large"))),
      form("Add it", add, field("Another place", "place", { required: true })),
      h("h3", "On the board"),
      note(namesOf(shown()?.places?.filter((place) => place.assignable) ?? [])),
    ],
  };
}
