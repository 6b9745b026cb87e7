// Results side by side, with the settings in which they differ.
import { recall, remember } from "./api.js";
import { button, byId, element } from "./view.js";

export class Pins {
  constructor() {
    this.update(recall("pins", []));
  }

  add({ title, values, labels, answer, figures }) {
    this.update([...this.pins, { title, values, labels, answer: answer[0], figures }]);
    byId("pins").scrollIntoView({ block: "nearest" });
  }

  update(pins) {
    this.pins = pins;
    remember("pins", pins);
    byId("pins").hidden = !pins.length;
    const heads = pins.map((pin, at) => element("th", { scope: "col" }, `${at + 1}. ${pin.title}`));
    const unpin = (pin, at) => button(`Unpin ${at + 1}`, () => this.update(pins.toSpliced(at, 1)));
    const rows = [...this.rows(), ["", pins.map(unpin)]].map(([name, cells]) =>
      element("tr", {}, element("th", { scope: "row" }, name), ...cells.map((c) => element("td", {}, c))),
    );
    const head = element("thead", {}, element("tr", {}, element("th", { scope: "col" }, "Figure"), ...heads));
    const table = element("table", {}, head, element("tbody", {}, ...rows));
    byId("pins").replaceChildren(
      element("h2", {}, "Pinned results"),
      element("div", { className: "scroll", tabIndex: 0 }, table),
    );
  }

  *rows() {
    const { pins } = this;
    yield ["Answer", pins.map((pin) => pin.answer)];
    for (const label of new Set(pins.flatMap((pin) => pin.figures.map((figure) => figure.label)))) {
      const found = pins.map((pin) => pin.figures.find((figure) => figure.label === label));
      yield [label, found.map((f) => (f ? `${f.value} ${f.interval} ${f.unit}` : ""))];
    }
    for (const key of new Set(pins.flatMap((pin) => Object.keys(pin.values)))) {
      const cells = pins.map((pin) => (pin.values[key] ?? "").slice(0, 60));
      const label = pins.map((pin) => pin.labels?.[key]).find(Boolean) ?? key;
      if (key !== "system" && new Set(cells).size > 1) yield [label, cells];
    }
  }
}
