// The page for a guided study: running it, and saving and opening it.
import { call, recall, refusal, remember, respond, send } from "./api.js";
import { findingsTable } from "./findings.js";
import { withLabel } from "./form.js";
import { JobPanel } from "./job.js";
import { COLUMNS, ORDERS, RESULTS, Steps } from "./steps.js";
import { NEW_STUDY, Study } from "./study.js";
import { TomlEditor } from "./toml-editor.js";
import { attempt, byId, download, onFiles, showNotes } from "./view.js";

const idsOf = ({ upload, join, items }) => ({ upload: upload?.id, join: join?.id, items: items?.id });
const isBrief = (file) => /\.toml$/i.test(file.name);
// An order file may be a zip file too. In a saved study, the first member is study.json.
const isStudy = async (file) => (await file.slice(30, 40).text()) === "study.json";

export class StudyPage {
  hasUnsavedWork = false;

  // `openScenario` shows a finding, with its uploads, on the page for one system.
  constructor(openScenario) {
    this.openScenario = openScenario;
    const onfile = () => {
      this.steps.follow();
      this.changed();
    };
    this.study = new Study(() => this.changed(), onfile);
    this.steps = new Steps(this.study, this);
    this.editor = new TomlEditor(this.study, (keys, files) => this.edit(keys, files));
    this.job = new JobPanel("study-job", {
      verb: "Run the study",
      prepare: () => this.prepare(),
      words: (error) => withLabel(error, this.study.fields),
      onstate: (job) => this.showFindings(job),
      stem: () => this.study.stem,
    });
    byId("save-study").onclick = () => attempt(() => this.save());
    byId("new-study").onclick = () => this.mayReplace() && this.use({ values: NEW_STUDY }, ORDERS);
    onFiles(byId("open-study"), (files) => this.open(files));
    addEventListener("beforeunload", (event) => this.job.isBusy && event.preventDefault()); // Leaving ends the run.
  }

  // Takes up the study of the last visit, as far as the server still has its files.
  async start() {
    await this.study.start();
    const kept = recall("study", { values: NEW_STUDY });
    const lost = [];
    const isGone = (request) =>
      call("briefs/write", { values: {}, ...request }).then(
        () => false,
        (error) => error.status === 404,
      );
    for (const [role, request] of Object.entries({
      upload: {},
      join: { upload: kept.upload?.id },
      items: {},
    })) {
      if (!kept[role] || !(await isGone({ ...request, [role]: kept[role].id }))) continue;
      lost.push(kept[role].name);
      kept[role] = null;
    }
    const job = kept.job && !lost.length && (await call(`jobs/${kept.job}`).catch(() => null));
    this.use({ ...kept, job }, lost.length ? ORDERS : kept.at, false);
    this.hasUnsavedWork = !!kept.hasUnsavedWork;
    this.keep();
    byId("study").inert = false;
    if (lost.length && !byId("study").hidden) {
      showNotes([
        `Your forms are as you left them, but the app no longer has ${lost.join(" or ")}. Choose it again, or open a saved study.`,
      ]);
    }
  }

  // The state of the run, for the list of steps.
  get progress() {
    if (this.job.isBusy) return "Running\u2026";
    return this.job.isOutdated ? "For earlier inputs" : this.job.shown ? "Done" : "";
  }

  changed() {
    const inputs = JSON.stringify(this.study.request);
    if (inputs === this.inputs) return;
    this.inputs = inputs;
    this.hasUnsavedWork = true;
    this.job.outdate();
    this.steps.list();
    this.keep();
  }

  // The results can be kept only with the files from which they came.
  get results() {
    const { shown, isOutdated } = this.job;
    const hasItsFiles =
      shown && JSON.stringify(idsOf(shown.memo)) === JSON.stringify(idsOf(this.study.files));
    return hasItsFiles ? { job: shown.job.id, is_outdated: isOutdated } : {};
  }

  keep() {
    const { study, steps, hasUnsavedWork } = this;
    remember("study", { values: study.keys, ...study.files, ...this.results, at: steps.at, hasUnsavedWork });
  }

  mayReplace() {
    return !this.hasUnsavedWork || confirm("The present study has not been saved. Replace it?");
  }

  // Shows another study, at this step.
  use({ values, job, is_outdated: isOutdated, ...files }, at, takesFocus = true) {
    this.study.replace(values, files);
    this.inputs = JSON.stringify(this.study.request);
    this.hasUnsavedWork = false;
    this.job.clear();
    if (job?.summary) {
      this.job.show(job, this.study.files, isOutdated ? {} : undefined);
      this.job.say("These results were kept from an earlier run.");
    }
    this.steps.reset();
    this.steps.show(at, takesFocus);
    this.showFindings(null);
    this.study.file.read();
  }

  // Takes the keys of an edited brief. The results stay.
  edit(keys, files) {
    this.study.replace(keys, files);
    this.steps.show(this.steps.at);
    this.study.file.read();
    return this.steps.check();
  }

  async drop(files) {
    if (byId("study").inert) throw refusal("The app is still starting. Drop the file in again.");
    if (files.some(isBrief) || (await isStudy(files[0]))) return this.open(files);
    const { upload } = this.study.file;
    if (
      upload &&
      this.steps.at > COLUMNS &&
      !confirm(`Take ${files[0].name} as the order file, in place of ${upload.name}?`)
    )
      return;
    await this.steps.whileBusy(this.study.takeOrders(files));
    this.steps.reset();
    this.steps.show(COLUMNS);
  }

  async openExample() {
    if (this.mayReplace()) this.use(await call("studies/example", {}), COLUMNS);
  }

  // Opens a saved study, or a brief with the scenarios that it names.
  async open(files) {
    if (files.some(isBrief)) {
      const { values, notes } = await this.editor.readFiles(files);
      if (!this.mayReplace()) return;
      this.use({ values }, ORDERS);
      return showNotes(notes);
    }
    if (files.length > 1)
      throw refusal("Choose one saved study, or a brief together with its scenario files.");
    const opened = await send("studies/open", files[0], 500);
    if (this.mayReplace()) this.use(opened, opened.job ? RESULTS : ORDERS);
  }

  async save() {
    const { study, results } = this;
    const saving = (more) => respond("studies/save", { ...study.request, ...more });
    let hasResults = !!results.job;
    const response = await saving(results).catch((error) => {
      if (error.status !== 404 || !hasResults) throw error;
      hasResults = false; // The server keeps only so many jobs.
      return saving({});
    });
    download(`${study.stem}.zip`, await response.blob());
    this.hasUnsavedWork = false;
    this.keep();
    if (this.job.shown && !hasResults) {
      showNotes([
        "The study was saved without its results, since they are for other files or no longer there. Run it again to include them.",
      ]);
    }
  }

  run() {
    if (this.job.isBusy) return;
    this.job.start.focus();
    this.job.run();
  }

  async prepare() {
    const { files } = this.study;
    const text = await this.steps.checkedBrief();
    return ["jobs/design", { text, ...idsOf(files) }, files];
  }

  // Shows what a running job has found so far, or with null the findings of the report.
  showFindings(running) {
    const { shown } = this.job;
    this.hasUnsavedWork ||= !!running;
    const findings = (running ?? shown?.job)?.findings ?? [];
    const state = JSON.stringify([!!running, findings]);
    if (running && state === this.drawn) return;
    this.drawn = state;
    const open = (finding) => attempt(() => this.openScenario(finding, shown.memo));
    byId("findings").replaceChildren(findings.length ? findingsTable(findings, running ? null : open) : "");
    byId("study-results").classList.toggle("running", !!running);
    this.job.start.textContent = shown ? "Run it again" : "Run the study";
    this.job.start.classList.toggle("primary", !shown);
    this.steps.list();
    this.keep();
  }
}
