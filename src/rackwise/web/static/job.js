// One kind of job: starting it, its progress, cancelling it, and its report.
import { call } from "./api.js";
import { button, byId, element, showProblems } from "./view.js";

const FILES = { html: "Download report", xlsx: "Workbook", json: "JSON" };
const OUTDATED = "The report below is for earlier inputs. Run it again.";

export class JobPanel {
  // `prepare` gives the route, the request, and what a pin of the result is to remember.
  constructor(id, title, verb, prepare, pins) {
    this.report = byId(`${id}-report`);
    this.start = button(verb, () => this.run(...prepare()), "primary");
    this.cancel = button("Cancel", () => this.stop());
    this.bar = element("progress", { max: 1, ariaLabel: "Progress" });
    this.status = element("p", { className: "note", role: "status" }, "Not run yet.");
    this.problems = element("div", { className: "problems", role: "alert" });
    this.links = element("div", { className: "toolbar" });
    this.pins = pins;
    const tools = [element("h2", {}, title), this.bar, this.cancel, this.start];
    const toolbar = element("div", { className: "toolbar" }, ...tools);
    byId(id).append(toolbar, this.status, this.problems, this.links);
    this.setBusy(false);
    addEventListener("message", ({ source, data }) => {
      const frame = this.report.firstChild;
      if (frame?.contentWindow === source && data.height) frame.style.height = `${data.height + 4}px`;
    });
    addEventListener("pagehide", () => {
      if (this.id) fetch(`/api/jobs/${this.id}`, { method: "DELETE", keepalive: true });
    });
  }

  setBusy(isBusy) {
    const hadFocus = [this.start, this.cancel].includes(document.activeElement);
    this.start.disabled = isBusy;
    this.bar.hidden = this.cancel.hidden = !isBusy;
    if (hadFocus) (isBusy ? this.cancel : this.start).focus();
  }

  stop() {
    this.isCancelled = true;
  }

  // The inputs have changed.
  outdate() {
    this.inputs = {};
    if (!this.start.disabled && this.report.firstChild) this.status.textContent = OUTDATED;
  }

  async run(route, request, pin) {
    const inputs = this.inputs;
    this.isCancelled = false;
    this.setBusy(true);
    this.status.textContent = "Checking\u2026";
    showProblems(this.problems, []);
    try {
      const job = await this.follow(await call(route, request));
      this.status.textContent = { done: "Done.", failed: "Failed.", cancelled: "Cancelled." }[job.state];
      showProblems(this.problems, job.errors);
      if (job.summary) {
        this.shownInputs = inputs;
        this.show(job, pin);
      }
    } catch (error) {
      this.status.textContent = "Not run.";
      showProblems(this.problems, error.errors ?? [error]);
    }
    this.id = null;
    this.setBusy(false);
    if (this.report.firstChild && this.shownInputs !== this.inputs) this.status.append(` ${OUTDATED}`);
  }

  async follow(job) {
    this.id = job.id;
    while (["waiting", "running"].includes(job.state)) {
      const stage = `${job.stage || "Waiting for another job"}\u2026`;
      if (this.status.textContent !== stage) this.status.textContent = stage;
      this.bar.value = job.share;
      await new Promise((resolve) => setTimeout(resolve, 150));
      job = await call(`jobs/${job.id}`, undefined, this.isCancelled ? "DELETE" : "GET");
    }
    return job;
  }

  show(job, pin) {
    const address = (ending) => `/api/jobs/${job.id}/report.${ending}`;
    const links = Object.entries(FILES).map(([ending, text]) =>
      element("a", { className: "button", href: address(ending), download: `report.${ending}` }, text),
    );
    const pinning = button("Pin result", () => this.pins.add({ ...pin, ...job.summary }));
    this.links.replaceChildren(...links, pinning);
    this.report.replaceChildren(element("iframe", { title: "Report", src: address("html") }));
    this.links.scrollIntoView({ block: "start" });
  }
}
