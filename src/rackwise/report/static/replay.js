// The replay of a whole warehouse: its picture, its clock and counts, and its controls.
import { Camera, steer } from "./camera.js";
import { Boxes, FlatPainter, SolidPainter } from "./painters.js";
import { Playback, capital, choice, element } from "./player.js";
import { TONES, Timeline, unpack } from "./timeline.js";

const SPEEDS = [1, 2, 5, 10, 30, 60, 300];
const SETTLING = 300; // seconds of a break that are played, before the rest is skipped
const HELP = {
  solid: "Drag or use the arrow keys to turn, with Shift to move. Zoom with + and \u2212, or click and scroll.",
  flat: "This browser has no WebGL, so the hall is shown from above. Drag or use the arrow keys to move.",
};

const twoDigits = (value) => String(Math.floor(value)).padStart(2, "0");
const press = (text, onclick, ariaLabel = null) => element("button", { type: "button", onclick, ariaLabel }, text);

export class Replay extends Playback {
  moving = new Boxes();

  static async start(host, hall) {
    return new Replay(host, hall, hall.run && new Timeline(hall, await unpack(hall.run.numbers)));
  }

  constructor(host, hall, timeline) {
    super();
    Object.assign(this, { hall, timeline, run: hall.run, seconds: hall.run?.seconds });
    this.names = hall.places.map(({ name }) => element("span", { className: "place" }, name));
    this.stage = element("div", { className: "view", tabIndex: 0, role: "group" }, ...this.names);
    this.stage.ariaLabel = "The warehouse in its hall";
    this.help = element("p", { className: "note help" });
    this.panel = element("dl", { className: "counts" });
    const parts = timeline ? [this.panel, this.stage, this.scrubber(), this.controls(), this.legend()] : [this.stage, this.controls()];
    host.replaceChildren(...parts, this.help);
    this.time = this.run?.opensAt ?? 0;
    this.choosePainter(true);
    new ResizeObserver(() => this.layOut()).observe(this.stage);
  }

  choosePainter(maySolid) {
    const solid = element("canvas");
    this.painter = maySolid && SolidPainter.on(solid, this.hall);
    const isFlat = !this.painter;
    this.canvas?.remove();
    this.stage.prepend((this.canvas = isFlat ? element("canvas") : solid));
    this.painter ||= new FlatPainter(this.canvas, this.hall);
    solid.addEventListener("webglcontextlost", () => this.choosePainter(false));
    this.stage.dataset.painter = isFlat ? "flat" : "solid";
    this.help.textContent = HELP[this.stage.dataset.painter];
    this.camera = new Camera(isFlat);
    steer(this.camera, this.stage, () => {
      this.isSteered = true;
      if (!this.isPlaying) this.paint();
    });
    this.isSteered = false;
    this.layOut();
  }

  layOut() {
    const [width, height] = [this.stage.clientWidth || 800, this.stage.clientHeight || 400];
    const density = Math.min(2, devicePixelRatio);
    this.size = [width, height];
    [this.canvas.width, this.canvas.height] = [width * density, height * density];
    this.camera.aspect = width / height;
    if (this.isSteered) this.paint();
    else this.look(this.view.value);
  }

  look(view) {
    this.aim(this.camera, view);
    this.isSteered = false;
    this.paint();
  }

  // The front of the rack faces larger x, or larger y in a hall that is turned.
  aim(camera, view) {
    const { size, taken, front, turned } = this.hall;
    const whole = [[0, 0, 0], size.map((length, axis) => Math.max(length, taken[axis]))];
    const around = (yaw) => (turned ? Math.PI / 2 - yaw : yaw);
    camera.frame(...whole, around(-0.95), 0.4);
    if (view === "portrait") camera.frame([0, 0, 0], taken, around(-0.95), 0.3);
    if (view === "front") camera.frame([...front[0], 0], [...front[1], 2.5], around(-0.35), 0.62);
    if (view === "above") camera.frame(...whole, -Math.PI / 2, Math.PI / 2);
  }

  // Paints the warehouse onto another canvas, as a picture.
  portray(target) {
    const camera = Object.assign(new Camera(this.camera.isFlat), { aspect: target.width / target.height });
    this.aim(camera, "portrait");
    camera.version = -1;
    Object.assign(this.canvas, { width: target.width, height: target.height });
    this.painter.paint(camera, this.moving);
    target.getContext("2d").drawImage(this.canvas, 0, 0);
    this.layOut();
  }

  paint() {
    this.moving.count = 0;
    const counts = this.timeline?.show(this.time, this.moving);
    this.painter.paint(this.camera, this.moving);
    this.placeNames();
    if (!counts) return;
    const clock = this.clock(this.time);
    this.showCounts({ [this.run.clock.isTimeOfDay ? "Time of day" : "Time since the start"]: clock, ...counts });
    this.slider.value = this.time;
    this.slider.ariaValueText = clock;
  }

  // A name is left out where it would cover the one before.
  placeNames() {
    const [width, height] = this.size;
    const state = `${this.camera.version} ${this.size} ${this.camera.isFlat}`;
    if (this.namesAre === state) return;
    this.namesAre = state;
    const shown = [];
    this.hall.places.forEach(({ corner, size }, at) => {
      const far = this.hall.turned ? [0.5, 1.12] : [1.12, 0.5];
      const [u, v, depth] = this.camera.project([...corner.map((start, axis) => start + far[axis] * size[axis]), 0]);
      const [x, y] = [((u + 1) * width) / 2, ((1 - v) * height) / 2];
      const isClear = shown.every(([a, b]) => Math.abs(a - x) > 84 || Math.abs(b - y) > 17);
      this.names[at].hidden = !(isClear && depth > 0);
      if (isClear) shown.push([x, y]);
      Object.assign(this.names[at].style, { left: `${50 * (u + 1)}%`, top: `${50 * (1 - v)}%` });
    });
  }

  showCounts(counts) {
    this.cells ??= Object.keys(counts).map((label) => {
      const cell = element("dd", {}, "0");
      this.panel.append(element("div", {}, element("dt", {}, label), cell));
      return cell.firstChild;
    });
    Object.values(counts).forEach((value, at) => {
      const text = typeof value === "string" ? value : String(value).replace(/\B(?=(\d{3})+$)/g, ",");
      if (this.cells[at].data !== text) this.cells[at].data = text;
    });
  }

  clock(time) {
    const { start, isTimeOfDay, days } = this.run.clock;
    const seconds = Math.round(start + time);
    const hours = isTimeOfDay ? (seconds / 3600) % 24 : seconds / 3600;
    const text = [hours, (seconds / 60) % 60, seconds % 60].map(twoDigits).join(":");
    return days.length ? `${days[Math.floor(seconds / 86400)] ?? days.at(-1)} ${text}` : text;
  }

  // A slider over the curve of the waiting work, with the breaks, the cut-offs and the worst moment.
  scrubber() {
    const { seconds, waiting, breaks, cutOffs, worst } = this.run;
    const mark = (className, from, to = from, title = "") =>
      Object.assign(element("span", { className, title }), {
        style: `left: ${(100 * from) / seconds}%; width: ${(100 * (to - from)) / seconds}%`,
      });
    const most = Math.max(1, ...waiting);
    const points = waiting.map((count, at) => `${(100 * at) / (waiting.length - 1)}% ${100 - (100 * count) / most}%`);
    const curve = element("span", { className: "curve", style: `clip-path: polygon(0 100%, ${points}, 100% 100%)` });
    this.slider = element("input", { type: "range", min: 0, max: Math.ceil(seconds), step: "any", ariaLabel: "Time" });
    this.slider.oninput = () => this.seek(+this.slider.value);
    const marks = [
      ...breaks.map((span) => mark("pause", ...span, "Nobody works")),
      curve,
      ...cutOffs.map((time) => mark("due", time, time, `Orders are due at ${this.clock(time).slice(0, -3)}`)),
      mark("worst", worst.time, worst.time, "The worst moment"),
    ];
    const ends = [0, seconds].map((time) => element("span", {}, this.clock(time).slice(0, -3)));
    return element("div", { className: "scrubber" }, ends[0], element("div", {}, ...marks, this.slider), ends[1]);
  }

  controls() {
    const views = [["whole", "Whole hall"], ["front", this.hall.places.length ? "Workstations" : "Front of the rack"], ["above", "From above"]];
    this.view = choice("View", views, "whole", () => this.look(this.view.value));
    const zoom = (factor) => () => {
      this.camera.zoom(factor);
      this.isSteered = true;
      this.paint();
    };
    const looking = [element("label", {}, "View ", this.view), press("+", zoom(1.4), "Zoom in"), press("\u2212", zoom(1 / 1.4), "Zoom out")];
    if (!this.run) return element("div", { className: "controls" }, ...looking);
    const { worst } = this.run;
    this.button = Object.assign(press("Play", () => this.toggle()), { className: "play" });
    this.speed = choice("Speed", SPEEDS.map((value) => [value, `${value}\u00d7`]), 5, null);
    this.status = element("span", { className: "note", role: "status" });
    const jump = () => {
      if (this.isPlaying) this.toggle();
      this.seek(worst.time);
      this.status.textContent = `The worst moment is ${this.clock(worst.time)}. ${worst.what}`;
    };
    const playing = [this.button, element("label", {}, "Speed ", this.speed), press("Jump to the worst moment", jump)];
    return element("div", { className: "controls" }, ...playing, ...looking, this.status);
  }

  legend() {
    const entries = new Map(this.run.devices.map(({ kind, role }) => (role === "lift" ? ["lift", role] : [kind, role === "person" ? "working" : role])));
    entries.set(this.run.flow ? "load on a vehicle, or on its way to a picker" : "load", "wanted");
    if (this.run.flow) entries.set("load on its way back", "returning").set("picker at work", "working").set("picker waiting", "waiting");
    const swatch = (tone) => element("i", { style: `background: rgb(${TONES[tone].map((share) => 255 * share)})` });
    return element("div", { className: "legend" }, ...[...entries].map(([name, tone]) => element("span", {}, swatch(tone), capital(name))));
  }

  seek(time) {
    if (this.status.firstChild) this.status.replaceChildren();
    super.seek(time);
  }

  onwardFrom(time) {
    const night = this.run.breaks.find(([start, end]) => start + SETTLING < time && time < end - 1);
    return night ? night[1] - 1 : time;
  }
}
