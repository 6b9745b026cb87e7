// Small pieces of page that several parts share. All text goes in as text.
import { element } from "/report/player.js";

export { element };
export const byId = (id) => document.getElementById(id);

export function button(text, onclick, className = "") {
  return element("button", { type: "button", onclick, className }, text);
}

export function paragraphs(texts, className = "") {
  return texts.map((text) => element("p", { className }, text));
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
  const list = element("ul", {}, ...warnings.map((text) => element("li", {}, text)));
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
