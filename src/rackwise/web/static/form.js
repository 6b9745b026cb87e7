// The fields of forms, built from the declarations of their keys.
import { div, element, wordsOf } from "./view.js";

function control(field, value) {
  if (["rack.layout", "stock.skus"].includes(field.key))
    return element("textarea", { rows: 4, wrap: "off", value });
  if (!field.choices.length) {
    const isNumber = /^[\d[]/.test(field.default) && !/[a-z]/.test(field.default);
    return element("input", { value, placeholder: field.placeholder ?? (isNumber ? field.default : "") });
  }
  const choices = [...new Set([...field.choices, value])].filter(Boolean);
  const select = element("select", {}, new Option(field.blank ?? "default", ""));
  select.append(...choices.map((choice) => new Option(field.names?.[choice] ?? choice, choice)));
  return Object.assign(select, { value });
}

// Makes a control or a group stand for a key, and returns the line that shows its errors.
export function errorLine(control, key) {
  control.dataset.key = key;
  control.setAttribute("aria-describedby", `${control.id}-error ${control.id}-help`);
  return element("p", { className: "error", id: `${control.id}-error` });
}

// Returns a labelled control. `prefix` keeps its id apart from that on another page.
export function row(field, value, onchange, prefix = "") {
  const id = prefix + field.key;
  const input = Object.assign(control(field, value ?? ""), { id, name: field.key, spellcheck: false });
  input.oninput = () => onchange(field.key, input.value);
  const unit = field.unit ? element("span", {}, ` (${field.unit})`) : "";
  const usual = field.is_required ? "Required." : `Default: ${field.default.replaceAll('"', "")}.`;
  return div(
    "field",
    element("label", { htmlFor: id }, field.label, unit),
    input,
    errorLine(input, field.key),
    element("p", { className: "note", id: `${id}-help` }, field.help ?? `${field.meaning}. ${usual}`),
  );
}

// Returns several controls that give one key its value.
export function group({ id, key, legend, help = "" }, ...children) {
  const made = element("fieldset", { id }, element("legend", {}, legend));
  made.append(element("p", { className: "note", id: `${id}-help` }, help), ...children, errorLine(made, key));
  return made;
}

// Returns a checkbox or a radio button with its label.
export function option(text, properties) {
  return element("label", { className: "option" }, element("input", properties), element("span", {}, text));
}

// Returns a checkbox for each [value, text]. `onchange` is given the values that are ticked.
export function ticks(choices, ticked, onchange) {
  const boxes = choices.map(([value, text]) =>
    option(text, { type: "checkbox", value, checked: ticked.includes(value) }),
  );
  const host = div("options", ...boxes);
  host.oninput = () => onchange([...host.querySelectorAll(":checked")].map((box) => box.value));
  return host;
}

// Returns a radio button for each [value, text].
export function radios(name, choices, chosen, onchange) {
  const one = ([value, text]) =>
    option(text, { type: "radio", name, id: `${name}-${value}`, value, checked: value === chosen });
  return element(
    "div",
    { className: "options", oninput: (event) => onchange(event.target.value) },
    ...choices.map(one),
  );
}

// Returns a list to choose from, with a [value, text] for each entry.
export function select(choices, value, properties) {
  const made = element("select", properties, ...choices.map(([each, text]) => new Option(text, each)));
  return Object.assign(made, { value });
}

// Folds controls away. The fold starts open if one has a value, and its title counts those.
export function fold(title, ...children) {
  const count = element("span", { className: "count" });
  const made = element("details", {}, element("summary", {}, title, count), ...children);
  const recount = () => {
    const controls = made.querySelectorAll("input:not([type=checkbox], [type=radio]), select, textarea");
    const filled =
      [...controls].filter((each) => each.value).length + made.querySelectorAll(".attached").length;
    count.textContent = filled ? `${filled} set` : "";
    return filled;
  };
  made.addEventListener("input", recount);
  return Object.assign(made, { open: recount() > 0 });
}

// Under each heading, shows the fields that are common or set, and folds the others away.
export function buildForm(host, groups, isSet, rowOf) {
  const part = ([heading, fields]) => {
    const isShown = (field) => field.is_common || field.is_required || isSet(field);
    const shown = fields.filter(isShown);
    const rare = fields.filter((field) => !isShown(field));
    const title = `${shown.length ? "More settings" : "Settings"} (${rare.length})`;
    const folded = rare.length ? fold(title, ...rare.map(rowOf)) : "";
    return element(
      "section",
      { ariaLabel: heading },
      element("h2", {}, heading),
      ...shown.map(rowOf),
      folded,
    );
  };
  host.replaceChildren(...groups.filter(([, fields]) => fields.length).map(part));
}

// Returns an error's words for a place away from its field, where they need the field's label.
export function withLabel(error, fields) {
  const label = fields.find((field) => field.key === error.key)?.label;
  const words = wordsOf(error);
  return label && !words.toLowerCase().includes(`\u201c${label.toLowerCase()}`)
    ? `${label}: ${words}`
    : words;
}

// Puts each error at its field and clears the other fields. Returns the errors that have no field.
export function markErrors(host, errors) {
  const controls = [...host.querySelectorAll("[data-key]")];
  for (const control of controls) {
    const own = errors.filter((error) => error.key === control.dataset.key);
    control.ariaInvalid = own.length > 0;
    document.getElementById(`${control.id}-error`).textContent = own.map(wordsOf).join(" ");
    for (const details of host.querySelectorAll("details"))
      details.open ||= own.length > 0 && details.contains(control);
  }
  return errors.filter((error) => !controls.some((control) => control.dataset.key === error.key));
}
