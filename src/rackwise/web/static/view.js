// Small pieces of page that several parts share. All text goes in as text.
import { element } from "/report/player.js";

export { element };
export const byId = (id) => document.getElementById(id);

export function button(text, onclick, className = "") {
  return element("button", { type: "button", onclick, className }, text);
}

// Messages name the options of the command line. Here these are fields.
export function worded(text) {
  const field = (name) => `the field \u201c${name[0].toUpperCase()}${name.slice(1)}\u201d`;
  return text
    .replace(/ \((in profile, --|in a scenario, |--column )[^)]*\)/g, "")
    .replace(/--column (\w+)=(?:NAME|NUMBER)/g, (_, role) => field(`${role.replace("sku", "SKU")} column`))
    .replace(/add --column "sku=[^"]*"/g, `choose it in ${field("size or colour")}`)
    .replace(/add --column "(\w+)=[^"]*"/g, (_, role) => `choose it in ${field(`${role} column`)}`)
    .replace(/add --where ("[^"]*")/g, (_, condition) => `write ${condition} in ${field("where")}`)
    .replace(/(add )?--picks (positive|negative)/g, (_, add, sign) => `${add ? "choose " : ""}"${sign}" in ${field("picks")}`)
    .replace(/add --join FILE|add the orders' file with --join/g, "choose the file to join")
    .replace(/--(sheet|encoding|where|picks)( NAME)?/g, (_, name) => field(name))
    .replaceAll("--date-order", "the date order")
    .replace(/\. the (field|date order)/g, ". The $1");
}

export function paragraphs(texts, className = "") {
  return texts.map((text) => element("p", { className }, worded(text)));
}

export function showProblems(host, errors) {
  host.replaceChildren(...paragraphs(errors.map((error) => error.message)));
}

export function summary({ verdict, answer, figures, warnings }) {
  const headline = element("p", { className: "headline" }, answer[0]);
  const cards = figures.map(({ label, value, interval, unit }) => {
    const figure = element("dd", {}, element("b", {}, value), ` ${interval} ${unit}`);
    return element("div", {}, element("dt", {}, label), figure);
  });
  const list = element("ul", {}, ...warnings.map((text) => element("li", {}, worded(text))));
  return [
    element("div", { className: `answer ${verdict}` }, headline, ...paragraphs(answer.slice(1))),
    warnings.length ? element("div", { className: "warnings" }, list) : "",
    element("dl", { className: "cards" }, ...cards),
  ];
}

export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Runs an action of the user's, and shows why it failed if it does.
export async function attempt(action) {
  showProblems(byId("notes"), []);
  try {
    await action();
  } catch (error) {
    if (!error.errors) throw error;
    showProblems(byId("notes"), error.errors);
  }
}

export function onFiles(id, action) {
  const input = byId(id);
  input.onchange = () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) attempt(() => action(files));
  };
}
