// The order file: dropping it in, and correcting how it is read.
import { call, send } from "./api.js";
import { row } from "./form.js";
import { attempt, byId, element, onFiles, paragraphs } from "./view.js";

const READING = /^demand\.(columns\.|date_order|sheet|encoding|shift_)/;
export const isReading = (key) => READING.test(key);

export class Orders {
  upload = null;
  values = {};
  fields = [];

  constructor(onchange) {
    this.onchange = onchange;
    onFiles("upload", ([file]) => this.take(file));
    byId("orders-remove").onclick = () => this.use(null);
    addEventListener("dragover", (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.add("dragging");
    });
    addEventListener("dragleave", () => document.body.classList.remove("dragging"));
    addEventListener("drop", (event) => {
      const [file] = event.dataTransfer.files;
      document.body.classList.remove("dragging");
      if (!file) return;
      event.preventDefault();
      attempt(() => this.take(file));
    });
  }

  // What a request adds to a scenario's own values.
  get request() {
    return { upload: this.upload?.id, values: this.values };
  }

  async take(file) {
    const upload = await send("uploads", file, 200);
    if (this.upload) this.values = {};
    await this.use(upload);
  }

  async use(upload) {
    this.upload = upload;
    byId("orders-name").textContent = upload?.name ?? "or drop one here, in place of a rate";
    byId("orders-remove").hidden = !upload;
    byId("orders-form").replaceChildren();
    byId("orders-status").replaceChildren();
    if (upload) await this.read();
    else this.values = {};
    this.onchange();
  }

  async read() {
    const turn = (this.turn = {});
    byId("orders-status").replaceChildren(...paragraphs(["Reading the file\u2026"]));
    const failure = (error) => ({ names: [], roles: {}, summary: [], warnings: [], error: error.message });
    const found = await call("columns", this.request).catch(failure);
    if (turn !== this.turn || !this.upload) return;
    byId("orders-status").replaceChildren(
      ...paragraphs(found.error ? [found.error] : [], "error"),
      ...paragraphs(found.summary),
      ...paragraphs(found.warnings, "note"),
    );
    this.showFields(found);
  }

  showFields({ names, roles, error }) {
    const focused = document.activeElement?.id;
    const isOpen = byId("orders-form").querySelector("details")?.open;
    const rows = this.fields.map((field) => {
      const role = field.key.split("columns.")[1];
      const blank = roles[role] ? `${roles[role]} (found)` : "not chosen";
      const label = `${role === "sku" ? "SKU" : field.label} column`;
      const shown = role ? { ...field, label, choices: names, blank } : field;
      const made = row(shown, this.values[field.key], (key, value) => (this.values[key] = value));
      made.onchange = () => this.read().then(this.onchange);
      return made;
    });
    const title = element("summary", {}, "Columns and dates");
    byId("orders-form").replaceChildren(element("details", { open: isOpen || !!error }, title, ...rows));
    if (focused) byId(focused)?.focus();
  }
}
