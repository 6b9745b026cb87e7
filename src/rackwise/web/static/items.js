// The field for an item table, which is uploaded as a file or pasted in.
import { send } from "./api.js";
import { row } from "./form.js";
import { attempt, button, byId, div, element, fileButton, redraw } from "./view.js";

export const ITEMS = "stock.skus";
const HELP =
  "Optional. A table with a row for each SKU, and the columns sku, units (in a full load) and loads" +
  " (to hold). Choose a file, or paste its rows.";

// `owner` has the form's `values`, and keeps the upload as its `items`.
export function itemsRow(field, owner, set, prefix = "") {
  const made = row({ ...field, help: HELP }, owner.values[ITEMS], set, prefix);
  const pasted = Object.assign(made.querySelector("textarea"), { rows: 2, placeholder: "sku,units,loads" });
  const tools = div("toolbar");
  const id = `${prefix}item-file`;

  function use(upload) {
    owner.items = upload;
    pasted.value = "";
    set(ITEMS, "");
    draw();
    byId(id)?.focus();
    made.dispatchEvent(new Event("change", { bubbles: true }));
  }

  const take = async ([file]) => use(await send("uploads", file, 200));
  made.ondrop = (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault(); // The page would take it for an order file.
    attempt(() => take([...event.dataTransfer.files]));
  };

  function draw() {
    const choose = fileButton("Choose an item file", id, take);
    const name = element("span", { className: "attached" }, owner.items?.name ?? "");
    redraw(tools, choose, ...(owner.items ? [name, button("Remove the item file", () => use(null))] : []));
    pasted.hidden = !!owner.items;
  }

  draw();
  pasted.before(tools);
  made.classList.add("wide");
  return made;
}
