// The steps of a study: the list of them, the one that is shown, and the errors at its fields.
import { Refusal } from "./api.js";
import { markErrors, withLabel } from "./form.js";
import { columnsStep } from "./step-columns.js";
import { costsStep } from "./step-costs.js";
import { hallStep } from "./step-hall.js";
import { hoursStep } from "./step-hours.js";
import { ordersStep } from "./step-orders.js";
import { inPerCent } from "./study-fields.js";
import { attempt, byId, element, redraw, showProblems } from "./view.js";

// A step has a `title` and a `lead`, and `owns` the keys that match. `draw` returns its controls,
// and `summary` a line for the list. When the order file changes, a step that `follows` it is drawn
// again, and one with `update` has that called. With `mark`, it marks further fields as faulty.
const resultsStep = {
  title: "Results",
  lead: "",
  owns: /^$/,
  summary: (study, page) => page.progress,

  draw(study) {
    const others = Object.keys(study.keys).filter((key) => !STEPS.some((step) => step.owns.test(key)));
    const text = `The brief also has ${others.join(", ")}, for which the forms have no field. \u201cEdit as TOML\u201d shows them.`;
    return others.length ? [element("p", { className: "note" }, text)] : [];
  },
};
const STEPS = [ordersStep, columnsStep, hallStep, hoursStep, costsStep, resultsStep];
export const [ORDERS, COLUMNS, RESULTS] = [ordersStep, columnsStep, resultsStep].map((step) =>
  STEPS.indexOf(step),
);

// Returns where the focus goes for a faulty field or group: to its first empty input, if any.
function controlOf(faulty) {
  const inputs = [...(faulty.hidden ? faulty.parentNode : faulty).querySelectorAll("input")];
  return inputs.find((input) => !input.value) ?? inputs[0] ?? faulty;
}

export class Steps {
  at = 0;
  errors = [];
  left = new Set(); // The steps that the user has tried to leave. Only these miss an empty field.

  constructor(study, page) {
    this.study = study;
    this.page = page;
    this.entries = STEPS.map(({ title }, at) =>
      element(
        "button",
        { type: "button", onclick: () => this.show(at) },
        element("b", {}, title),
        " ",
        element("small"),
      ),
    );
    byId("steps").append(...this.entries.map((entry) => element("li", {}, entry)));
    byId("step").onsubmit = (event) => {
      event.preventDefault();
      attempt(() => this.whileBusy(this.next()));
    };
    byId("step-back").onclick = () => this.show(this.neighbour(-1));
    byId("step-fields").onchange = () => this.check().catch(() => {}); // "Next" reports a failure.
  }

  get step() {
    return STEPS[this.at];
  }

  // Dims the step if the work takes a while.
  whileBusy(work) {
    byId("step").ariaBusy = true;
    return work.finally(() => (byId("step").ariaBusy = null));
  }

  neighbour(way) {
    return this.at + (STEPS[this.at + way].isSkipped?.(this.study) ? 2 * way : way);
  }

  reset() {
    Object.assign(this, { errors: [], turn: null });
    this.left.clear();
  }

  show(at, takesFocus = true) {
    this.at = STEPS[at] ? at : ORDERS;
    byId("step-title").textContent = this.step.title;
    byId("step-lead").textContent = this.step.lead;
    byId("study-results").hidden = this.at !== RESULTS;
    byId("step-moves").hidden = this.at === RESULTS;
    byId("step-back").hidden = this.at === ORDERS;
    byId("step-next").textContent = this.at === RESULTS - 1 ? "Run the study" : "Next";
    this.draw();
    byId("step-scroll").scrollTop = 0;
    if (takesFocus) byId("step-title").focus();
    this.page.keep();
  }

  draw() {
    redraw(byId("step-fields"), ...this.step.draw(this.study, this.page));
    this.mark();
  }

  // The order file, or what was found in it, has changed.
  follow() {
    if (this.step.follows) this.draw();
    else this.step.update?.(this.study);
    this.list();
  }

  list() {
    STEPS.forEach((step, at) => {
      const entry = this.entries[at];
      const hasErrors = this.dueAt(at).length > 0 || (at === COLUMNS && !!this.study.file.found?.error);
      entry.ariaCurrent = at === this.at ? "step" : null;
      entry.classList.toggle("faulty", hasErrors);
      entry.lastChild.textContent = hasErrors ? "Needs a correction" : step.summary(this.study, this.page);
    });
  }

  stepOf({ key }) {
    const at = STEPS.findIndex((step) => step.owns.test(key ?? "none"));
    return at < 0 ? RESULTS : at;
  }

  // Returns the errors of a step that are to be shown by now.
  dueAt(at) {
    const isDue = ({ key }) =>
      this.left.has(at) || key in this.study.values || (key === "stock.skus" && this.study.items);
    return this.errors.filter((error) => at !== RESULTS && this.stepOf(error) === at && isDue(error));
  }

  mark() {
    const others = markErrors(byId("step-fields"), this.dueAt(this.at));
    this.step.mark?.();
    showProblems(byId("step-problems"), others, (error) => withLabel(error, this.study.fields));
    this.list();
  }

  async check() {
    const turn = (this.turn = {});
    const { text, errors } = await this.study.check();
    const worded = errors.map(inPerCent);
    if (turn === this.turn) {
      this.errors = worded;
      this.mark();
    }
    return { text, errors: worded };
  }

  // Shows a step with its errors, and puts the focus on the first.
  stopAt(at, errors) {
    this.errors = errors;
    this.left.add(at);
    if (at === this.at) this.mark();
    else this.show(at);
    const faulty = byId("step-fields").querySelector("[aria-invalid=true]");
    (faulty ? controlOf(faulty) : byId("step-title")).focus();
  }

  async next() {
    const { at, study } = this;
    if (at === RESULTS) return;
    if (at === COLUMNS) await study.file.reading;
    const { errors } = await this.check();
    if (at !== this.at) return;
    const isUnread = at === COLUMNS && study.file.found?.error;
    if (isUnread || errors.some((error) => this.stepOf(error) === at)) return this.stopAt(at, errors);
    this.show(this.neighbour(1));
    if (this.at === RESULTS) this.page.run();
  }

  // Returns the brief's text. If it has errors, goes to the first step with any and refuses.
  async checkedBrief() {
    await this.study.file.reading;
    const { text, errors } = await this.check();
    const places = errors.map((error) => this.stepOf(error));
    if (this.study.file.found?.error) places.push(COLUMNS);
    if (!places.length) return text;
    for (const at of places) this.left.add(at);
    const first = Math.min(...places);
    if (first !== RESULTS) this.stopAt(first, errors);
    throw new Refusal(first === RESULTS ? errors : []);
  }
}
