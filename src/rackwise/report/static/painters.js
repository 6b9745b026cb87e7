// Paints boxes: in three dimensions with WebGL, or else as a plan on a plain canvas.

const FIELDS = 13; // of one box: the middle of its foot, its size, its colour with opacity, its cells
const FIXED = {
  slots: [0.84, 0.88, 0.92, 1],
  rail: [0.62, 0.66, 0.71, 0.15],
  station: [0.55, 0.75, 0.65, 1],
  conveyor: [0.7, 0.73, 0.76, 1],
  workstation: [0.85, 0.72, 0.52, 1],
  lift: [0.97, 0.74, 0.1, 0.22],
};
const [WALL, TAKEN, PLACE] = [[0.94, 0.955, 0.97, 1], [0.85, 0.875, 0.9, 1], [0.83, 0.91, 0.86, 1]];

export class Boxes {
  data = new Float32Array(256 * FIELDS);
  count = 0;

  add(x, y, z, length, width, height, [red, green, blue, opacity = 1], cells = [0, 0, 0]) {
    if ((this.count + 1) * FIELDS > this.data.length) {
      const filled = this.data;
      this.data = new Float32Array(2 * filled.length);
      this.data.set(filled);
    }
    this.data.set([x, y, z, length, width, height, red, green, blue, opacity, ...cells], FIELDS * this.count++);
  }
}

// The boxes that never move. The walls are seen from inside, and glass after all else.
function fixedBoxes(hall) {
  const [walls, solid, glass] = [new Boxes(), new Boxes(), new Boxes()];
  const patch = ([x, y], [length, width], z, tone) => solid.add(x + length / 2, y + width / 2, z, length, width, 0.03, tone);
  const [length, width, height] = hall.size;
  walls.add(length / 2, width / 2, -0.09, length, width, hall.hasWalls ? height + 0.09 : 0.01, WALL);
  for (const [x, y, ...size] of hall.floor) patch([x, y], size, -0.06, TAKEN);
  for (const { corner, size } of hall.places) patch(corner, size, -0.03, PLACE);
  for (const [kind, x, y, z, long, wide, high, ...cells] of hall.boxes) {
    const boxes = FIXED[kind][3] < 1 ? glass : solid;
    boxes.add(x + long / 2, y + wide / 2, z, long, wide, high, FIXED[kind], kind === "slots" ? cells : undefined);
  }
  return { walls, solid, glass };
}

const VERTEX = `#version 300 es
uniform mat4 view;
in vec3 corner, normal, foot, size, cells;
in vec4 tone;
out vec3 within;
flat out vec3 facing, ruling, extent, base;
flat out vec4 colour;
void main() {
  within = corner; facing = normal; ruling = cells; extent = size; base = foot; colour = tone;
  gl_Position = view * vec4(foot + (corner - vec3(0.5, 0.5, 0.0)) * size, 1.0);
}`;

// A rack is one box. Its slots and their loads are painted on, and fade where they get too fine.
const FRAGMENT = `#version 300 es
precision highp float;
uniform float fill, opacity;
in vec3 within;
flat in vec3 facing, ruling, extent, base;
flat in vec4 colour;
out vec4 seen;
const vec3 STEEL = vec3(0.27, 0.38, 0.52), SHADOW = vec3(0.4, 0.47, 0.56);

// How much of a pixel lies within the share "low" to "high" of its cell.
vec3 covered(vec3 at, vec3 pixel, vec3 low, vec3 high) {
  vec3 part = fract(at);
  vec3 sharp = clamp((part - low) / pixel + 0.5, 0.0, 1.0) * clamp((high - part) / pixel + 0.5, 0.0, 1.0);
  return max(mix(sharp, high - low, smoothstep(0.2, 0.6, pixel)), abs(facing));
}
float all3(vec3 each) { return each.x * each.y * each.z; }

void main() {
  vec3 paint = colour.rgb;
  vec3 change = max(fwidth(within), 1e-6);
  if (ruling.x > 0.0) {
    vec3 at = clamp(within, 1e-4, 1.0 - 1e-4) * ruling, pixel = change * ruling;
    float chance = fract(43758.5453 * sin(dot(floor(at) + base, vec3(12.9898, 78.233, 37.719))));
    float fine = smoothstep(0.3, 0.9, length(pixel * (1.0 - abs(facing))));
    float load = mix(step(chance, fill), fill, fine) * all3(covered(at, pixel, vec3(0.09, 0.09, 0.08), vec3(0.91, 0.91, 0.8)));
    paint = mix(SHADOW, paint * (1.08 - 0.12 * (1.0 - fine) * fract(7.0 * chance)), load);
    paint = mix(STEEL, paint, all3(covered(at, pixel, vec3(0.025, 0.025, 0.06), vec3(0.975, 0.975, 1.0))));
  }
  vec3 edge = min(within, 1.0 - within) / change + 9.0 * abs(facing);
  float outline = 1.0 - smoothstep(0.3, 1.2, min(edge.x, min(edge.y, edge.z)));
  float light = 0.9 + 0.1 * abs(facing.z) + 0.06 * abs(facing.x);
  float alpha = opacity * mix(colour.a, 1.0, 0.7 * outline);
  seen = vec4(paint * light * (1.0 - 0.22 * outline), alpha);
}`;

// Two triangles for each face of a unit cube, each corner with the face's normal.
function cube() {
  const numbers = [];
  for (const axis of [0, 1, 2]) {
    for (const side of [0, 1]) {
      const square = [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]];
      for (const [u, v] of side ? square : square.reverse()) {
        const [corner, normal] = [[0, 0, 0], [0, 0, 0]];
        [corner[axis], corner[(axis + 1) % 3], corner[(axis + 2) % 3], normal[axis]] = [side, u, v, 2 * side - 1];
        numbers.push(...corner, ...normal);
      }
    }
  }
  return new Float32Array(numbers);
}

export class SolidPainter {
  // Gives null where the browser has no WebGL, or cannot use it.
  static on(canvas, hall) {
    const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true, alpha: false });
    if (!gl) return null;
    const program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    return gl.getProgramParameter(program, gl.LINK_STATUS) ? new SolidPainter(gl, program, hall) : null;
  }

  constructor(gl, program, hall) {
    Object.assign(this, { gl, program });
    gl.useProgram(program);
    gl.uniform1f(gl.getUniformLocation(program, "fill"), hall.fill);
    [this.view, this.opacity] = ["view", "opacity"].map((name) => gl.getUniformLocation(program, name));
    for (const feature of [gl.DEPTH_TEST, gl.CULL_FACE, gl.BLEND]) gl.enable(feature);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    this.cube = gl.createBuffer();
    gl.bindBuffer(gl.ARRAY_BUFFER, this.cube);
    gl.bufferData(gl.ARRAY_BUFFER, cube(), gl.STATIC_DRAW);
    for (const [name, boxes] of Object.entries(fixedBoxes(hall))) this[name] = this.load(this.batch(), boxes);
    this.moving = this.batch();
  }

  batch() {
    const { gl, program } = this;
    const batch = { array: gl.createVertexArray(), buffer: gl.createBuffer() };
    const describe = (buffer, sizes, divisor) => {
      const stride = 4 * Object.values(sizes).reduce((a, b) => a + b);
      let offset = 0;
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      for (const [name, size] of Object.entries(sizes)) {
        const place = gl.getAttribLocation(program, name);
        gl.enableVertexAttribArray(place);
        gl.vertexAttribPointer(place, size, gl.FLOAT, false, stride, offset);
        gl.vertexAttribDivisor(place, divisor);
        offset += 4 * size;
      }
    };
    gl.bindVertexArray(batch.array);
    describe(this.cube, { corner: 3, normal: 3 }, 0);
    describe(batch.buffer, { foot: 3, size: 3, tone: 4, cells: 3 }, 1);
    return batch;
  }

  load(batch, { data, count }) {
    const { gl } = this;
    gl.bindBuffer(gl.ARRAY_BUFFER, batch.buffer);
    gl.bufferData(gl.ARRAY_BUFFER, data.subarray(0, count * FIELDS), gl.DYNAMIC_DRAW);
    return Object.assign(batch, { count });
  }

  // What moves behind a rack shows through it, since the vehicles would otherwise be hidden.
  paint(camera, moving) {
    const { gl } = this;
    const draw = ({ array, count }, { opacity = 1, hidden = gl.BACK, depth = gl.LEQUAL, isSolid = true } = {}) => {
      gl.uniform1f(this.opacity, opacity);
      gl.cullFace(hidden);
      gl.depthFunc(depth);
      gl.depthMask(isSolid);
      gl.bindVertexArray(array);
      if (count) gl.drawArraysInstanced(gl.TRIANGLES, 0, 36, count);
    };
    this.load(this.moving, moving);
    gl.viewport(0, 0, gl.canvas.width, gl.canvas.height);
    gl.uniformMatrix4fv(this.view, true, camera.matrix);
    gl.depthMask(true);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    draw(this.walls, { hidden: gl.FRONT });
    draw(this.solid);
    draw(this.moving, { opacity: 0.62, depth: gl.GREATER, isSolid: false });
    draw(this.moving);
    draw(this.glass, { isSolid: false });
  }
}

export class FlatPainter {
  constructor(canvas, hall) {
    this.pen = canvas.getContext("2d");
    this.backdrop = document.createElement("canvas");
    this.fixed = Object.values(fixedBoxes(hall));
  }

  paint(camera, moving) {
    const { width, height } = this.pen.canvas;
    const state = `${camera.version} ${width} ${height}`;
    if (this.state !== state) {
      const pen = Object.assign(this.backdrop, { width, height }).getContext("2d");
      pen.fillStyle = "white";
      pen.fillRect(0, 0, width, height);
      for (const boxes of this.fixed) this.paintBoxes(pen, camera, boxes, true);
      this.state = state;
    }
    this.pen.drawImage(this.backdrop, 0, 0);
    this.paintBoxes(this.pen, camera, moving, false);
  }

  paintBoxes(pen, camera, { data, count }, isFixed) {
    const { width, height } = pen.canvas;
    const [[left, bottom], [right]] = [camera.project([0, 0, 0]), camera.project([1, 0, 0])];
    const [x0, y0, scale] = [((left + 1) * width) / 2, ((1 - bottom) * height) / 2, ((right - left) * width) / 2];
    pen.strokeStyle = "#6b7783";
    pen.lineWidth = 0.6;
    for (let at = 0; at < count * FIELDS; at += FIELDS) {
      const [long, wide] = [Math.max(2.5, scale * data[at + 3]), Math.max(2.5, scale * data[at + 4])];
      const box = [x0 + scale * data[at] - long / 2, y0 - scale * data[at + 1] - wide / 2, long, wide];
      const shade = data[at + 10] ? 215 : 255;
      pen.fillStyle = `rgb(${shade * data[at + 6]} ${shade * data[at + 7]} ${255 * data[at + 8]} / ${data[at + 9]})`;
      pen.fillRect(...box);
      if (isFixed) pen.strokeRect(...box);
    }
  }
}
