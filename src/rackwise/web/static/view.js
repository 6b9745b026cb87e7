// Small pieces of page that several parts share. All text goes in as text.
import { capital, element } from "/report/player.js";

export { capital, element };
export const byId = (id) => document.getElementById(id);

export function button(text, onclick, className = "") {
  return element("button", { type: "button", onclick, className }, text);
}

export function paragraphs(texts, className = "") {
  return texts.map((text) => element("p", { className }, text));
}

export const div = (className, ...children) => element("div", { className }, ...children);
export const whole = (number) => Math.round(number).toLocaleString("en");
export const counted = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;

// An error in the words of the forms, where the server has such words for it.
export const wordsOf = (error) => error.wording || error.message;

export function showProblems(host, errors, words = wordsOf) {
  host.replaceChildren(...paragraphs(errors.map(words)));
}

// Shows messages in a bar below the header, until they are dismissed or the next action starts.
export function showNotes(texts) {
  const dismiss = button("Dismiss", () => showNotes([]));
  byId("notes").replaceChildren(...(texts.length ? [div("", ...paragraphs(texts)), dismiss] : []));
}

// Replaces the children. The focus stays with the control that has the same id.
export function redraw(host, ...children) {
  const focused = host.contains(document.activeElement) && document.activeElement.id;
  host.replaceChildren(...children);
  if (focused) byId(focused)?.focus();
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

// `content` is a blob, or the text of a TOML file.
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: content.type ?? "application/toml" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Runs an action of the user's, and shows why it failed if it does.
export async function attempt(action) {
  showNotes([]);
  try {
    await action();
  } catch (error) {
    if (!error.errors) throw error;
    showNotes(error.errors.map((each) => each.message));
  }
}

export function fileButton(text, id, action, multiple = false) {
  const input = element("input", { type: "file", id, multiple });
  onFiles(input, action);
  return element("label", { className: "button" }, text, input);
}

export function onDrop(action) {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    const files = [...event.dataTransfer.files];
    document.body.classList.remove("dragging");
    if (!files.length || event.defaultPrevented) return;
    event.preventDefault();
    attempt(() => action(files));
  });
}

export function onFiles(input, action) {
  input.onchange = () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) attempt(() => action(files));
  };
}
