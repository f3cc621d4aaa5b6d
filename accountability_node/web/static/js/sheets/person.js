// One person: where they are, and how to correct it.

import { h } from "../dom.js";
import {
  STATES,
  badge,
  button,
  byName,
  choices,
  describe,
  group,
  joined,
  rolesOf,
  stateOf,
  whereIs,
} from "../parts.js";
import { isInside, restartOffer, stateWord } from "../presumed.js";
import { crewOf, personOf, shown, unitOf, words } from "../state.js";
import { clock } from "../time.js";
import { airStrip } from "../views/air.js";
import { workDone } from "../views/rest.js";
import { crewPicker } from "./assign.js";
import { comeOut, goIn } from "./entry.js";
import { leftOverChoices } from "./left_over.js";
import { fixTimeSheet } from "./log.js";
import { foundSheet } from "./mayday.js";
import { act, confirmSheet, openSheet, reasonSheet } from "./sheet.js";
import { lendTagSheet, nameTagSheet } from "./tags.js";

const placement = (where) => (where === "inside" ? { zone: "hot", inside: true } : { zone: where });
const logged = (person) => (person.inside ? "inside" : person.zone);

export function moveChoices(name, people, unit) {
  const move = (where) =>
    reasonSheet(`${name}: ${STATES[where]}`, (reason) =>
      act(`${name}: ${STATES[where]}`, { kind: "move_people", people, ...placement(where), unit, reason }),
    );
  return group(
    "Correct the board: put in",
    ["inside", "hot", "cold", "off"].map((where) =>
      button(STATES[where], () => openSheet(move(where)), `edge ${where}`),
    ),
  );
}

function rigButtons(person, rigs) {
  const move = (unit) =>
    reasonSheet(`${person.name}: onto ${unit.name}`, (reason) =>
      act(`${person.name} is on ${unit.name}`, {
        kind: "move_people",
        people: [person.id],
        ...placement(logged(personOf(person.id) ?? person)),
        unit: unit.id,
        reason,
      }),
    );
  return rigs.map((unit) => button(unit.name, () => openSheet(move(unit)), "", { key: unit.id }));
}

function rigSheet(person) {
  const rigs = [...shown().units].sort(byName);
  return { title: `${person.name}: which rig?`, body: () => choices(rigButtons(person, rigs)) };
}

// Settling only the zone would keep one of the rigs by chance, and take the person off the other's list.
function claims(person) {
  const rigs = (person.claimed_by ?? []).map(unitOf).filter(Boolean);
  return rigs.length > 0 && group("Which rig has their tag?", rigButtons(person, rigs));
}

function trouble(person) {
  const people = [person.id];
  const missing = (label, text, left_without_tag) =>
    button(label, () =>
      openSheet(
        confirmSheet(
          `${person.name}: ${label}`,
          `${text} This starts a ${words.roll_call} of everyone.`,
          "Report missing",
          () => act(`${person.name} is missing`, { kind: "report_missing", people, left_without_tag }),
        ),
      ),
    );
  return group(
    "Trouble",
    person.missing && button("Found", () => openSheet(foundSheet(person.id)), "primary"),
    button(
      "MAYDAY for this person",
      () => act(`MAYDAY: ${person.name}`, { kind: "declare_mayday", people }),
      "emergency",
    ),
    !person.missing && missing("Missing", "Nobody can account for them.", false),
    !person.missing &&
      missing("Left without their tag", "Someone who leaves their tag behind counts as missing.", true),
  );
}

function crewChoices(person, crew) {
  const people = [person.id];
  const change = (label, fields, to = crew) =>
    act(`${person.name} ${label}`, { kind: "change_crew", crew: to.id, ...fields });
  const elsewhere = () =>
    crewPicker(
      `${person.name}: which crew?`,
      shown().crews.filter((each) => each !== crew && !each.at_pump),
      (to) => change(`joined ${to.name}`, { people }, to),
    );
  const rig = crewOf(person.unit);
  return group(
    "Crew",
    button("Move to another crew", () => openSheet(elsewhere())),
    crew &&
      !crew.at_pump &&
      crew.leader !== person.id &&
      button("Make leader", () => change(`leads ${crew.name}`, { leader: person.id })),
    rig &&
      !crew?.at_pump &&
      button(`Make ${words.operator}`, () => change("is at the pump", { operator: person.id }, rig)),
  );
}

function body(person) {
  const since = person.inside_since ?? person.hot_since;
  const { incident, roll_call: call } = shown();
  const open = (label, sheet, look) => button(label, () => openSheet(sheet(person)), look);
  return [
    h(
      "p.ask",
      badge(stateOf(person), stateWord([person])),
      " ",
      joined([
        person.missing && `last known ${stateWord([person], whereIs(person))}`,
        since != null && `since ${clock(since, person.approximate)}`,
        describe(person),
        unitOf(person.unit) && `tag at ${unitOf(person.unit).name}`,
        rolesOf(person),
        person.rank,
        person.company,
      ]),
    ),
    airStrip(person.name, [person]),
    workDone([person]) && h("p.ask", workDone([person]), " since their last full rest"),
    restartOffer(person.name, [person]),
    leftOverChoices([person]),
    incident &&
      choices(
        !person.identified && open("Name this tag", nameTagSheet, "primary"),
        call?.open &&
          !person.missing &&
          call.unaccounted.includes(person.id) &&
          button(
            "Accounted for",
            () => act(`${person.name} is here`, { kind: "answer_roll_call", people: [person.id] }),
            "answer",
          ),
        button("IN", () => goIn(person), "in", { disabled: person.inside }),
        button("OUT", () => comeOut(person), "out", { disabled: !isInside(person) && !person.aloft }),
        button("Out to Cold", () => comeOut(person, { zone: "cold" }), "out", {
          disabled: person.zone !== "hot",
        }),
      ),
    claims(person),
    moveChoices(person.name, [person.id]),
    group(
      "Other corrections",
      open("Move to another rig", rigSheet),
      incident &&
        since != null &&
        open("Fix the time in", () =>
          fixTimeSheet({
            id: person.stay_event,
            at: since,
            text: `${person.name}: ${STATES[whereIs(person)]}`,
          }),
        ),
      person.identified ? open("Lend a tag", lendTagSheet) : !incident && open("Name this tag", nameTagSheet),
    ),
    incident && [crewChoices(person, crewOf(person.crew)), trouble(person)],
  ];
}

export const personSheet = (id) => ({
  title: personOf(id).name,
  live: true,
  body: () => personOf(id) && body(personOf(id)),
});
