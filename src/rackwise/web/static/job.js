// One kind of job: starting it, its progress, cancelling it, and its report.
import { call } from "./api.js";
import { button, byId, div, element, showProblems } from "./view.js";

const FILES = { html: "Download report", xlsx: "Workbook", dxf: "CAD plan", json: "JSON" };
const ENDS = { done: "Done.", failed: "Failed.", cancelled: "Cancelled." };
const OUTDATED = "The report below is for earlier inputs. Run it again.";

export class JobPanel {
  inputs = {}; // This is replaced whenever the inputs change.

  // Of the options, `prepare` gives the route, the request, and what is to be remembered with the
  // result. It may refuse. `words` gives the text of an error. `onstate` is told the job's state
  // while it runs, and null when it has ended. `stem` gives the name of the downloads.
  constructor(id, { title, verb, prepare, pins, words, onstate = () => {}, stem = () => "report" }) {
    Object.assign(this, { prepare, pins, words, onstate, stem });
    this.report = byId(`${id}-report`);
    this.start = button(verb, () => this.run(), "primary");
    this.cancel = button("Cancel", () => (this.isCancelled = true));
    this.bar = element("progress", { max: 1, value: 0, ariaLabel: "Progress" });
    this.status = element("p", { className: "note", role: "status" }, "Not run yet.");
    this.problems = element("div", { className: "problems", role: "alert" });
    this.links = div("toolbar downloads");
    const toolbar = div("toolbar", title ? element("h2", {}, title) : "", this.bar, this.cancel, this.start);
    byId(id).append(toolbar, this.status, this.problems, this.links);
    this.setBusy(false);
    addEventListener("message", ({ source, data }) => {
      if (this.report.firstChild?.contentWindow === source) this.hear(data);
    });
    addEventListener("pagehide", () => {
      if (this.id) fetch(`/api/jobs/${this.id}`, { method: "DELETE", keepalive: true });
    });
  }

  get isOutdated() {
    return !!this.shown && this.shown.inputs !== this.inputs;
  }

  // A report in its sandbox can neither size its frame nor scroll the page. So it tells its
  // `height`, and the `top` of a place in it to which the user has followed a link.
  hear({ height, top }) {
    const frame = this.report.firstChild;
    if (height) frame.style.height = `${height + 4}px`;
    if (top === undefined) return;
    frame.style.scrollMarginTop = `${16 - top}px`;
    frame.scrollIntoView({ block: "start" });
  }

  setBusy(isBusy) {
    const hadFocus = [this.start, this.cancel].includes(document.activeElement);
    this.isBusy = this.start.disabled = isBusy;
    this.bar.hidden = this.cancel.hidden = !isBusy;
    if (hadFocus) (isBusy ? this.cancel : this.start).focus();
  }

  say(text) {
    const whole = !this.isBusy && this.isOutdated ? `${text} ${OUTDATED}`.trim() : text;
    if (this.status.textContent !== whole) this.status.textContent = whole;
    this.status.classList.toggle("outdated", whole !== text);
  }

  // The inputs have changed.
  outdate() {
    this.inputs = {};
    if (!this.isBusy && this.shown) this.say("");
  }

  // Forgets the report, and ends a job that runs.
  clear() {
    Object.assign(this, { shown: null, isCancelled: true, turn: null });
    for (const host of [this.links, this.report, this.problems]) host.replaceChildren();
    this.say("Not run yet.");
  }

  async run() {
    const turn = (this.turn = {});
    const { inputs } = this;
    let outcome = "Not run.";
    this.isCancelled = false;
    this.bar.value = 0;
    this.setBusy(true);
    this.say("Checking\u2026");
    showProblems(this.problems, []);
    try {
      const [route, request, memo] = await this.prepare();
      const job = await this.follow(await call(route, request), turn);
      outcome = ENDS[job.state];
      showProblems(this.problems, job.errors, this.words);
      if (job.summary && turn === this.turn) this.show(job, memo, inputs);
    } catch (error) {
      showProblems(this.problems, error.errors ?? [error], this.words);
    }
    this.id = null;
    this.setBusy(false);
    if (turn === this.turn) this.say(outcome);
    this.onstate(null);
    if (outcome === ENDS.done && this.pins) this.report.scrollIntoView({ block: "start" });
  }

  async follow(job, turn) {
    this.id = job.id;
    while (["waiting", "running"].includes(job.state)) {
      if (turn === this.turn) {
        this.say(`${job.stage || "Waiting for another job"}\u2026`);
        this.bar.value = job.share;
        this.onstate(job);
      }
      await new Promise((resolve) => setTimeout(resolve, 150));
      job = await call(`jobs/${job.id}`, undefined, this.isCancelled ? "DELETE" : "GET");
    }
    return job;
  }

  // Shows the report of a finished job, which was run for these inputs.
  show(job, memo, inputs = this.inputs) {
    this.shown = { job, memo, inputs };
    const address = (ending) => `/api/jobs/${job.id}/report.${ending}`;
    const link = (ending) =>
      element(
        "a",
        { className: "button", href: address(ending), download: `${this.stem()}.${ending}` },
        FILES[ending],
      );
    const links = Object.keys(FILES)
      .filter((ending) => job.endings.includes(ending))
      .map(link);
    const pinning = this.pins ? button("Pin result", () => this.pins.add({ ...memo, ...job.summary })) : "";
    this.links.replaceChildren(...links, pinning);
    this.report.replaceChildren(element("iframe", { title: "Report", src: address("html") }));
  }
}
