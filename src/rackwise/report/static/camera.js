// Where the hall is looked at from, and the mouse, fingers and keys that change it. z points up.

const NEAR_FOCUS = 1 / Math.tan(0.26); // for a view that is 30 degrees high
const FAR_FOCUS = 12 * NEAR_FOCUS; // From straight above, a tall rack should not lean over the floor.
const [LOWEST, HIGHEST] = [0.03, Math.PI / 2 - 0.001];

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export class Camera {
  aspect = 2;
  version = 0; // It counts the changes, so that a painter knows when to paint its backdrop anew.

  // With `isFlat` it always looks straight down, and can only be moved and zoomed.
  constructor(isFlat) {
    this.isFlat = isFlat;
  }

  // To the right, upwards, and towards the viewer.
  get axes() {
    const [sin, cos] = [Math.sin(this.yaw), Math.cos(this.yaw)];
    const [rise, level] = [Math.sin(this.pitch), Math.cos(this.pitch)];
    return [[-sin, cos, 0], [-rise * cos, -rise * sin, level], [level * cos, level * sin, rise]];
  }

  // Looks at the box between two corners, from as near as shows all of it.
  frame(low, high, yaw, pitch) {
    [this.yaw, this.pitch] = this.isFlat ? [-Math.PI / 2, HIGHEST] : [yaw, Math.min(pitch, HIGHEST)];
    this.focus = this.pitch === HIGHEST ? FAR_FOCUS : NEAR_FOCUS;
    this.target = low.map((value, axis) => (value + high[axis]) / 2);
    const corners = [...Array(8).keys()].map((bits) => [0, 1, 2].map((axis) => ((bits >> axis) & 1 ? high : low)[axis]));
    const [right, up, back] = this.axes;
    for (let round = 0; round < 4; round++) {
      const reaches = corners.map((corner) => {
        const offset = corner.map((value, axis) => value - this.target[axis]);
        const across = Math.max(Math.abs(dot(offset, right)) / this.aspect, Math.abs(dot(offset, up)));
        return 1.06 * this.focus * across + (this.isFlat ? 0 : dot(offset, back));
      });
      this.distance = Math.max(...reaches);
      const seen = corners.map((corner) => this.project(corner));
      const middle = (axis) => (Math.min(...seen.map((p) => p[axis])) + Math.max(...seen.map((p) => p[axis]))) / 2;
      if (round < 3) this.pan(-middle(0) * this.aspect * 0.4, -middle(1) * 0.4);
    }
    this.widest = Math.max(this.widest ?? 0, (3 * this.distance) / this.focus); // half of what may be in sight
    this.version++;
  }

  // Where a point is seen, from -1 to 1 across and up, and how far away it is.
  project(point) {
    const [right, up, back] = this.axes;
    const offset = point.map((value, axis) => value - this.target[axis]);
    const depth = this.distance - (this.isFlat ? 0 : dot(offset, back));
    return [(this.focus * dot(offset, right)) / depth / this.aspect, (this.focus * dot(offset, up)) / depth, depth];
  }

  get matrix() {
    const [right, up, back] = this.axes;
    const eye = this.target.map((value, axis) => value + this.distance * back[axis]);
    const [near, far] = [this.distance / 30, this.distance + 8 * this.widest];
    const row = (axis, scale, more = 0) => [...axis.map((value) => scale * value), more - scale * dot(axis, eye)];
    const depth = row(back, (far + near) / (near - far), (2 * far * near) / (near - far));
    return [...row(right, this.focus / this.aspect), ...row(up, this.focus), ...depth, ...row(back, -1)];
  }

  // These take shares of the picture's height.
  orbit(across, down) {
    if (this.isFlat) return this.pan(across, -down);
    this.yaw -= 2.5 * across;
    this.pitch = Math.min(HIGHEST, Math.max(LOWEST, this.pitch + 2 * down));
    this.version++;
  }

  pan(across, upwards) {
    const [right, up] = this.axes;
    const metres = (2 * this.distance) / this.focus;
    this.target = this.target.map((value, axis) => value - metres * (across * right[axis] + upwards * up[axis]));
    this.version++;
  }

  zoom(factor) {
    this.distance = Math.min(this.widest * this.focus, Math.max(this.focus, this.distance / factor));
    this.version++;
  }
}

export function steer(camera, stage, changed) {
  const move = (event, across, down) => {
    if (event.shiftKey || event.buttons > 1) camera.pan(across, -down);
    else camera.orbit(across, down);
    changed();
  };
  let last = null;
  stage.onpointerdown = (event) => {
    stage.setPointerCapture(event.pointerId);
    last = event;
  };
  stage.onpointerup = stage.onpointercancel = () => (last = null);
  stage.onpointermove = (event) => {
    if (last?.pointerId !== event.pointerId) return;
    move(event, (event.clientX - last.clientX) / stage.clientHeight, (event.clientY - last.clientY) / stage.clientHeight);
    last = event;
  };
  stage.oncontextmenu = (event) => event.preventDefault();
  // The wheel scrolls the page until the picture has been chosen.
  const wheel = (event) => {
    if (document.activeElement !== stage && !event.ctrlKey) return;
    event.preventDefault();
    camera.zoom(Math.exp(-Math.sign(event.deltaY) * Math.min(0.15, Math.abs(event.deltaY) / 60)));
    changed();
  };
  stage.addEventListener("wheel", wheel, { passive: false });
  stage.onkeydown = (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
    if (!(step || factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (step) return move(event, 0.05 * step[0], 0.05 * step[1]);
    camera.zoom(factor);
    changed();
  };
}
