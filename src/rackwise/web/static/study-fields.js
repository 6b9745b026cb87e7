// The fields of the study's steps, in the words and units of its users.
import { fold, row } from "./form.js";
import { div, element } from "./view.js";

export const PREFIX = "study-";

// These keys are typed in per cent. `base` is the key's value at 0%.
const SHARES = {
  "needs.on_time": { base: 0, mend: "Give a percentage above 0 and up to 100." },
  "needs.max_utilization": { base: 0, mend: "Give a percentage above 0 and up to 100." },
  "needs.growth": { base: 1, mend: "Give a percentage above \u2212100, such as 20 for a fifth more orders." },
  "needs.yearly_growth": { base: 0, mend: "Give a percentage from 0 to 100." },
  "basis.interest": { base: 0, mend: "Give a percentage from 0 to 100." },
  "basis.maintenance": { base: 0, mend: "Give a percentage from 0 to 100." },
};
const tidy = (number) => Number(number.toFixed(10));
const perCent = (text) => text.match(/^\s*([-+]?\d*[.,]?\d+)\s*%?\s*$/)?.[1].replace(",", ".");

// Returns a key's value as its field shows it.
export function shown(key, value = "") {
  if (!SHARES[key]) return String(value);
  const share =
    typeof value === "number" ? value : value.includes("%") ? perCent(value) / 100 : parseFloat(value);
  const isNumber = typeof value === "number" || perCent(value) !== undefined;
  return isNumber ? String(tidy(100 * (share - SHARES[key].base))) : value;
}

// What is no number stays text, which the server refuses.
function stored(key, text) {
  const typed = SHARES[key] && perCent(text);
  return typed ? tidy(typed / 100 + SHARES[key].base) : text;
}

// The server speaks of shares, where these fields have per cent.
export function inPerCent(error) {
  const isOutOfRange = error.message.startsWith(`${error.key} = `) && /is not|unit/.test(error.message);
  return SHARES[error.key] && isOutOfRange ? { ...error, wording: SHARES[error.key].mend } : error;
}

// Returns the field for a key. `words` replace parts of its declaration, such as its label.
export function field(study, key, words = {}) {
  const declared = study.field(key);
  const usual = study.shared.figures[key.replace(/^basis\./, "cost.")];
  const isMoney = /^basis\.(floor|wage|energy)/.test(key);
  const own = usual === undefined ? {} : { default: shown(key, isMoney ? converted(study, usual) : usual) };
  if (SHARES[key]) Object.assign(own, { unit: "%", default: own.default ?? shown(key, declared.default) });
  const set = (_, text) => study.set(key, stored(key, text));
  return row({ ...declared, ...own, ...words }, shown(key, study.values[key]), set, PREFIX);
}

// Returns a price of the catalogue in the project's currency.
export function converted(study, euros) {
  const rate = Number(String(study.values["project.exchange_rate"]).replace(",", ".")) || 1;
  return Number((euros * rate).toPrecision(6));
}

// Returns the fields for a table of keys with their words.
export function fields(study, words) {
  return div("fields", ...Object.entries(words).map(([key, own]) => field(study, key, own)));
}

// Folds away the keys that match and are not among those `shown` already.
export function rare(study, title, pattern, shown = {}) {
  const keys = study.fields.map(({ key }) => key).filter((key) => pattern.test(key) && !(key in shown));
  return fold(title, div("fields", ...keys.map((key) => field(study, key))));
}

export function card(title, ...children) {
  return element("section", { className: "card" }, element("h3", {}, title), ...children);
}
