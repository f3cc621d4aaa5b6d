// Who holds command and the other roles.

import { button, choices, group, joined, twoLines } from "../parts.js";
import { placeNames, samePlace } from "../places/names.js";
import { nameOf, settings, shown, words } from "../state.js";
import { onScene, pickerSheet } from "./pickers.js";
import { act, field, form, openSheet } from "./sheet.js";

const ROLES = {
  commander: "Incident Commander",
  operations: "Operations Officer",
  safety: "Safety Officer",
  accountability: "Accountability Officer",
};

const holder = (role, place = "") =>
  shown().incident?.roles.find((each) => each.role === role && samePlace(each.place, place))?.person;

export function holderSheet(role, title, place = "") {
  const give = (name, to) => act(`${title}: ${name}`, { kind: "assign_role", role, place, ...to });
  const held = holder(role, place);
  const officersFirst = onScene().sort((one, other) => other.officer - one.officer);
  return pickerSheet(role === "commander" && held ? "Transfer command to" : title, officersFirst, {
    roster: true,
    one: (person) => give(person.name, { person: person.id }),
    extra: () => [
      form(
        "Give the role",
        ({ name }) => give(name, { name }),
        field("Someone in no list", "name", { required: true }),
      ),
      held && choices(button("Leave it vacant", () => give("vacant", {}))),
    ],
  });
}

export function rolesSheet() {
  const division = (place) => `${words.division} Officer, ${place}`;
  const seat = (label, role, title, place) => {
    const person = holder(role, place);
    return button(
      twoLines(label, person ? nameOf(person) : "vacant"),
      () => openSheet(holderSheet(role, title, place)),
      person ? "filled" : "",
    );
  };
  const places = () =>
    [...new Set([...placeNames(), ...(shown().incident?.roles ?? []).map((each) => each.place)])].filter(
      Boolean,
    );
  // Those who hold a role for one place, and the seats that the profile wants filled.
  const posted = () => {
    const wanted = shown().alerts.filter((alert) => alert.kind === "no_officer");
    return [...(shown().incident?.roles ?? []), ...wanted]
      .filter(({ role, place }) => place && role !== "division")
      .map(({ role, place }) => [joined([settings.required_roles[role] ?? ROLES[role], place], ", "), role, place])
      .sort()
      .map(([title, role, place]) => seat(title, role, title, place));
  };
  return {
    title: "Roles",
    sticky: true,
    body: () => [
      choices(Object.entries(ROLES).map(([role, title]) => seat(title, role, title))),
      posted().length > 0 && group("For one place", posted()),
      group(
        `${words.division} Officers`,
        places().map((place) => seat(place, "division", division(place), place)),
      ),
      form(
        "Choose its officer",
        ({ place }) => openSheet(holderSheet("division", division(place), place)),
        field("Another place", "place", { required: true }),
      ),
    ],
  };
}
