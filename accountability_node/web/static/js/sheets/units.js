// The rigs: their link and readers, taking one onto the incident, and releasing one.

import { h } from "../dom.js";
import { badge, button, byName, count, joined, note, row } from "../parts.js";
import { canAct, shown, unitOf } from "../state.js";
import { shortClock } from "../time.js";
import { act, confirmSheet, openSheet } from "./sheet.js";
import { detachButton, takeUnit } from "./which_call.js";

export function troubleOf(unit) {
  if (unit.link === "down")
    return [unit.silent_since ? `Silent since ${shortClock(unit.silent_since)}` : "Silent"];
  return [
    unit.storage === "down" && "Cannot store",
    unit.readers.cold === "down" && "Cold reader down",
    unit.readers.hot === "down" && "Hot reader down",
    unit.buzzer_down && "Cannot sound",
    unit.display === "down" && "Screen down",
    unit.unassigned && "Which incident?",
  ].filter(Boolean);
}

export function unitLine(unit) {
  const trouble = troubleOf(unit);
  const remark = joined([
    unit.role === "entry" && "entry board",
    !unit.on_scene && !unit.unassigned && "not on scene",
  ]);
  return [
    h("b", unit.name, remark && h("small", " ", remark)),
    h(
      "span",
      trouble.length ? trouble.map((text) => badge("warning", text)) : h("span.fine", unit.readers.cold === "unknown" ? "Readers unknown" : "Link, readers OK"),
    ),
  ];
}

/** For a rig, or for a crew that has none. */
export function releaseSheet(unit) {
  const people = shown().people.filter(
    (person) => person.on_scene && (unit.members ? person.crew : person.unit) === unit.id,
  );
  return confirmSheet(
    `Release ${unit.name}?`,
    people.length
      ? `This clears from the scene: ${people.map((person) => person.name).join(", ")}.`
      : "Nobody is tagged onto it.",
    `Release ${unit.name}`,
    () => act(`${unit.name} released`, { kind: "release_unit", unit: unit.id }),
  );
}

export function unitsSheet() {
  const order = [...shown().units].sort(byName).map((unit) => unit.id);
  const line = (unit) =>
    h(
      "li",
      { key: unit.id },
      h(
        "div.grow",
        unitLine(unit),
        unit.undelivered > 0 && h("small", `${count(unit.undelivered, "tap")} not yet delivered`),
        unit.riding.length > 0 && h("small", `Riding: ${unit.riding.map((each) => each.name).join(", ")}`),
      ),
      canAct() &&
        row(
          !unit.on_scene && button("Take onto this incident", () => takeUnit(unit), "primary"),
          detachButton(unit),
          (unit.on_scene || unit.unassigned) &&
            button("Release", () => openSheet(releaseSheet(unit)), "", {
              "aria-label": `Release ${unit.name}`,
            }),
        ),
    );
  return {
    title: "Rigs",
    sticky: true,
    body: () =>
      order.length
        ? h("ul.entries", order.map(unitOf).filter(Boolean).map(line))
        : note("No rig has been heard."),
  };
}
