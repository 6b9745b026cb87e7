// The page for a sweep: the scenario of the page for one system, at many settings.
import { recall, refusal, remember } from "./api.js";
import { errorLine, group, markErrors, radios, select, ticks, withLabel } from "./form.js";
import { JobPanel } from "./job.js";
import { button, byId, counted, div, element } from "./view.js";

const METHODS = [
  ["estimate", "Estimate (quick)"],
  ["simulation", "Simulate"],
];
const TABLES = /^(rack\.layout|stock\.skus|shifts\.|release\.waves)/; // One value of these is a list itself.
const ENDS = { min: "From", max: "To", step: "Step" };
const blank = () => ({ key: "", mode: "range", min: "", max: "", step: "", list: "", ticked: [] });
const number = (text) =>
  /^\s*-?(\d+([.,]\d+)?|\.\d+)\s*$/.test(text) ? Number(text.replace(",", ".")) : NaN;

export class SweepPage {
  drafts = recall("sweeps", {}); // the varied settings of each system
  rows = []; // those of the present system
  method = recall("sweep-method", "estimate");

  constructor(scenario) {
    this.scenario = scenario;
    const prepare = () => ["jobs/sweep", { ...scenario.request, vary: this.vary(), method: this.method }];
    const words = (error) => withLabel(error, scenario.fields);
    this.job = new JobPanel("sweeping", {
      title: "Sweep",
      verb: "Run the sweep",
      prepare,
      words,
      stem: () => "sweep",
    });
    const methods = radios("sweep-how", METHODS, this.method, (method) => (this.method = method));
    byId("sweep-method").append(
      group({ id: "sweep-methods", key: "method", legend: "At each point" }, methods),
    );
    byId("sweep-form").oninput = () => this.changed();
    byId("sweep-form").onsubmit = (event) => event.preventDefault();
    byId("sweep-add").onclick = () => {
      this.rows.push(blank());
      this.draw();
      byId("sweep-rows").lastChild.querySelector("select").focus();
    };
  }

  // The scenario has changed.
  follow() {
    const { title, values, orders } = this.scenario;
    if (!values) return;
    const demand = orders.upload ? `, with the orders of ${orders.upload.name}` : "";
    const link = element("a", { href: "#scenario" }, "its page");
    byId("sweep-base").replaceChildren(
      `The sweep starts from the scenario for one system: ${title}${demand}. Change it on `,
      link,
      ".",
    );
    this.rows = this.drafts[values.system] ??= [blank()];
    this.draw();
  }

  draw() {
    byId("sweep-rows").replaceChildren(...this.rows.map((varied, at) => this.rowOf(varied, at)));
    this.changed();
  }

  fieldOf({ key }) {
    return this.scenario.fields.find((field) => field.key === key);
  }

  rowOf(varied, at) {
    const setting = element("select", { ariaLabel: `Setting ${at + 1}` }, new Option("Choose a setting", ""));
    for (const [label, fields] of this.scenario.groups) {
      const entry = (field) =>
        new Option(field.unit ? `${field.label} (${field.unit})` : field.label, field.key);
      setting.append(
        element("optgroup", { label }, ...fields.filter((field) => !TABLES.test(field.key)).map(entry)),
      );
    }
    setting.value = varied.key;
    const values = div("values", ...this.valuesOf(varied));
    setting.oninput = () => {
      Object.assign(varied, blank(), { key: setting.value });
      values.replaceChildren(...this.valuesOf(varied));
    };
    const remove = button("Remove", () => {
      this.rows.splice(at, 1);
      this.draw();
      byId("sweep-add").focus();
    });
    remove.ariaLabel = `Remove setting ${at + 1}`;
    const made = element(
      "div",
      { className: "condition", id: `varied-${at}`, role: "group" },
      setting,
      values,
      remove,
    );
    made.append(errorLine(made, made.id));
    return made;
  }

  valuesOf(varied) {
    const field = this.fieldOf(varied);
    if (!field) return [];
    const now = this.scenario.values[field.key] || field.default.replaceAll('"', "");
    const note = element("p", { className: "note" }, `${field.meaning}. In the scenario: ${now}.`);
    if (field.choices.length) {
      const choices = field.choices.map((choice) => [choice, choice]);
      return [note, ticks(choices, varied.ticked, (ticked) => (varied.ticked = ticked))];
    }
    const input = (name, label, placeholder = "") => {
      const oninput = (event) => (varied[name] = event.target.value);
      return element("label", {}, label, element("input", { value: varied[name], placeholder, oninput }));
    };
    const range = div(
      "ends",
      ...Object.entries(ENDS).map(([name, label]) => input(name, label, name === "step" ? "1" : "")),
    );
    const list = div("ends", input("list", "Values, with commas between"));
    const mode = select(
      [
        ["range", "A range"],
        ["list", "A list"],
      ],
      varied.mode,
      { ariaLabel: "Range or list" },
    );
    mode.oninput = () => {
      varied.mode = mode.value;
      [range.hidden, list.hidden] = [mode.value === "list", mode.value !== "list"];
    };
    mode.oninput();
    return [note, div("span", mode, range, list)];
  }

  // Returns a row's values as the server takes them and their number, or else its `fault`.
  read(varied) {
    const field = this.fieldOf(varied);
    if (!field) return { fault: "Choose a setting." };
    if (this.rows.find((other) => other.key === varied.key) !== varied)
      return { fault: "This setting is varied twice. Remove one." };
    if (field.choices.length)
      return varied.ticked.length
        ? { values: varied.ticked, count: varied.ticked.length }
        : { fault: "Tick a value." };
    if (varied.mode === "list") {
      if (/\d,\d/.test(varied.list) && /,\s|;/.test(varied.list) && !varied.list.includes("["))
        return { fault: "Write decimals with a point, and put commas between the values, as in 2.5, 3.5." };
      const count = varied.list
        .replace(/\[.*?\]/g, "x")
        .split(",")
        .filter((part) => part.trim()).length;
      return count ? { values: varied.list, count } : { fault: "Give the values, such as 8, 10, 12." };
    }
    const [min, max, step] = [varied.min, varied.max, varied.step || "1"].map(number);
    if ([min, max, step].some(Number.isNaN)) return { fault: "Give plain numbers for the range." };
    if (Object.keys(ENDS).some((name) => /^\s*[1-9]\d{0,2}[.,]\d{3}\s*$/.test(varied[name]))) {
      return { fault: "Write the numbers without a mark between the thousands." };
    }
    if (max < min || step <= 0)
      return { fault: "Go from the lower value to the higher one, in steps above 0." };
    return { values: { min, max, step }, count: Math.floor((max - min) / step + 1e-9) + 1 };
  }

  vary() {
    const read = this.rows.map((varied) => this.read(varied));
    const errors = read.flatMap(({ fault }, at) => (fault ? [{ key: `varied-${at}`, message: fault }] : []));
    markErrors(byId("sweep-rows"), errors);
    if (errors.length || !read.length) throw refusal("Say what to vary: each setting needs its values.");
    return Object.fromEntries(this.rows.map(({ key }, at) => [key, read[at].values]));
  }

  changed() {
    const points = this.rows.reduce((product, varied) => product * this.read(varied).count, 1);
    byId("sweep-size").textContent =
      this.rows.length && points ? `The sweep has ${counted(points, "point")}.` : "";
    markErrors(byId("sweep-rows"), []);
    remember("sweeps", this.drafts);
    remember("sweep-method", this.method);
    this.job.outdate();
  }
}
