// The step of a study for its technologies, its picking times, its cost basis and its prices.
import { errorLine, fold, group, ticks } from "./form.js";
import { card, converted, fields, PREFIX, rare } from "./study-fields.js";
import { capital, counted, div, element, whole } from "./view.js";

const TECHNOLOGIES = "needs.technologies";
const PICKING = {
  "workstations.pick_time": { help: "" },
  "workstations.changeover_time": { help: "" },
  "workstations.count": { label: "Workstations", placeholder: "as many as needed", help: "" },
};
const FOR_PALLETS = "Pallets go to workstations only if there are cut-offs, or if a field here is filled in.";
const PARTS = ["lowest", "usual", "highest"];

function basis(currency) {
  const names = { annual_cost: "Annual cost", investment: "Investment" };
  return {
    "basis.years": { help: "" },
    "basis.interest": { help: "" },
    "basis.maintenance": { help: "Of the investment." },
    "basis.wage_per_hour": { unit: currency, help: "" },
    "basis.floor_per_year": { unit: currency, help: "" },
    "basis.energy_per_kwh": { unit: currency, help: "" },
    "needs.objective": { names, blank: "Default (annual cost)", help: "" },
  };
}

export const costsStep = {
  title: "Technologies and costs",
  lead: "Choose what to compare. A field that you leave empty takes the grey figure.",
  owns: /^(needs\.(technologies|objective)$|(workstations|release|conveyor|basis)\.|catalogue\.[\w-]+\.cost\.(per_|fixed))/,

  summary(study) {
    const { length } = study.compared;
    if (!length && study.values.options) return "Your own options";
    const prices = Object.keys(study.values).filter(
      (key) => key.startsWith("catalogue.") && this.owns.test(key),
    ).length;
    return `${length} ${length === 1 ? "technology" : "technologies"}, ${prices ? counted(prices, "own price") : "placeholder prices"}`;
  },

  draw(study) {
    const prices = div("");
    const drawPrices = () => prices.replaceChildren(...priceFolds(study));
    const choices = study.technologies.map(([system, entry]) => [system, capital(entry.name)]);
    const boxes = ticks(choices, study.compared, (ticked) => {
      study.set(TECHNOLOGIES, ticked);
      drawPrices();
    });
    const costs = basis(study.currency);
    const placeholders =
      "The catalogue's prices are placeholders. Put in those that you know, with their range if they are not firm.";
    drawPrices();
    return [
      div(
        "card",
        group({ id: `${PREFIX}technologies`, key: TECHNOLOGIES, legend: "Technologies to compare" }, boxes),
      ),
      card(
        "Picking",
        element("p", { className: "note" }, study.load === "pallet" ? FOR_PALLETS : ""),
        fields(study, PICKING),
        rare(study, "More on the workstations", /^workstations\./, PICKING),
        rare(study, "Release of orders, and conveyor", /^(release|conveyor)\./),
      ),
      card("Cost basis", fields(study, costs), rare(study, "More on the costs", /^basis\./, costs)),
      card("Your own prices", element("p", { className: "note" }, placeholders), prices),
    ];
  },
};

// A technology that is not compared is still shown if it has prices of the user's.
function priceFolds(study) {
  const hasOwn = (system) => Object.keys(study.values).some((key) => key.startsWith(`catalogue.${system}.`));
  const listed = study.technologies.filter(([system]) => study.compared.includes(system) || hasOwn(system));
  return [...listed, ["all", { ...study.shared, name: "shared by all technologies" }]].map(
    ([system, entry]) => {
      const isPrice = (key) =>
        /^cost\.(per_|fixed)/.test(key) &&
        (key in entry.figures || `catalogue.${system}.${key}` in study.values);
      const rows = study.fields
        .filter(({ key }) => isPrice(key))
        .map((field) => priceRow(study, system, entry, field));
      const heads = [`In ${study.currency}`, "Your price", "Lowest", "Highest"].map((text) =>
        element("th", { scope: "col" }, text),
      );
      const head = element("thead", {}, element("tr", {}, ...heads));
      return fold(
        capital(entry.name),
        element("table", { className: "prices" }, head, element("tbody", {}, ...rows)),
      );
    },
  );
}

function priceRow(study, system, entry, field) {
  const key = `catalogue.${system}.${field.key}`;
  const given = study.values[key] ?? "";
  const amounts = Array.isArray(given) ? given : ["", given, ""];
  const [low, high] = entry.ranges[field.key] ?? [];
  const placeholders = [low, entry.figures[field.key], high].map((euros) =>
    euros ? whole(converted(study, euros)).replaceAll(",", "\u202f") : "",
  );
  const inputs = PARTS.map((part, at) => {
    const ariaLabel = `${field.label}, ${entry.name}${part === "usual" ? "" : `: ${part}`}`;
    return element("input", {
      id: `${PREFIX}${key}-${part}`,
      value: amounts[at] ?? "",
      inputMode: "decimal",
      ariaLabel,
    });
  });
  const [lowest, usual, highest] = inputs;
  // A price of the user's is firm, so the catalogue's range no longer holds for it.
  const hint = () => inputs.forEach((input, at) => (input.placeholder = usual.value ? "" : placeholders[at]));
  const oninput = () => {
    study.set(
      key,
      lowest.value.trim() || highest.value.trim() ? inputs.map((input) => input.value.trim()) : usual.value,
    );
    hint();
  };
  hint();
  const name = element("th", { scope: "row" }, field.label, errorLine(usual, key));
  return element(
    "tr",
    { oninput },
    name,
    ...[usual, lowest, highest].map((input) => element("td", {}, input)),
  );
}
