// The table of each technology's best design, while a study runs and when it is done.
import { button, capital, div, element, whole } from "./view.js";

const COSTS = { annual_cost: "Annual cost", investment: "Investment" };
const COUNTS = {
  aisles: "Aisles",
  vehicles: "Vehicles",
  lifts: "Lifts",
  workstations: "Workstations",
  slots: "Slots",
};

// Three digits are all that a generic price can tell.
const money = (amount) => whole(Number(amount.toPrecision(3)));

// Without `onopen`, the findings are those of a study that still runs.
export function findingsTable(findings, onopen) {
  const has = ([name]) => findings.some(({ metrics }) => name in metrics);
  const { currency } = findings[0];
  const columns = [
    ...Object.entries(COSTS)
      .filter(has)
      .map(([name, label]) => [name, label, money]),
    ...Object.entries(COUNTS)
      .filter(has)
      .map(([name, label]) => [name, label, whole]),
  ];
  const unit = (name) => (name in COSTS ? element("small", {}, ` ${currency}`) : "");
  const heads = columns.map(([name, label]) =>
    element("th", { scope: "col", className: "figure" }, label, unit(name)),
  );
  const line = (finding) => {
    const { name, metrics } = finding;
    const cells = columns.map(([key, , shown]) =>
      element("td", { className: "figure" }, key in metrics ? shown(metrics[key]) : ""),
    );
    const open =
      onopen &&
      Object.assign(
        button("Open as scenario", () => onopen(finding)),
        { ariaLabel: `Open as scenario: ${name}` },
      );
    const mark = finding.has_placeholder_prices ? "*" : "";
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, capital(name), mark),
      ...cells,
      open ? element("td", {}, open) : "",
    );
  };
  const head = element(
    "tr",
    {},
    element("th", { scope: "col" }, "Technology"),
    ...heads,
    onopen ? element("td") : "",
  );
  const table = element("table", {}, element("thead", {}, head), element("tbody", {}, ...findings.map(line)));
  const notes = [
    findings.some((finding) => finding.has_placeholder_prices) &&
      "* At placeholder prices, which are no quotation.",
    !onopen && "The study goes on, so these figures may still fall or rise.",
  ];
  const title = onopen
    ? ["The best design of each technology"]
    : ["Best so far", element("span", { className: "count" }, "Provisional")];
  return div(
    onopen ? "card" : "card provisional",
    element("h3", {}, ...title),
    div("table", table),
    element("p", { className: "note" }, notes.filter(Boolean).join(" ")),
  );
}
