// The order file of the pages for one system and for a brief.
import { OrderFile } from "./order-file.js";
import { ReadingForm } from "./reading.js";
import { byId, onFiles, paragraphs } from "./view.js";

export class OrdersPanel {
  constructor(onchange) {
    this.file = new OrderFile(() => {
      this.draw();
      if (!this.file.isBusy) onchange();
    });
    this.reading = new ReadingForm(this.file, "");
    byId("orders-form").append(this.reading.columns, this.reading.filter, this.reading.rest);
    onFiles(byId("upload"), (files) => this.file.take(files));
    byId("orders-remove").onclick = () => {
      this.file.remove();
      byId("upload").focus();
    };
  }

  draw() {
    const { upload, join, values, found, isBusy } = this.file;
    const given = this.reading.fields
      .filter(({ key }) => values[key])
      .map(({ key, label }) => `${label}: ${values[key]}`);
    byId("orders-name").textContent = upload?.name ?? "or drop one here, in place of a rate";
    byId("orders-remove").hidden = !upload;
    byId("orders-form").hidden = !found;
    byId("orders-form").open ||= !!found?.error;
    byId("orders-status").classList.toggle("stale", isBusy && !!found);
    byId("orders-status").replaceChildren(
      ...paragraphs(isBusy && !found ? ["Reading the file\u2026"] : []),
      ...paragraphs(found?.error ? [found.error] : [], "error"),
      ...paragraphs(found?.summary ?? []),
      ...paragraphs(found?.warnings ?? [], "note"),
      ...paragraphs(found ? [...given, ...(join ? [`Joined with ${join.name}`] : [])] : [], "note attached"),
    );
    this.reading.update();
  }
}
