// The page for one system: its form, the estimate that follows it, and its simulation.
import { Player } from "/report/player.js";
import { call, recall, remember, send } from "./api.js";
import { buildForm, markErrors, row, withLabel } from "./form.js";
import { itemsRow, ITEMS } from "./items.js";
import { JobPanel } from "./job.js";
import { isReading } from "./order-file.js";
import { attempt, byId, download, onFiles, showNotes, showProblems, summary, wordsOf } from "./view.js";

const WORKSTATIONS = {
  placeholder: "",
  help: "Each has one picker. A number here adds the workstations and their conveyor to the model.",
};
const PATIENCE = 400; // milliseconds, after which a slow estimate no longer holds up the next

export class ScenarioPage {
  drafts = recall("drafts", {}); // the values of each system
  underWay = 0;
  items = null; // the upload of an item file
  groups = []; // each heading with its fields

  constructor(panel, pins, onchange) {
    this.panel = panel;
    this.orders = panel.file;
    this.onchange = onchange;
    this.drawing = new Player(byId("drawing"));
    const prepare = () => ["jobs/simulate", this.request, this.pin("simulated")];
    this.job = new JobPanel("simulation", { title: "Simulation", verb: "Simulate", prepare, pins });
    byId("pin-estimate").onclick = () => pins.add(this.estimate);
    byId("system").onchange = () => attempt(() => this.choose(byId("system").value));
    byId("form").onsubmit = (event) => event.preventDefault();
    byId("save").onclick = () =>
      attempt(async () => download("site.toml", (await call("scenarios/write", this.request)).text));
    byId("skip").onclick = byId("glance").onclick = () => byId("outputs").focus();
    onFiles(byId("open"), ([file]) => this.open(file));
  }

  async start() {
    const systems = await call("systems");
    byId("system").append(...Object.entries(systems).map(([name, title]) => new Option(title, name)));
    const last = recall("system");
    await this.choose(last in systems ? last : "shuttle");
  }

  get request() {
    const { upload, join, values } = this.orders.request;
    const items = this.fields.some((field) => field.key === ITEMS) ? this.items?.id : undefined;
    return { upload, join, items, values: { ...this.values, ...values } };
  }

  get fields() {
    return this.groups.flatMap(([, fields]) => fields);
  }

  pin(method) {
    const values = { ...this.request.values, "Order file": this.orders.upload?.name ?? "" };
    const labels = Object.fromEntries(this.fields.map(({ key, label }) => [key, label]));
    return { title: `${this.title}, ${method}`, values, labels };
  }

  async choose(system, values = this.drafts[system]) {
    const form = await call(`systems/${system}`);
    const fieldsOf = (sections) => sections.flatMap((name) => form.sections[name]);
    this.title = form.title;
    this.values = this.drafts[system] = values ?? form.values;
    this.panel.reading.fields = fieldsOf(Object.keys(form.sections)).filter((f) => isReading(f.key));
    this.groups = Object.entries(form.groups).map(([heading, sections]) => [
      heading,
      fieldsOf(sections).filter((field) => !isReading(field.key)),
    ]);
    const isSet = ({ key }) => !!this.values[key] || (key === ITEMS && !!this.items);
    buildForm(byId("form"), this.groups, isSet, (field) => this.rowOf(field));
    byId("system").value = system;
    remember("system", system);
    this.changed();
  }

  rowOf(field) {
    const set = (key, value) => {
      this.values[key] = value;
      this.changed();
    };
    if (field.key === ITEMS) return itemsRow(field, this, set);
    return row(
      field.key === "workstations.count" ? { ...field, ...WORKSTATIONS } : field,
      this.values[field.key],
      set,
    );
  }

  async open(file) {
    const text = await send("texts", file, 1);
    const { values, notes } = await call(`scenarios/read?name=${encodeURIComponent(file.name)}`, text);
    await this.adopt(values, {});
    showNotes(notes);
  }

  // Shows another scenario, with the uploads that belong to it.
  async adopt(values, { upload = null, join = null, items = null }) {
    const entries = Object.entries(values);
    this.items = items;
    this.orders.attach(upload, join, Object.fromEntries(entries.filter(([key]) => isReading(key))));
    await this.choose(values.system, Object.fromEntries(entries.filter(([key]) => !isReading(key))));
    this.orders.read();
  }

  changed() {
    remember("drafts", this.drafts);
    this.job.outdate();
    const rate = byId("demand.rate");
    if (rate) rate.disabled = !!this.orders.upload; // the file takes its place
    this.onchange();
    this.ask();
  }

  ask() {
    this.turn = {};
    clearTimeout(this.timer);
    if (this.underWay) this.timer = setTimeout(() => this.underWay < 2 && this.refresh(), PATIENCE);
    else this.refresh();
  }

  async refresh() {
    const turn = (this.asked = this.turn);
    const pin = this.pin("estimated");
    const fading = setTimeout(() => turn === this.turn && this.fade(true), PATIENCE);
    this.underWay++;
    const found = await call("estimate", this.request).catch((error) => error);
    this.underWay--;
    clearTimeout(fading);
    if (turn === this.turn) this.show(found, pin);
    else if (this.asked !== this.turn) this.ask();
  }

  fade(isStale) {
    byId("estimated").classList.toggle("stale", isStale);
    byId("pin-estimate").disabled = isStale;
  }

  show(found, pin) {
    const errors = found.errors ?? [];
    markErrors(byId("form"), errors);
    showProblems(byId("estimate-problems"), errors, (error) => withLabel(error, this.fields));
    this.fade(errors.length > 0);
    byId("glance").textContent = errors.length ? wordsOf(errors[0]) : found.answer[0];
    if (errors.length) return;
    this.estimate = { ...pin, ...found };
    byId("estimate").replaceChildren(...summary(found));
    this.drawing.show(found.drawing);
  }
}
