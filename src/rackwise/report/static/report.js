// Draws a report's charts and starts its player.
import { Player } from "./player.js";

const PAPER_WIDTH = 670;
const { charts, scene } = JSON.parse(document.getElementById("data").textContent);
const hosts = [...document.querySelectorAll(".chart")];
const config = { displayModeBar: false, responsive: true };

hosts.forEach((host, at) => {
  host.style.height = `${charts[at].layout.height}px`;
  const layout = { ...charts[at].layout, height: undefined, dragmode: false };
  Plotly.newPlot(host, charts[at].data, layout, config);
});
if (scene) new Player(document.querySelector(".player")).show(scene);

const resize = (width) => hosts.forEach((host) => Plotly.relayout(host, { width, autosize: !width }));
addEventListener("beforeprint", () => resize(PAPER_WIDTH));
addEventListener("afterprint", () => resize(null));

// The app shows a report in a frame, which it cannot measure itself.
if (parent !== window) {
  const tell = () => parent.postMessage({ height: document.body.offsetHeight }, "*");
  new ResizeObserver(tell).observe(document.body);
}
