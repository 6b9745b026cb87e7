// What the user has entered for a design study: the brief's keys, and its files.
import { call } from "./api.js";
import { isReading, OrderFile } from "./order-file.js";

const FIXED = "set."; // A brief holds the keys for reading its order file under [set].
export const NEW_STUDY = {
  "needs.load": "tote",
  "shifts.days": ["mon", "tue", "wed", "thu", "fri"],
  "shifts.working": ["08:00-17:00"],
  "shifts.cut_offs": [{ ordered_by: "15:00", ready_by: "17:00" }],
};

const NO_DEMAND = { key: "needs.rate", message: "Choose an order file, or give the order lines per hour." };

const isBlank = (value) =>
  value === undefined || value === null || (typeof value === "string" && !value.trim());

export class Study {
  values = {};
  items = null;
  ofOtherLoads = {}; // the technologies and prices that were entered for each kind of load

  // `onchange` is told of every change to a key, and `onfile` of every change to the order file.
  constructor(onchange, onfile) {
    this.onchange = onchange;
    this.file = new OrderFile(onfile);
  }

  async start() {
    const { fields, catalogue } = await call("studies/form");
    this.fields = fields;
    this.catalogue = catalogue;
  }

  field(key) {
    return this.fields.find((field) => field.key === key);
  }

  get load() {
    return Object.hasOwn(this.catalogue, this.values["needs.load"]) ? this.values["needs.load"] : "tote";
  }

  // What the catalogue has for this kind of load: each [system, entry], and what they share.
  get technologies() {
    return Object.entries(this.catalogue[this.load]).filter(([system]) => system !== "all");
  }

  get shared() {
    return this.catalogue[this.load].all;
  }

  // The systems of the catalogue that take part. A brief of scenarios alone has none.
  get compared() {
    const { "needs.technologies": named, "needs.load": load, options } = this.values;
    if (Array.isArray(named)) return named;
    return options && !load && !/\btechnology = /.test(options)
      ? []
      : this.technologies.map(([system]) => system);
  }

  get currency() {
    return this.values["project.currency"] || this.field("project.currency").default.replaceAll('"', "");
  }

  get isAtARate() {
    return !this.file.upload && "needs.rate" in this.values;
  }

  // The name of its downloads.
  get stem() {
    return (
      String(this.values["project.name"] ?? "")
        .replace(/[^\p{L}\p{N}]+/gu, " ")
        .trim()
        .slice(0, 60) || "study"
    );
  }

  get files() {
    return { upload: this.file.upload, join: this.file.join, items: this.items };
  }

  // All keys of the brief. With a rate, those for an order file are left out.
  get keys() {
    const reading = Object.entries(this.file.values).map(([key, value]) => [FIXED + key, value]);
    const keys = { ...this.values, ...(this.isAtARate ? {} : Object.fromEntries(reading)) };
    if (this.isAtARate) delete keys["needs.growth"];
    return Object.fromEntries(Object.entries(keys).filter(([, value]) => !isBlank(value)));
  }

  get request() {
    const { upload, join, items } = this.files;
    return { values: this.keys, upload: upload?.id, join: join?.id, items: items?.id };
  }

  set(key, value) {
    if (isBlank(value)) delete this.values[key];
    else this.values[key] = value;
    this.onchange();
  }

  // Each kind of load has its own technologies and prices.
  chooseLoad(load) {
    const own = Object.entries(this.values).filter(([key]) =>
      /^(catalogue\.|needs\.technologies$)/.test(key),
    );
    this.ofOtherLoads[this.load] = Object.fromEntries(own);
    for (const [key] of own) delete this.values[key];
    Object.assign(this.values, this.ofOtherLoads[load]);
    this.set("needs.load", load);
  }

  async takeOrders(files) {
    const wasAtARate = this.isAtARate;
    await this.file.take(files);
    if (wasAtARate) delete this.values["needs.order_lines"];
    this.set("needs.rate", "");
  }

  // Takes the place of all that was entered. The caller has the order file read afterwards.
  replace(keys, { upload = null, join = null, items = null }) {
    const isForTheFile = ([key]) => key.startsWith(FIXED) && isReading(key.slice(FIXED.length));
    const entries = Object.entries(structuredClone(keys));
    const reading = entries.filter(isForTheFile).map(([key, value]) => [key.slice(FIXED.length), value]);
    this.values = Object.fromEntries(entries.filter((entry) => !isForTheFile(entry)));
    this.items = items;
    this.ofOtherLoads = {};
    this.file.attach(upload, join, Object.fromEntries(reading));
  }

  // Returns the brief's text and its errors. The checks take turns, since a second one at once
  // would have to wait for the server to start another worker.
  check() {
    const { request } = this;
    const hasDemand = !!this.file.upload || this.isAtARate;
    const isOnMore = (error) => error.key !== NO_DEMAND.key;
    const asked = JSON.stringify(request);
    if (this.checking?.asked === asked) return this.checking.answer;
    const answer = Promise.allSettled([this.checking?.answer])
      .then(() => call("briefs/write", request))
      .then(({ text, errors }) => ({
        text,
        errors: hasDemand ? errors : [NO_DEMAND, ...errors.filter(isOnMore)],
      }))
      .finally(() => this.checking.answer === answer && (this.checking.asked = null));
    this.checking = { asked, answer };
    return answer;
  }
}
