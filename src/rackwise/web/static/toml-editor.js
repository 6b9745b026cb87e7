// The study's brief as TOML, for those who know its keys.
import { call, send } from "./api.js";
import { attempt, byId, download, showNotes, showProblems } from "./view.js";

const WHERE = {
  upload: "Choose it under \u201cOrders\u201d.",
  join: "Choose it as the file to join, under \u201cColumns and rows\u201d.",
  items: "Choose it as the item file, under \u201cHall and stock\u201d.",
};
const noteOn = (role, name) =>
  `The brief names the file ${name}, which the app cannot open by itself. ${WHERE[role]}`;
const isScenario = (text) => /^\s*system\s*=/m.test(text.split(/^\s*\[/m)[0]);

export class TomlEditor {
  dialog = byId("toml");
  text = byId("toml-text");

  // `onapply` is given the keys of the edited brief, and the uploads that it still names.
  constructor(study, onapply) {
    this.study = study;
    this.onapply = onapply;
    byId("edit-toml").onclick = () => attempt(() => this.show());
    byId("toml-apply").onclick = () => this.apply().catch((error) => this.complain(error.errors ?? [error]));
    byId("toml-save").onclick = () => download("brief.toml", this.text.value);
    byId("toml-close").onclick = () => this.mayClose() && this.dialog.close();
    this.dialog.oncancel = (event) => this.mayClose() || event.preventDefault();
  }

  async show() {
    const { text, errors } = await call("briefs/write", this.study.request);
    this.text.value = this.original = text;
    this.complain(errors);
    this.dialog.showModal();
    this.text.setSelectionRange(0, 0);
    this.text.scrollTop = 0;
  }

  mayClose() {
    return this.text.value === this.original || confirm("Close without applying your changes?");
  }

  complain(errors) {
    showProblems(byId("toml-problems"), errors, (error) => error.message);
  }

  async apply() {
    const { values, named } = await call("briefs/read", { text: this.text.value });
    const isKept = ([role, upload]) => upload && upload.name === named[role];
    const files = Object.fromEntries(Object.entries(this.study.files).filter(isKept));
    this.dialog.close();
    showNotes(
      Object.entries(named)
        .filter(([role]) => !files[role])
        .map(([role, name]) => noteOn(role, name)),
    );
    await this.onapply(values, files);
  }

  // Returns the keys of the brief among these files, which takes in the others that it names.
  async readFiles(chosen) {
    const texts = {};
    const isText = (file) => /\.(toml|txt)$/i.test(file.name);
    for (const file of chosen.filter(isText)) texts[file.name] = (await send("texts", file, 1)).text;
    const names = Object.keys(texts).filter((name) => /\.toml$/i.test(name));
    const { [names.find((name) => !isScenario(texts[name])) ?? names[0]]: text, ...files } = texts;
    const { values, named } = await call("briefs/read", { text, files });
    return { values, notes: Object.entries(named).map(([role, name]) => noteOn(role, name)) };
  }
}
