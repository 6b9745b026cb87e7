// One player for every system. A scene without devices is shown as a drawing.
import { frame, paintDevice, paintMast, paintShapes, roleOf } from "./painting.js";

const VIEWS = {
  side: "One aisle from the side, to scale.",
  plan: "From above, to scale.",
  sketch: "A sketch: this model has times, but no distances.",
};

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// Where a device is at a time: u, v, its layer and whether it is loaded.
function stateAt(steps, time) {
  let [low, high] = [0, steps.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (steps[middle][0] <= time) low = middle;
    else high = middle - 1;
  }
  const [start, end, u0, v0, u1, v1, layer0, layer1, loaded] = steps[low];
  const share = time >= end ? 1 : time <= start ? 0 : (time - start) / (end - start);
  const between = (from, to) => from + share * (to - from);
  const isLoaded = time > end ? steps[low + 1]?.[8] : loaded;
  return [between(u0, u1), between(v0, v1), Math.round(between(layer0, layer1)), isLoaded];
}

function clock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

export function choice(name, options, value, onchange) {
  const select = element("select", { onchange }, ...options.map(([v, text]) => new Option(text, v)));
  select.value = value;
  select.ariaLabel = name;
  return select;
}

function legend(devices) {
  const entries = new Map();
  for (const { kind, steps } of devices) {
    const role = roleOf(kind);
    const name = role === "lift" ? "lift" : kind;
    const carries = role !== "person" && steps.some((step) => step[8]);
    entries.set(name, [role, carries || entries.get(name)?.[1]]);
  }
  const items = [...entries].flatMap(([name, [role, carries]]) =>
    (carries ? [true, false] : [false]).map((isLoaded) => {
      const icon = element("canvas", { width: 40, height: 40, style: "width: 20px; height: 20px" });
      icon.getContext("2d").scale(2, 2);
      paintDevice(icon.getContext("2d"), role, 10, 10, [10, 10], isLoaded);
      const state = carries ? (isLoaded ? ", loaded" : ", empty") : "";
      return element("span", {}, icon, capital(name) + state);
    }),
  );
  return element("div", { className: "legend" }, ...items);
}

// Plays and pauses. A player has `seconds` to play, a `button`, a `speed` and a way to `paint`.
export class Playback {
  time = 0;
  isPlaying = false;

  // Returns where playing goes on, once it has come to this time.
  onwardFrom(time) {
    return time;
  }

  seek(time) {
    this.time = Math.min(time, this.seconds);
    this.paint();
  }

  toggle() {
    this.isPlaying = !this.isPlaying;
    this.button.textContent = this.isPlaying ? "Pause" : "Play";
    cancelAnimationFrame(this.request);
    if (!this.isPlaying) return;
    if (this.time >= this.seconds) this.time = 0;
    let before = performance.now();
    const advance = () => {
      const now = performance.now();
      this.seek(this.onwardFrom(this.time + (Math.min(now - before, 200) / 1000) * this.speed.value));
      before = now;
      if (this.time >= this.seconds) this.toggle();
      else this.request = requestAnimationFrame(advance);
    };
    this.request = requestAnimationFrame(advance);
  }
}

export class Player extends Playback {
  get seconds() {
    return this.scene.seconds;
  }

  constructor(host) {
    super();
    this.host = host;
    this.canvas = element("canvas", { role: "img" });
    this.backdrop = element("canvas");
    this.stage = element("div", { className: "stage", tabIndex: 0 }, this.canvas);
    new ResizeObserver(() => this.width !== host.clientWidth && this.layOut()).observe(host);
  }

  show(scene) {
    const lifts = (device) => roleOf(device.kind) !== "lift";
    this.scene = { ...scene, devices: scene.devices.toSorted((a, b) => lifts(a) - lifts(b)) };
    const note = [VIEWS[scene.view], scene.caption ?? ""].join(" ");
    this.canvas.ariaLabel = note;
    this.host.replaceChildren(element("p", { className: "note" }, note), this.stage);
    if (scene.devices.length) this.host.append(this.controls(), legend(scene.devices));
    this.layOut();
  }

  controls() {
    const { layers, seconds, view } = this.scene;
    const times = (values) => values.map((value) => [value, `${value}\u00d7`]);
    const places = [...layers.entries(), ...(view === "plan" ? [[-1, "All tiers"]] : [])];
    this.button = element("button", { type: "button", onclick: () => this.toggle() }, "Play");
    this.slider = element("input", { type: "range", min: 0, max: Math.floor(seconds), value: 0 });
    this.slider.ariaLabel = "Time";
    this.slider.oninput = () => this.seek(+this.slider.value);
    this.readout = element("span");
    this.speed = choice("Speed", times([1, 2, 5, 10, 30, 60]), 5, null);
    this.zoom = choice("Zoom", times([1, 2, 4]), 1, () => this.layOut());
    this.layer = choice(view === "side" ? "Aisle" : "Tier", places, 0, () => this.paint());
    return element(
      "div",
      { className: "controls" },
      this.button,
      element("span", { className: "time" }, this.slider, this.readout),
      element("label", {}, "Speed ", this.speed),
      element("label", {}, "Zoom ", this.zoom),
      layers.length > 1 ? this.layer : "",
    );
  }

  layOut() {
    this.width = this.host.clientWidth;
    if (!this.scene || this.width < 80) return;
    const size = [this.scene, this.width - 2, +(this.zoom?.value ?? 1)];
    this.view = frame(this.canvas, ...size);
    paintShapes(this.backdrop.getContext("2d"), this.scene, frame(this.backdrop, ...size));
    this.paint();
  }

  paint() {
    const { view, scene } = this;
    const pen = this.canvas.getContext("2d");
    pen.clearRect(0, 0, view.width, view.height);
    pen.drawImage(this.backdrop, 0, 0, view.width, view.height);
    if (!scene.devices.length) return;
    const cell = scene.view === "side" ? scene.cell : Array(2).fill(Math.min(...scene.cell));
    const size = cell.map((metres) => Math.max(7, 0.85 * metres * view.scale));
    for (const { kind, steps } of scene.devices) {
      const [u, v, layer, isLoaded] = stateAt(steps, this.time);
      if ([layer, -1].includes(+this.layer.value)) {
        if (scene.masts.includes(kind)) paintMast(pen, view, u);
        paintDevice(pen, roleOf(kind), view.x(u), view.y(v), size, isLoaded);
      }
    }
    this.slider.value = this.time;
    this.slider.ariaValueText = clock(this.time);
    this.readout.textContent = `${clock(this.time)} / ${clock(scene.seconds)}`;
  }
}
