// An evacuation: who is still inside, and which rigs are sounding it. And the orderly withdrawal.

import { h } from "../dom.js";
import { Arrivals, badge, button, byName, joined } from "../parts.js";
import { samePlace } from "../places/names.js";
import { isInside } from "../presumed.js";
import { act, confirmSheet, openSheet } from "../sheets/sheet.js";
import { canAct, peopleOf, shown } from "../state.js";
import { timer } from "../time.js";
import { evacuate } from "./footer.js";
import { acknowledgements, hotSheet, outLine, outTiles } from "./ordered_out.js";
import { isMute, unreached } from "./unreached.js";

const arrivals = new Arrivals();

function rigs(all) {
  // Three lines, whatever they hold, so that the roll call beneath stays where it is.
  const line = (look, label, some) =>
    h(
      "p",
      { "data-receipt": look },
      badge(some.length ? look : "off", `${label}: ${some.length}`),
      h(
        "span.names",
        some
          .sort(byName)
          .map((rig) => rig.name)
          .join(", "),
      ),
    );
  return h(
    "div.receipts",
    line(
      "missing",
      "Not received",
      all.filter((rig) => !rig.received),
    ),
    line(
      "warning",
      "Sounding",
      all.filter((rig) => rig.received && !rig.acknowledged && !rig.cannot_sound),
    ),
    line(
      "good",
      "Acknowledged",
      all.filter((rig) => rig.acknowledged),
    ),
  );
}

const receiptsSheet = () => ({
  title: "Which rigs have the evacuation",
  body: () =>
    shown().evacuation_detail && [
      h("p.ask", "Call any rig that has not received it, or cannot sound it, by radio."),
      h("div.whole", rigs(shown().evacuation_detail.rigs)),
      unreached(shown().evacuation_detail),
    ],
});

/** A `brief` one keeps its OUT buttons and its rigs one touch away. */
export function evacuationPanel({ evacuation_detail: order }, brief) {
  if (!order) {
    arrivals.order(null, []);
    return null;
  }
  const inside = peopleOf(order.inside);
  const presumed = inside.filter((person) => person.presumed_inside).length;
  const lacking = order.rigs.filter((rig) => !rig.received || isMute(rig)).length;
  const lack = order.rigs.some(isMute) ? "to call by radio" : "not reached";
  const end = () =>
    openSheet(
      confirmSheet(
        "End the evacuation?",
        `The signal stops on every rig. The board has ${inside.length} still inside.`,
        "End the evacuation",
        () => act("Evacuation ended", { kind: "end_evacuation" }),
      ),
    );
  // Where nobody logs entries, everyone inside is shown only as Hot. So no green while anyone is Hot.
  return h(
    "section.panel.evacuation",
    { key: "evacuation", class: brief && "brief" },
    h(
      "div.lead",
      h("h2.order", "EVACUATE", h("small", timer(order.at), ` by ${order.by}`)),
      h(
        "p.still",
        { class: !order.hot && "clear" },
        h("b", inside.length),
        " still inside",
        h(
          "small",
          presumed > 0 && ` ${presumed} presumed ·`,
          ` ${order.hot - inside.length} ${inside.length ? "more " : ""}in the Hot Zone`,
        ),
      ),
      brief && button("Who is in", () => openSheet(hotSheet()), "out"),
      canAct() && button("Sound again", evacuate, "warning"),
      button(
        ["Rigs", brief && lacking > 0 && h("small", `${lacking} ${lack}`)],
        () => openSheet(receiptsSheet()),
        brief && lacking ? "emergency" : "",
      ),
      canAct() && button("End", end, "", { "aria-label": "End evacuation" }),
    ),
    brief
      ? outLine(order.hot_people)
      : [rigs(order.rigs), outTiles(order.hot_people, arrivals), unreached(order)],
  );
}

export function withdrawalPanel({ withdrawals, people }) {
  if (!withdrawals.length) return null;
  const inside = people.filter(
    (each) => isInside(each) && withdrawals.some(({ place }) => !place || samePlace(place, each.place)),
  );
  return h(
    "section.panel.withdrawal",
    h(
      "div.lead",
      h(
        "div.what",
        h("h2", "Orderly withdrawal ", timer(withdrawals[0].at)),
        h(
          "p",
          `From ${joined(
            withdrawals.map((each) => each.place || "everywhere"),
            ", ",
          )}: ${inside.length} still inside`,
        ),
      ),
      canAct() && button("Withdrawal complete", () => act("Withdrawal complete", { kind: "end_withdrawal" })),
    ),
    acknowledgements(withdrawals),
  );
}
