// Wires the parts together.
import { BriefPage } from "./brief.js";
import { Orders } from "./orders.js";
import { Pins } from "./pins.js";
import { ScenarioPage } from "./scenario.js";
import { attempt } from "./view.js";

const pins = new Pins();
const orders = new Orders(() => pages.forEach((page) => page.changed()));
const pages = [new ScenarioPage(orders, pins), new BriefPage(orders, pins)];

function route() {
  const page = location.hash === "#brief" ? "brief" : "scenario";
  for (const part of document.querySelectorAll("[data-page]")) part.hidden = part.dataset.page !== page;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${page}` ? "page" : null;
}

addEventListener("hashchange", route);
route();
attempt(() => Promise.all(pages.map((page) => page.start())));
