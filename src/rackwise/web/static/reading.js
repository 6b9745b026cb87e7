// The controls that say how an order file is read: its columns, its rows, and the rest.
import { fold, row } from "./form.js";
import { rowFilter } from "./row-filter.js";
import { attempt, button, byId, div, element, fileButton, redraw } from "./view.js";

const COLUMN = "demand.columns.";
const USUAL_ROLES = ["order", "sku", "quantity", "time", "date"];
const WORDS = {
  "demand.columns.order": { help: "It groups the lines." },
  "demand.columns.sku": { help: "The article that is picked." },
  "demand.columns.quantity": { help: "The units of a line." },
  "demand.columns.time": { help: "With or without its date." },
  "demand.columns.date": { help: "It may hold the time too." },
  "demand.columns.due": { help: "If each order has a due time of its own." },
};

export class ReadingForm {
  fields = [];
  columns = div("fields");
  filter = div("");
  rest = div("");

  constructor(file, prefix) {
    this.file = file;
    this.prefix = prefix;
  }

  // The controls are made anew only for another file, so that none is taken from under the user.
  update() {
    const { upload, join, found, values } = this.file;
    if (!found) return;
    const shape = JSON.stringify([upload, join, found.names, this.fields.length]);
    if (shape !== this.shape || values !== this.values) this.build();
    Object.assign(this, { shape, values });
    for (const field of this.fields) this.refresh(field, byId(this.prefix + field.key));
  }

  // Shows what was found for a field, and points it out if a message names it.
  refresh({ key, label }, control) {
    const { roles, error, warnings } = this.file.found;
    if (!control) return;
    const isNamedIn = (message) => !!message?.includes(`\u201c${label}\u201d`);
    control.ariaInvalid = isNamedIn(error);
    if (this.more.contains(control) && [error, ...warnings].some(isNamedIn)) this.more.open = true;
    if (!key.startsWith(COLUMN) || !control.options) return;
    const taken = roles[key.slice(COLUMN.length)];
    const unset = taken ? `${taken} (found)` : "not chosen";
    control.options[0].text = control.value ? "find it by name" : unset;
  }

  build() {
    const { file, prefix } = this;
    const usual = USUAL_ROLES.map((role) => this.fields.find((field) => field.key === COLUMN + role)).filter(
      Boolean,
    );
    const rare = this.fields.filter((field) => !usual.includes(field) && field.key !== "demand.where");
    const rows = (fields) => fields.flatMap((field) => this.rowsOf(field));
    const [own, folded] = [rows(usual), rows(rare)];
    for (const made of [...own, ...folded]) made.onchange = () => file.read();
    this.more = fold("Dates, sheet and other columns", div("fields", ...folded));
    redraw(this.columns, ...own);
    redraw(this.filter, rowFilter(file, prefix));
    redraw(this.rest, this.joinTools(), this.more);
  }

  rowsOf(declared) {
    const { found, values } = this.file;
    const isColumn = declared.key.startsWith(COLUMN);
    const field = {
      ...declared,
      ...WORDS[declared.key],
      ...(isColumn && { choices: found.names.filter(Boolean) }),
    };
    if (field.key === `${COLUMN}sku`) return this.skuRows(field);
    return row(field, values[field.key], (key, value) => (values[key] = value), this.prefix);
  }

  // A SKU may be two columns, which the key holds with a plus between them.
  skuRows(field) {
    const { file, prefix } = this;
    const whole = String(file.values[field.key] ?? "");
    const parts = field.choices.includes(whole) ? [whole] : whole.split(/\+(.*)/, 2);
    const change = (at) => (_, value) => {
      parts[at] = value;
      const first = parts[0] || (parts[1] && file.found.roles.sku?.split("+")[0]);
      file.values[field.key] = [first, parts[1]].filter(Boolean).join("+");
    };
    const second = {
      key: "second-sku",
      label: "Size or colour",
      help: "If it is part of the SKU.",
      blank: "none",
    };
    return [
      row(field, parts[0], change(0), prefix),
      row({ ...field, ...second }, parts[1], change(1), prefix),
    ];
  }

  joinTools() {
    const { file } = this;
    const id = `${this.prefix}upload-join`;
    const remove = () => {
      byId(id).focus();
      attempt(() => file.joinWith(null));
    };
    return div(
      "toolbar",
      fileButton("Choose a file to join", id, ([chosen]) => file.joinWith(chosen)),
      file.join
        ? element("span", { className: "attached" }, file.join.name)
        : element("span", { className: "note" }, "if the orders' times are in a second file"),
      file.join ? button("Do not join", remove) : "",
    );
  }
}
