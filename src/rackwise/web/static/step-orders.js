// The first step of a study: where its demand comes from.
import { card, fields, PREFIX } from "./study-fields.js";
import { attempt, button, byId, div, element, fileButton, paragraphs } from "./view.js";

const CHOOSER = `${PREFIX}upload`;
const RATE = {
  "needs.rate": { unit: "", help: "In a busy working hour." },
  "needs.order_lines": { placeholder: "1", help: "A whole number." },
};

export const ordersStep = {
  title: "Orders",
  lead: "rackwise finds the cheapest automated warehouse that gets your orders out on time. Start with those orders.",
  owns: /^needs\.(rate|orders|order_lines)$/,
  follows: true,

  summary: (study) =>
    study.file.upload?.name ?? (study.isAtARate ? `${study.values["needs.rate"]} lines an hour` : ""),

  draw(study, page) {
    const { upload } = study.file;
    const choose = fileButton(
      upload ? "Choose another export" : "Choose your export",
      CHOOSER,
      (files) => page.drop(files),
      true,
    );
    const zone = div(
      "dropzone",
      ...(upload ? attached(study) : invitation()),
      div("toolbar", choose, upload ? remover(study) : ""),
    );
    if (upload)
      return [zone, "needs.order_lines" in study.values ? fields(study, { "needs.order_lines": {} }) : ""];
    choose.classList.add("primary");
    const example = card(
      "Or try an example",
      element(
        "p",
        { className: "note" },
        "A small web shop, with a day of generated orders, a hall and two cut-offs. Every form is filled in.",
      ),
      div(
        "toolbar",
        button("Take the example", () => attempt(() => page.openExample())),
      ),
    );
    return [zone, div("pair", card("Or give a rate", fields(study, RATE)), example)];
  },
};

function invitation() {
  return [
    element("p", { className: "large" }, "Drop an export of your order lines here"),
    ...paragraphs(
      [
        "It needs a row for each order line, with its SKU and its time. A peak day is enough.",
        "CSV, Excel and most other tables are read as they are. Several files make one period.",
      ],
      "note",
    ),
  ];
}

function attached({ file }) {
  const state =
    file.found?.summary[0] ??
    (file.found ? "Its columns need a look in the next step." : "Reading the file\u2026");
  return [element("p", { className: "large" }, file.upload.name), element("p", { className: "note" }, state)];
}

function remover(study) {
  return button("Remove the file", () => {
    study.file.remove();
    byId(CHOOSER).focus();
  });
}
