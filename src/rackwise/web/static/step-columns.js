// The step of a study in which the user confirms how the order file is read.
import { isReading } from "./order-file.js";
import { ReadingForm } from "./reading.js";
import { card, PREFIX } from "./study-fields.js";
import { counted, div, element, paragraphs, whole } from "./view.js";

const ROLES = {
  order: "Order",
  sku: "SKU",
  quantity: "Quantity",
  time: "Time",
  date: "Date",
  elapsed: "Elapsed",
  due: "Due",
};

export const columnsStep = {
  title: "Columns and rows",
  lead: "Check that the right columns were taken, and that the picks are the rows that you expect.",
  owns: /^(set\.)?demand\.(columns|where|picks|date_order|sheet|encoding|shift_|join)/,
  isSkipped: (study) => !study.file.upload,

  summary({ file, isAtARate }) {
    if (isAtARate) return "Not needed with a rate";
    if (!file.found) return "";
    return file.found.error ? "Cannot be read yet" : counted(file.found.counts.lines, "pick");
  },

  draw(study) {
    if (!study.file.upload) return paragraphs(["There is no order file, so there is nothing to confirm."]);
    this.form = new ReadingForm(study.file, PREFIX);
    this.form.fields = study.fields.filter((field) => isReading(field.key));
    this.tally = element("div", { id: "tally", role: "status" });
    this.sample = div("");
    this.kept = element("p", { className: "note" });
    this.cards = div(
      "",
      card("Columns", this.form.columns, this.form.rest),
      div("card", this.form.filter, this.kept),
    );
    this.update(study);
    return [this.tally, this.sample, this.cards];
  },

  mark() {
    this.form?.update();
  },

  update({ file }) {
    const { found, isBusy } = file;
    if (!this.form) return;
    this.tally.classList.toggle("stale", isBusy && !!found);
    this.cards.hidden = !found;
    if (!found) {
      this.tally.replaceChildren(...paragraphs(["Reading the file\u2026"]));
      this.sample.replaceChildren();
    } else if (!isBusy) {
      this.tally.replaceChildren(...(found.error ? paragraphs([found.error], "error") : tally(found)));
      this.sample.replaceChildren(found.sample.rows.length ? sampleTable(file) : "");
      this.kept.textContent = found.error
        ? "The file cannot be read like this. The reason is at the top."
        : `Rows that count as picks: ${whole(found.counts.lines)}.`;
      this.form.update();
    }
  },
};

function tally({ counts, left_out: reasons, warnings, summary }) {
  const figures = {
    "Rows that count as picks": counts.lines,
    "Rows left out": counts.skipped + counts.inbound,
    Orders: counts.orders,
    SKUs: counts.skus,
  };
  const figure = ([name, count]) => div("", element("dt", {}, name), element("dd", {}, whole(count)));
  const others = warnings.filter((warning) => !reasons.some((reason) => warning.endsWith(reason)));
  const list = (title, texts) => {
    const entries = texts.map((text) => element("li", {}, text));
    return texts.length ? div("remarks", element("b", {}, title), element("ul", {}, ...entries)) : "";
  };
  return [
    element("dl", { className: "tally" }, ...Object.entries(figures).map(figure)),
    ...paragraphs(summary.slice(1, 2), "note"),
    list("Why rows were left out", reasons),
    list("Worth a look", others),
  ];
}

function sampleTable({ found: { sample, roles }, values }) {
  const isTaken = (role, heading) => {
    const taken = String(roles[role] ?? values[`demand.columns.${role}`] ?? "");
    return heading && (taken === heading || taken.split("+").includes(heading));
  };
  const uses = sample.headings.map((heading) => Object.keys(ROLES).filter((role) => isTaken(role, heading)));
  const className = (at) => (uses[at].length ? "taken" : "");
  const heads = sample.headings.map((heading, at) => {
    const use = element("span", { className: "role" }, uses[at].map((role) => ROLES[role]).join(", "));
    return element("th", { scope: "col", className: className(at) }, use, heading);
  });
  const line = (cells) =>
    element("tr", {}, ...uses.map((_, at) => element("td", { className: className(at) }, cells[at] ?? "")));
  const table = element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...heads)),
    element("tbody", {}, ...sample.rows.map(line)),
  );
  return card(
    "The first rows",
    element("div", { className: "sample", tabIndex: 0, role: "group", ariaLabel: "The first rows" }, table),
  );
}
