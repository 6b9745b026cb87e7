// Draws a report's charts and starts its players.
import { Player } from "./player.js";
import { Replay } from "./replay.js";

const PAPER_WIDTH = 670;
const { charts, scene, hall } = JSON.parse(document.getElementById("data").textContent);
const hosts = [...document.querySelectorAll(".chart")];
const config = { displayModeBar: false, responsive: true };

for (const host of hosts) {
  const { data, layout } = charts[host.dataset.name];
  host.style.height = `${layout.height}px`;
  Plotly.newPlot(host, data, { ...layout, height: undefined, dragmode: false }, config);
}
if (hall) {
  Replay.start(document.querySelector(".replay"), hall).then((replay) => {
    for (const canvas of document.querySelectorAll(".portrait canvas")) replay.portray(canvas);
  });
}
if (scene) new Player(document.querySelector(".player")).show(scene);

const resize = (width) => hosts.forEach((host) => Plotly.relayout(host, { width, autosize: !width }));
addEventListener("beforeprint", () => resize(PAPER_WIDTH));
addEventListener("afterprint", () => resize(null));

// The app shows a report in a frame, which it can neither measure nor scroll itself.
if (parent !== window) {
  const tell = () => parent.postMessage({ height: document.body.offsetHeight }, "*");
  new ResizeObserver(tell).observe(document.body);
  addEventListener("click", ({ target }) => {
    const place = document.getElementById(target.closest?.("a[href^='#']")?.hash.slice(1));
    if (place) parent.postMessage({ top: place.getBoundingClientRect().top + scrollY }, "*");
  });
}
