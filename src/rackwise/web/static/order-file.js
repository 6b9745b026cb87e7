// An uploaded order file, with the keys that say how it is read and what the server then found.
import { call, send } from "./api.js";

const READING = /^demand\.(columns\.|where|picks|date_order|sheet|encoding|shift_)/;
export const isReading = (key) => READING.test(key);

const NOTHING = {
  names: [],
  roles: {},
  summary: [],
  warnings: [],
  left_out: [],
  counts: {},
  lines_by_hour: [],
};
const NO_SAMPLE = { headings: [], rows: [], values: {} };

export class OrderFile {
  // `onchange` is called whenever the file, its keys or what was found have changed.
  constructor(onchange) {
    this.onchange = onchange;
    this.attach(null);
  }

  // What a request adds to a scenario's own values.
  get request() {
    return { upload: this.upload?.id, join: this.join?.id, values: this.values };
  }

  attach(upload, join = null, values = {}) {
    Object.assign(this, { upload, join, values, found: null, isBusy: false, turn: {} });
  }

  // Several files are one period. Keys that were opened ahead of their file are kept for it.
  async take(files) {
    let upload = null;
    for (const file of files) upload = await send("uploads", file, 200, upload && { after: upload.id });
    this.attach(upload, null, this.upload ? {} : this.values);
    await this.read();
  }

  async joinWith(file) {
    this.join = file && (await send("uploads", file, 200));
    await this.read();
  }

  remove() {
    this.attach(null);
    this.onchange();
  }

  read() {
    return (this.reading = this.ask());
  }

  async ask() {
    const turn = (this.turn = {});
    this.isBusy = !!this.upload;
    this.onchange();
    if (!this.upload) return;
    const failure = ({ message, status }) => ({
      ...NOTHING,
      sample: NO_SAMPLE,
      error: message,
      isGone: status === 404,
    });
    const found = await call("columns", this.request).catch(failure);
    if (turn !== this.turn) return;
    Object.assign(this, { found, isBusy: false });
    this.onchange();
  }
}
