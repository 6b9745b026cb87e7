// The page for a brief.
import { call, recall, remember, send } from "./api.js";
import { JobPanel } from "./job.js";
import { attempt, byId, download, onFiles } from "./view.js";

export class BriefPage {
  editor = byId("brief-text");

  constructor(orders, pins) {
    const prepare = () => {
      const { upload, join, values } = orders.request;
      const request = { text: this.editor.value, files: this.files, upload, join, demand: values };
      return ["jobs/design", request, { title: "Design study", values: {} }];
    };
    const words = (error) => error.message; // The text has keys, so its errors name them.
    this.job = new JobPanel("design", {
      title: "The cheapest design",
      verb: "Run the brief",
      prepare,
      pins,
      words,
    });
    this.editor.oninput = () => this.changed();
    byId("save-brief").onclick = () => download("brief.toml", this.editor.value);
    byId("example-brief").onclick = () => {
      if (confirm("Replace the brief by the example?")) attempt(async () => this.use(await call("brief")));
    };
    onFiles(byId("open-brief"), (files) => this.open(files));
  }

  async start() {
    this.use(recall("brief") ?? (await call("brief")));
  }

  use({ text, files = {} }) {
    this.editor.value = text;
    this.files = files;
    const names = Object.keys(files).join(", ");
    byId("brief-files").textContent = names && `Opened with it: ${names}`;
    this.changed();
  }

  // Without a brief among them, the files join the present one.
  async open(chosen) {
    const texts = {};
    for (const file of chosen) texts[file.name] = (await send("texts", file, 1)).text;
    const name = Object.keys(texts).find(
      (each) =>
        !/^\s*system\s*=/m.test(texts[each].split(/^\s*\[/m)[0]) &&
        /^\s*(\[+\s*(options|needs)\s*\]|needs\s*[.=])/m.test(texts[each]),
    );
    const { [name]: text = this.editor.value, ...files } = texts;
    this.use({ text, files: name ? files : { ...this.files, ...files } });
  }

  changed() {
    remember("brief", { text: this.editor.value, files: this.files });
    this.job.outdate();
  }
}
