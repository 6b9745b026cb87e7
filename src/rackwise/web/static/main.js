// Wires the parts together.
import { BriefPage } from "./brief.js";
import { OrdersPanel } from "./orders.js";
import { Pins } from "./pins.js";
import { ScenarioPage } from "./scenario.js";
import { StudyPage } from "./study-page.js";
import { SweepPage } from "./sweep.js";
import { attempt, byId, onDrop, showNotes } from "./view.js";

const pins = new Pins();
const orders = new OrdersPanel(() => [scenario, brief].forEach((page) => page.changed()));
const scenario = new ScenarioPage(orders, pins, () => sweep.follow());
const sweep = new SweepPage(scenario);
const brief = new BriefPage(orders.file, pins);
const study = new StudyPage(async ({ name, values }, files) => {
  await scenario.adopt(values, files);
  history.pushState(null, "", "#scenario");
  route();
  const advice = files.upload ? " Simulate it to judge it against the order file." : "";
  showNotes([`This is the study's design with ${name}.${advice}`]);
  scenario.job.start.focus({ preventScroll: true });
});

const links = [...document.querySelectorAll("#top a")];
const shownLink = () => links.find((link) => link.hash === location.hash) ?? links[0];

function route() {
  const shown = shownLink();
  const page = shown.hash.slice(1);
  for (const part of document.querySelectorAll("[data-page]")) {
    part.hidden = !part.dataset.page.split(" ").includes(page);
  }
  for (const link of links) link.ariaCurrent = link === shown ? "page" : null;
  document.title = `${shown.textContent} \u2013 rackwise`;
  showNotes([]);
}

addEventListener("hashchange", route);
onDrop((files) => (shownLink() === links[0] ? study.drop(files) : orders.file.take(files)));
route();
attempt(() => Promise.all([study, scenario, brief].map((page) => page.start())));
