// The incident, the head count, and this device's sound.

import { h } from "../dom.js";
import { STATES, button, capital, joined, whereIs } from "../parts.js";
import { viewButton } from "../places/choice.js";
import { incidentSheet } from "../sheets/incident.js";
import { menuSheet } from "../sheets/menu.js";
import { openSheet } from "../sheets/sheet.js";
import { audible, muted } from "../sound.js";
import { canAct, inCommand, remember, settings, state } from "../state.js";
import { now, shortClock, timer } from "../time.js";

export function headCount(board) {
  const counts = { all: 0, missing: 0, inside: 0, hot: 0, cold: 0, off: 0, left_over: 0 };
  for (const person of board.people) {
    counts.missing += person.missing;
    counts.left_over += person.left_over;
    if (!person.on_scene || person.left_over) continue;
    counts.all += 1;
    counts[whereIs(person)] += 1;
  }
  return counts;
}

export const standing = (incident) =>
  joined([
    incident.training && "TRAINING",
    incident.working_fire && "Working Fire",
    incident.strategy && capital(incident.strategy),
    incident.level && `Level ${"I".repeat(incident.level)}`,
  ]);

function title({ incident }) {
  const lines = [
    h("b", incident?.name ?? "No incident"),
    h("small", incident ? [timer(incident.dispatched_at), " ", standing(incident)] : settings.title),
  ];
  return h(
    "h1",
    canAct() ? button(lines, () => openSheet(incidentSheet()), "title") : h("span.title", lines),
  );
}

function soundButton() {
  const touched = () => {
    if (!inCommand()) remember({ muted: audible() });
  };
  // No page knows the volume, so the button never says that the sound is on.
  const offer = inCommand() ? ["Sound", "check"] : ["Mute", "sound"];
  const label = audible() ? offer : muted() ? ["Sound", "muted"] : ["No sound", "touch here"];
  return button(
    [h("b", label[0]), h("small", label[1])],
    touched,
    audible() || muted() ? "sound" : "sound warning",
  );
}

export function header(board) {
  const counts = headCount(board);
  const figure = (name, label) =>
    h(
      "li",
      { class: counts[name] ? name : "none", "data-count": name },
      h("b", counts[name]),
      h("small", label),
    );
  const presumed = board.people.filter((person) => person.presumed_inside && !person.left_over).length;
  const labels = { ...STATES, inside: presumed ? `Inside, ${presumed} presumed` : STATES.inside };
  const hotLeftOver = board.people.some((person) => person.left_over && person.zone === "hot");
  return h(
    "header",
    title(board),
    h(
      "ul.counts",
      { class: hotLeftOver && "hot-left-over", "data-presumed": presumed > 0 },
      ["missing", "inside", "hot", "cold"].map((name) => figure(name, labels[name])),
      figure("all", "On scene"),
      counts.left_over > 0 && figure("left_over", "Left over"),
    ),
    h(
      "div.clock",
      h("b", shortClock(now(), state.live.clock === "guess")),
      h("small", state.replay ? "replay" : state.stale ? "not live" : "live"),
    ),
    viewButton(board),
    soundButton(),
    button("Menu", () => openSheet(menuSheet()), "menu"),
  );
}
