// A form for the keys of a scenario, built from their declarations.
import { element } from "./view.js";

function control(field, value) {
  if (["rack.layout", "stock.skus"].includes(field.key)) return element("textarea", { rows: 4, wrap: "off", value });
  if (field.key === "demand.where") return element("textarea", { rows: 2, placeholder: "One on each line", value });
  if (!field.choices.length) {
    const isNumber = /^[\d[]/.test(field.default) && !/[a-z]/.test(field.default);
    return element("input", { value, placeholder: isNumber ? field.default : "" });
  }
  const choices = [...new Set([...field.choices, value])].filter(Boolean);
  const select = element("select", {}, new Option(field.blank ?? "default", ""));
  select.append(...choices.map((choice) => new Option(choice, choice)));
  return Object.assign(select, { value });
}

export function row(field, value, onchange) {
  const id = field.key;
  const input = Object.assign(control(field, value ?? ""), { id, name: id, spellcheck: false });
  input.oninput = () => onchange(id, input.value);
  input.setAttribute("aria-describedby", `${id}-error ${id}-help`);
  const unit = field.unit ? element("span", {}, ` (${field.unit})`) : "";
  const usual = field.is_required ? "Required." : `Default: ${field.default.replaceAll('"', "")}.`;
  return element(
    "div",
    { className: "field" },
    element("label", { htmlFor: id }, field.label, unit),
    input,
    element("p", { className: "error", id: `${id}-error` }),
    element("p", { className: "note", id: `${id}-help` }, `${field.meaning}. ${usual}`),
  );
}

export function buildForm(host, sections, values, onchange) {
  const groups = Object.entries(sections).filter(([, fields]) => fields.length);
  host.replaceChildren(
    ...groups.map(([name, fields], at) => {
      const title = name[0].toUpperCase() + name.slice(1).replaceAll("_", " ").replace(".", ": ");
      const rows = fields.map((field) => row(field, values[field.key], onchange));
      return element("details", { open: at === 0 }, element("summary", {}, title), ...rows);
    }),
  );
}

// Puts each error at its field, if it has one, and clears the others.
export function markErrors(host, errors) {
  for (const input of host.querySelectorAll("[name]")) {
    const own = errors.filter((error) => error.key === input.name);
    input.ariaInvalid = own.length > 0;
    document.getElementById(`${input.name}-error`).textContent = own.map((e) => e.message).join(" ");
    if (own.length && input.closest("details")) input.closest("details").open = true;
  }
}
