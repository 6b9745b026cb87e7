// The controls for demand.where, whose conditions are written COLUMN=A,B or COLUMN!=A.
import { group, select, ticks } from "./form.js";
import { button, div, element, whole } from "./view.js";

const KEY = "demand.where";
const HELP =
  "Cancelled lines and movements that are no picks are left out where they are recognised. Add conditions for the rest.";

function parsed(line) {
  const [, column = "", sign = "=", text = ""] = line.match(/^\s*([^=]*?[^=!\s])\s*(!=|==?)(.*)$/) ?? [];
  return { column, sign: sign === "!=" ? sign : "=", text: text.trim() };
}

// Returns a condition's lines. Its `text` is null until it has values, since "" is the empty cell.
function written({ column, sign, text, ticked = [], unticked }) {
  if (!column || text === null) return [];
  if (ticked.length < 2 || !ticked.some((value) => value.includes(","))) return [`${column}${sign}${text}`];
  // A value with a comma cannot stand in a list, so each value to leave out gets its own line.
  return (sign === "=" ? unticked : ticked).map((value) => `${column}!=${value}`);
}

export function rowFilter(file, prefix) {
  const conditions = String(file.values[KEY] ?? "")
    .split("\n")
    .filter((line) => line.trim())
    .map(parsed);
  const list = div("conditions");
  const { names, sample } = file.found;

  function changed() {
    const text = conditions.flatMap(written).join("\n");
    if (text === (file.values[KEY] ?? "")) return;
    file.values[KEY] = text;
    file.read();
  }

  function rowOf(condition) {
    const headings = [...new Set([...names, condition.column])].filter(Boolean).map((name) => [name, name]);
    const column = select([["", "Choose a column"], ...headings], condition.column, { ariaLabel: "Column" });
    const sign = select(
      [
        ["=", "is"],
        ["!=", "is not"],
      ],
      condition.sign,
      { ariaLabel: "Is or is not" },
    );
    const values = div("values");
    const draw = () => {
      const known = Object.hasOwn(sample.values, condition.column) && sample.values[condition.column];
      values.replaceChildren(condition.column && valuesOf(condition, known, changed));
    };
    column.onchange = () => {
      Object.assign(condition, { column: column.value, text: null, ticked: [] });
      draw();
      changed();
    };
    sign.onchange = () => {
      condition.sign = sign.value;
      changed();
    };
    const remove = button("Remove the condition", () => {
      conditions.splice(conditions.indexOf(condition), 1);
      made.remove();
      add.focus();
      changed();
    });
    const made = div("condition", div("toolbar", "Keep the rows whose", column, sign), values, remove);
    draw();
    return made;
  }

  const add = button("Add a condition", () => {
    conditions.push({ column: "", sign: "=", text: null });
    list.append(rowOf(conditions.at(-1)));
    list.lastChild.querySelector("select").focus();
  });
  list.append(...conditions.map(rowOf));
  return group({ id: `${prefix}row-filter`, key: KEY, legend: "Row filter", help: HELP }, list, add);
}

// Returns checkboxes if the column's values are `known` with their counts, and else a text field.
function valuesOf(condition, known, changed) {
  const set = (text) => {
    condition.text = text;
    changed();
  };
  if (!known) {
    const input = element("input", {
      ariaLabel: "Values",
      placeholder: "Values, with commas between",
      value: condition.text ?? "",
    });
    input.onchange = () => set(input.value.trim() || null);
    return input;
  }
  const spelled = (text) => known.find(([value]) => value.toLowerCase() === text.trim().toLowerCase())?.[0];
  const { text } = condition;
  const parts = text === null ? [] : spelled(text) === undefined ? text.split(",") : [text];
  const ticked = parts.map((part) => spelled(part) ?? part.trim());
  const absent = ticked.filter((value) => spelled(value) === undefined).map((value) => [value, 0]);
  const choices = [...known, ...absent].map(([value, rows]) => [
    value,
    `${value || "(empty)"} (${whole(rows)})`,
  ]);
  return ticks(choices, ticked, (values) => {
    condition.ticked = values;
    condition.unticked = known.map(([value]) => value).filter((value) => !values.includes(value));
    set(values.length ? values.join(",") : null);
  });
}
