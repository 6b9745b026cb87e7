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
    const { upload, found, isBusy } = this.file;
    byId("orders-name").textContent = upload?.name ?? "or drop one here, in place of a rate";
    byId("orders-remove").hidden = !upload;
    const isNew = byId("orders-form").hidden;
    byId("orders-form").hidden = !found;
    byId("orders-form").open ||= !!found?.error || (isNew && Object.values(this.file.values).some(Boolean));
    byId("orders-status").classList.toggle("stale", isBusy && !!found);
    byId("orders-status").replaceChildren(
      ...paragraphs(isBusy && !found ? ["Reading the file\u2026"] : []),
      ...paragraphs(found?.error ? [found.error] : [], "error"),
      ...paragraphs(found?.summary ?? []),
      ...paragraphs(found?.warnings ?? [], "note"),
    );
    this.reading.update();
  }
}
