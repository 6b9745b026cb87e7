// The step of a study for its project, its hall and its stock.
import { fold, group, radios } from "./form.js";
import { ITEMS, itemsRow } from "./items.js";
import { card, fields, PREFIX, rare } from "./study-fields.js";
import { capital, div, element } from "./view.js";

const PROJECT = {
  "project.name": { help: "It heads the report." },
  "project.currency": { placeholder: "EUR", help: "That of all prices and costs." },
  "project.exchange_rate": { help: "What one euro is in that currency." },
};
const HALL = {
  "site.length": { placeholder: "no limit", help: "" },
  "site.width": { placeholder: "no limit", help: "" },
  "site.height": { placeholder: "no limit", help: "" },
};
const STOCK = {
  "needs.loads": { help: "The totes or pallets to hold." },
  "stock.units": { placeholder: "unlimited", help: "Optional. With it, loads run empty and are refilled." },
};

export const hallStep = {
  title: "Hall and stock",
  lead: "Say how much room there is, and how much must be stored in it.",
  owns: /^(project\.|site\.|stock\.|needs\.(load|loads|slots)$)/,

  summary({ values, load }) {
    const measures = Object.keys(HALL).map((key) => values[key] ?? "any");
    const unit = measures.some((measure) => /\d\s*[a-z'"]/i.test(measure)) ? "" : " m";
    const hall = Object.keys(HALL).some((key) => key in values) && measures.join(" \u00d7 ") + unit;
    const loads =
      values["needs.loads"] &&
      `${(Number(values["needs.loads"]) || values["needs.loads"]).toLocaleString("en")} ${load}s`;
    return [hall, loads].filter(Boolean).join(", ");
  },

  draw(study) {
    const loads = Object.entries(study.catalogue).map(([load, { all }]) => [load, capital(all.name)]);
    const kind = radios(`${PREFIX}load`, loads, study.load, (load) => study.chooseLoad(load));
    const items = itemsRow(study.field(ITEMS), study, (key, value) => study.set(key, value), PREFIX);
    const room =
      "The whole area for the rack, the conveyor and the workstations. Other units work too, as in 180 ft.";
    return [
      card("Hall", element("p", { className: "note" }, room), fields(study, HALL)),
      card(
        "Stock",
        group({ id: `${PREFIX}loads`, key: "needs.load", legend: "Kind of load" }, kind),
        fields(study, STOCK),
        fold("Figures for each SKU", div("fields", items)),
        rare(study, "More on the stock", /^(stock\.|needs\.slots)/, { ...STOCK, [ITEMS]: {} }),
      ),
      card("Project", fields(study, PROJECT)),
    ];
  },
};
