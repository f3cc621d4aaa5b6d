// A sheet covers the crews and nothing else: the worst news and MAYDAY stay in view.
// It is `{title, body, sticky, live, onClose}`. An action returns to the last sticky sheet, or to the board.

import { send } from "../commands.js";
import { h } from "../dom.js";
import { button, choices, note } from "../parts.js";
import { seen } from "../seen.js";
import { redraw, state } from "../state.js";

let serial = 0;
let opener = null;
let focused;

export function openSheet(sheet) {
  if (!state.sheets.length) opener = document.activeElement;
  state.sheets.push(Object.assign(sheet, { key: ++serial, seen: seen() }));
  redraw();
}

function keep(count) {
  for (const sheet of state.sheets.splice(count)) sheet.onClose?.();
  redraw();
}

export const closeSheets = () => keep(0);
export const back = () => keep(Math.max(0, state.sheets.length - 1));

export function replaceSheet(sheet) {
  state.sheets.pop()?.onClose?.();
  openSheet(sheet);
}

/** Sends a command, and leaves the sheet only once it is stored, so a refusal loses nothing typed. */
export function act(label, command, options) {
  const from = state.sheets.at(-1);
  const done = () => {
    if (from && from === state.sheets.at(-1)) keep(state.sheets.findLastIndex((each) => each.sticky) + 1);
  };
  return send(label, command, { ...options, done });
}

export function sheetView() {
  const sheet = state.sheets.at(-1);
  return (
    sheet &&
    h(
      "section.sheet",
      { key: sheet.key, role: "dialog", "aria-label": sheet.title, tabindex: -1 },
      h(
        "div.heading",
        state.sheets.length > 1 && button("Back", back),
        h("h2", sheet.title),
        button("Close", closeSheets),
      ),
      h("div.body", { tabindex: 0 }, sheet.body() ?? note("This is no longer on the board.")),
    )
  );
}

/** Gives a keyboard to a sheet that has just opened, and gives it back afterwards. */
export function moveFocus() {
  const sheet = state.sheets.at(-1);
  if (sheet === focused) return;
  focused = sheet;
  (sheet ? document.querySelector(".sheet") : opener)?.focus({ preventScroll: true });
}

export const field = (label, name, props = {}) =>
  h("label.field", label, h("input", { name, autocomplete: "off", maxlength: 120, ...props }));

export const tick = (label, name, checked = false) =>
  h("label.tick", h("input", { type: "checkbox", name, checked }), label);

/** `submit` is given the fields by name; a ticked box is "on". */
export function form(label, submit, ...fields) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit(Object.fromEntries(new FormData(event.target)), event.target);
  };
  return h("form", { onsubmit }, fields, h("button.primary", label));
}

export const toggle = (label, pressed, onclick, props = {}) =>
  button(label, () => (onclick(), redraw()), "", { "aria-pressed": Boolean(pressed), ...props });

export const confirmSheet = (title, text, label, action) => ({
  title,
  body: () => [h("p.ask", text), choices(button(label, action, "primary"), button("Not now", back))],
});

const REASONS = [
  "To match the physical tags",
  "Forgot to tap",
  "Tapped by mistake",
  "Reported by radio",
  "Seen face to face",
];

export const reasonChoices = (presets, action) => [
  h("h3", "Why? The log keeps the reason."),
  choices(presets.map((reason) => button(reason, () => action(reason)))),
  form(
    "Give this reason",
    ({ reason }) => action(reason),
    field("Another reason", "reason", { required: true, maxlength: 500 }),
  ),
];

export const reasonSheet = (title, action, presets = REASONS, text = "") => ({
  title,
  body: () => [text && h("p.ask", text), reasonChoices(presets, action)],
});

/** What a sheet fetches for itself: `value` is null until it comes. */
export function fetched(load) {
  const holder = {
    value: null,
    failed: false,
    async refresh() {
      const value = await load();
      Object.assign(holder, { value: value ?? holder.value, failed: !value });
      redraw();
    },
    show: (draw) =>
      holder.value
        ? draw(holder.value)
        : holder.failed
          ? button("Try again", holder.refresh)
          : note("Loading…"),
  };
  holder.refresh();
  return holder;
}
