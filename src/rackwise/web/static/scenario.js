// The page for one system: its form, the estimate that follows it, and its simulation.
import { Player } from "/report/player.js";
import { call, recall, remember, send } from "./api.js";
import { buildForm, markErrors } from "./form.js";
import { JobPanel } from "./job.js";
import { isReading } from "./orders.js";
import { attempt, byId, download, onFiles, showProblems, summary } from "./view.js";

const PATIENCE = 400; // milliseconds, after which a slow estimate no longer holds up the next

export class ScenarioPage {
  drafts = recall("drafts", {}); // the values of each system
  underWay = 0;

  constructor(orders, pins) {
    this.orders = orders;
    this.drawing = new Player(byId("drawing"));
    const prepare = () => ["jobs/simulate", this.request, this.pin("simulated")];
    this.job = new JobPanel("simulation", "Simulation", "Simulate", prepare, pins);
    byId("pin-estimate").onclick = () => pins.add(this.estimate);
    byId("system").onchange = () => attempt(() => this.choose(byId("system").value));
    byId("form").onsubmit = (event) => event.preventDefault();
    byId("save").onclick = () =>
      attempt(async () => download("site.toml", (await call("scenarios/write", this.request)).text));
    onFiles("open", ([file]) => this.open(file));
  }

  async start() {
    const systems = await call("systems");
    byId("system").append(...Object.entries(systems).map(([name, title]) => new Option(title, name)));
    const last = recall("system");
    await this.choose(last in systems ? last : "shuttle");
  }

  get request() {
    const { upload, join, values } = this.orders.request;
    return { upload, join, values: { ...this.values, ...values } };
  }

  pin(method) {
    const values = { ...this.request.values, "order file": this.orders.upload?.name ?? "" };
    return { title: `${this.title}, ${method}`, values };
  }

  async choose(system, values = this.drafts[system]) {
    const form = await call(`systems/${system}`);
    const sections = Object.entries(form.sections);
    this.title = form.title;
    this.values = this.drafts[system] = values ?? form.values;
    this.orders.fields = sections.toReversed().flatMap(([, all]) => all.filter((f) => isReading(f.key)));
    const own = sections.map(([name, fields]) => [name, fields.filter((f) => !isReading(f.key))]);
    buildForm(byId("form"), Object.fromEntries(own), this.values, (key, value) => {
      this.values[key] = value;
      this.changed();
    });
    byId("system").value = system;
    remember("system", system);
    this.changed();
  }

  async open(file) {
    const text = await send("texts", file, 1);
    const { values, notes } = await call(`scenarios/read?name=${encodeURIComponent(file.name)}`, text);
    const entries = Object.entries(values);
    await this.orders.use(null);
    this.orders.values = Object.fromEntries(entries.filter(([key]) => isReading(key)));
    await this.choose(values.system, Object.fromEntries(entries.filter(([key]) => !isReading(key))));
    showProblems(byId("notes"), notes.map((message) => ({ message })));
  }

  changed() {
    remember("drafts", this.drafts);
    this.job.outdate();
    const rate = byId("demand.rate");
    if (rate) rate.disabled = !!this.orders.upload; // the file takes its place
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
    showProblems(byId("estimate-problems"), errors);
    this.fade(errors.length > 0);
    byId("glance").textContent = errors[0]?.message ?? found.answer[0];
    if (errors.length) return;
    this.estimate = { ...pin, ...found };
    byId("estimate").replaceChildren(...summary(found));
    this.drawing.show(found.drawing);
  }
}
