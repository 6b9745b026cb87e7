// The order file: dropping it in, and correcting how it is read.
import { call, send } from "./api.js";
import { row } from "./form.js";
import { attempt, byId, element, onFiles, paragraphs } from "./view.js";

const READING = /^demand\.(columns\.|where|picks|date_order|sheet|encoding|shift_)/;
export const isReading = (key) => READING.test(key);

export class Orders {
  upload = null;
  join = null;
  values = {};
  fields = [];

  constructor(onchange) {
    this.onchange = onchange;
    onFiles("upload", (files) => this.take(files));
    onFiles("upload-join", async ([file]) => this.use(this.upload, await send("uploads", file, 200)));
    byId("join-remove").onclick = () => this.use(this.upload);
    byId("orders-remove").onclick = () => this.use(null);
    addEventListener("dragover", (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.add("dragging");
    });
    addEventListener("dragleave", () => document.body.classList.remove("dragging"));
    addEventListener("drop", (event) => {
      const files = [...event.dataTransfer.files];
      document.body.classList.remove("dragging");
      if (!files.length) return;
      event.preventDefault();
      attempt(() => this.take(files));
    });
  }

  // What a request adds to a scenario's own values.
  get request() {
    return { upload: this.upload?.id, join: this.join?.id, values: this.values };
  }

  // Several files are one period.
  async take(files) {
    let upload = null;
    for (const file of files) upload = await send("uploads", file, 200, upload && { after: upload.id });
    if (this.upload) this.values = {};
    await this.use(upload);
  }

  async use(upload, join = null) {
    this.upload = upload;
    this.join = join;
    byId("joining").hidden = !upload;
    byId("join-name").textContent = join?.name ?? "if the orders' times are in a second file";
    byId("join-remove").hidden = !join;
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
    const rows = this.fields.flatMap((field) => {
      const role = field.key.split("columns.")[1];
      const blank = roles[role] ? `${roles[role]} (found)` : "not chosen";
      const label = `${role === "sku" ? "SKU" : field.label} column`;
      const shown = role ? { ...field, label, choices: names, blank } : field;
      if (role === "sku") return this.skuRows(shown, roles.sku);
      return row(shown, this.values[field.key], (key, value) => (this.values[key] = value));
    });
    for (const made of rows) made.onchange = () => this.read().then(this.onchange);
    const title = element("summary", {}, "Columns and dates");
    byId("orders-form").replaceChildren(element("details", { open: isOpen || !!error }, title, ...rows));
    if (focused) byId(focused)?.focus();
  }

  // A SKU may be two columns, which the key holds with a plus between them.
  skuRows(field, found) {
    const whole = this.values[field.key] ?? "";
    const parts = field.choices.includes(whole) ? [whole] : whole.split(/\+(.*)/, 2);
    const change = (at) => (_, value) => {
      parts[at] = value;
      const first = parts[0] || (parts[1] && found?.split("+")[0]);
      this.values[field.key] = [first, parts[1]].filter(Boolean).join("+");
    };
    const meaning = "A second column that is part of the SKU";
    const second = { key: "second-sku", label: "Size or colour", meaning, default: "none", blank: "none" };
    return [row(field, parts[0], change(0)), row({ ...field, ...second }, parts[1], change(1))];
  }
}
